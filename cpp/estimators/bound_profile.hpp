// The profile likelihood of one series at many shapes at once, a shape in each lane.
#pragma once

#include <vector>

#include "estimators/likelihood.hpp"
#include "families/bound_form.hpp"

namespace hc::HC_LEVEL {

// The maximum over loc and scale at one shape, in the variables of a BoundForm.
struct Node {
  double shape, value, slope, log_gap, shift, usual;
  bool found;

  // A gap this small, with no maximum yet, means that the likelihood has no upper limit.
  bool is_unbounded() const { return log_gap < -20 && std::isfinite(value); }
};

class BoundProfile {
 public:
  explicit BoundProfile(const Likelihood& likelihood);

  // Turns to the series of this lane.
  void read(int lane);

  // Fills in nodes whose shapes are set, and are not 0.
  void find(std::span<Node> nodes);

  // (loc, ln scale, shape) at a node.
  std::array<double, 3> point_at(const Node& node) const;

 private:
  Vec first_log_gap(Vec shape, Vec usual) const;

  const Sample& sample_;
  const Family& family_;
  const BoundForm& form_;
  const Lanes lows_;
  double low_, high_, mean_distance_;
  std::vector<double> values_;
  Distances distances_;
};

}  // namespace hc::HC_LEVEL
