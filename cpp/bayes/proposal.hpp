// What draws are taken from: a Student t at each peak of the posterior.
//
// The other variables follow a curved ridge as the shape changes, and stop moving as it nears an
// end of its range. So each t is sheared along a parabola in the shape, and widened along it as
// need be.
#pragma once

#include "bayes/points.hpp"

namespace hc::HC_LEVEL {

// One draw in each lane.
struct DrawRow {
  Vec point[kMostUnknowns];
  Parameters parameters;
  Vec proposed, log_posterior;  // the two densities there
  Vec weight;
};

class Proposal {
 public:
  // Climbs to the peaks, and matches the curvature at each. It is empty if there is none.
  explicit Proposal(const PosteriorDensity& density);

  // From what `numbers` gave.
  Proposal(int size, const Numbers& numbers);

  // There are kProposalNumbers of them.
  Numbers numbers() const;

  bool empty() const { return components_.empty(); }

  Index components() const { return std::ssize(components_); }

  void draw(const BasePoint& base, Vec* point) const;

  // Up to a constant.
  Vec density(const Vec* point) const;

  // Moves each component to the moments of the weighted draws that it accounts for (Cappé and
  // others 2008). Few effective draws move it little.
  void adapt(const std::vector<DrawRow>& rows);

  // Adds a component at the heaviest draw, if there is room (Raftery and Bao 2010).
  void reinforce(const std::vector<DrawRow>& rows);

 private:
  struct Component {
    double share;
    Numbers centre;
    Matrix factor;                                        // of Cholesky, of the covariance
    std::array<double, 3> shear[kMostUnknowns - 1] = {};  // the coefficients of each parabola
    double widening[kMostUnknowns - 1] = {};              // the slope of the log of each width

    // From a point of the plain t to its place, and back. The second returns the change of volume.
    void bend(Vec* point) const;
    Vec unbend(Vec* point) const;
    Vec width(int variable, Vec like_shape) const;
    Vec density(const Vec* point) const;  // times its share
    double determinant() const;
    double shape_variance() const;
    std::vector<double*> entries();

    void fit_shear(const std::vector<DrawRow>& rows, const std::vector<Vec>& weights);
    void fit_widening(const std::vector<DrawRow>& rows, const std::vector<Vec>& weights);
    void fit_moments(const std::vector<DrawRow>& rows, const std::vector<Vec>& weights,
                     double trust);
  };

  void add_component(const PosteriorDensity& density, const Numbers& peak, double value,
                     bool on_ridge);
  void add_on_ridge(const PosteriorDensity& density, double shift);
  bool is_at_a_centre(const Numbers& point) const;
  void balance();

  int size_;
  bool is_sheared_ = false;
  std::vector<Component> components_;
  double first_value_ = 0;
};

}  // namespace hc::HC_LEVEL
