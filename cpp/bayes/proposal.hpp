// What draws are taken from: a Student t at each peak of the posterior.
//
// The other variables follow a curved ridge as the shape changes, and stop moving as it nears an
// end of its range. So each t is sheared along a parabola in the shape, which changes no volume.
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

  void draw(const BasePoint& base, Vec* point) const;

  // Up to a constant.
  Vec density(const Vec* point) const;

  // Moves each component to the moments of the weighted draws that it accounts for (Cappé and
  // others 2008). Few effective draws move it little.
  void adapt(const std::vector<DrawRow>& rows);

 private:
  struct Component {
    double share;
    Numbers centre;
    Matrix factor;                                        // of Cholesky, of the covariance
    std::array<double, 3> shear[kMostUnknowns - 1] = {};  // the coefficients of each parabola

    // Adds the shear to a point, or with the sign -1 takes it off.
    void bend(Vec* point, double sign) const;
    Vec density(const Vec* point) const;  // times its share
    double determinant() const;
    double shape_variance() const;
    std::vector<double*> entries();

    void fit_shear(const std::vector<DrawRow>& rows, const std::vector<Vec>& weights);
    void fit_moments(const std::vector<DrawRow>& rows, const std::vector<Vec>& weights,
                     double trust);
  };

  void add_peak(const PosteriorDensity& density, const Numbers& peak, double value);
  void balance();

  int size_;
  bool is_sheared_ = false;
  std::vector<Component> components_;
  double first_value_ = 0;
};

}  // namespace hc::HC_LEVEL
