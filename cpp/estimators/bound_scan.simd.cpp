#include "estimators/bound_scan.hpp"

#include "estimators/bound_profile.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr int kMostNodes = 16, kInnerNodes = 8;
// The bound is infinitely far at shape 0, and this stands in for it.
constexpr double kLeastShape = 0.02;

bool is_turn(const Node& left, const Node& right) {
  return left.found && right.found && left.slope >= 0 && right.slope <= 0;
}

// Whether the cubic through two nodes turns between them, or nearly, though their slopes agree.
bool hides_a_turn(const Node& left, const Node& right) {
  if (!left.found || !right.found || left.slope * right.slope <= 0) return false;
  const double secant = (right.value - left.value) / (right.shape - left.shape);
  const double a = left.slope / secant, b = right.slope / secant;
  return a < 0 || a + b - 2.7 > std::sqrt(a * b);
}

// The points to climb from, in rounds that have at most one for each lane.
class Starts {
 public:
  void add(int lane, const std::array<double, 3>& point) {
    const std::size_t place = counts_[lane]++;
    if (place == rounds_.size()) rounds_.push_back({Vec(kNaN), Vec(kNaN), Vec(kNaN)});
    for (int i = 0; i < 3; ++i) rounds_[place][i][lane] = point[i];
  }

  void climb(const Problem& problem, bool is_along, Summit& best) const {
    for (const auto& round : rounds_) {
      Vec start[3];
      for (int i = 0; i < 3; ++i) start[i] = is_along ? Vec(round[i][0]) : round[i].vec();
      const Mask wanted = !isnan(start[kShape]);
      keep_higher(best, maximise(problem, start, wanted), wanted, problem.size);
    }
  }

 private:
  std::size_t counts_[kLanes] = {};
  std::vector<std::array<Lanes, 3>> rounds_;
};

// Looks closely between two nodes, and adds a start at each turn. An end that is not found is
// only a shape.
bool look_between(BoundProfile& profile, const Node& left, const Node& right, int lane,
                  Starts& starts) {
  Node nodes[kInnerNodes + 2] = {left};
  nodes[kInnerNodes + 1] = right;
  for (int k = 1; k <= kInnerNodes; ++k) {
    const double shape = std::lerp(left.shape, right.shape, k / (kInnerNodes + 1.0));
    nodes[k].shape = std::copysign(std::max(std::abs(shape), kLeastShape), shape);
  }
  profile.find({nodes + 1, kInnerNodes});
  bool turns = false;
  for (int k = 0; k <= kInnerNodes; ++k) {
    if (!is_turn(nodes[k], nodes[k + 1])) continue;
    starts.add(lane, profile.point_at(nodes[k + (nodes[k + 1].value > nodes[k].value)]));
    turns = true;
  }
  return turns;
}

// Adds the starts of one series, and says whether it has a maximum. One may be `known`.
bool look_for_turns(BoundProfile& profile, std::span<const Node> nodes, const Variable& range,
                    const Node& known, int lane, Starts& starts) {
  bool turns = known.found;
  for (std::size_t k = 1; k < nodes.size(); ++k) {
    const Node &left = nodes[k - 1], &right = nodes[k];
    const bool holds_known = known.found && left.shape <= known.shape && known.shape <= right.shape;
    if (is_turn(left, right)) {
      turns = true;
      if (holds_known && known.value > std::max(left.value, right.value)) continue;
      if (!look_between(profile, left, right, lane, starts))
        starts.add(lane, profile.point_at(left.value > right.value ? left : right));
    } else if (!holds_known && hides_a_turn(left, right)) {
      turns |= look_between(profile, left, right, lane, starts);
    }
  }
  if (turns) return true;
  // What is left is a slight hump, close to an end that the profile rises towards.
  const auto end_at = [](double shape) { return Node{shape, 0, 0, 0, 0, 0, false}; };
  if (nodes.front().slope < 0)
    turns |= look_between(profile, end_at(range.low), nodes[1], lane, starts);
  if (const Node& last = nodes.back(); last.slope > 0 && last.shape > 0)
    turns |= look_between(profile, nodes[nodes.size() - 2], end_at(range.high), lane, starts);
  return turns;
}

}  // namespace

bool can_scan_from_bound(const Likelihood& likelihood) {
  const Task& task = likelihood.task;
  return task.family.scan.bound_form && !likelihood.censored && !task.options.prior &&
         task.held.slots == (task.family.starts_at_loc ? 1u << kLoc : 0u);
}

Scanned scan_from_bound(const Likelihood& likelihood, const Problem& problem, Mask lanes,
                        Summit& best) {
  const Sample& sample = likelihood.exact;
  const Variable& range = problem.variables[kShape];
  Node room[kMostNodes];
  std::size_t size = 0;
  const auto grid = likelihood.task.family.scan.grid;
  for (const double shape : grid) {
    if (shape != 0 || grid.back() == 0) room[size++].shape = shape != 0 ? shape : -kLeastShape;
  }
  const std::span nodes(room, size);

  const Vec noise = 1e-3 + 2e-5 * sample.n;
  const Lanes wanted = select(lanes, 1.0, 0.0), found = select(best.found, 1.0, 0.0);
  const Lanes shapes = best.point[kShape], values = best.at.value + noise;
  Lanes highest = Vec(-kInf), turns = Vec(0.0), failed = Vec(0.0);
  BoundProfile profile(likelihood);
  Starts starts;
  for (int lane = 0; lane < sample.series(); ++lane) {
    if (!wanted[lane]) continue;
    profile.read(lane);
    profile.find(nodes);
    for (const Node& node : nodes) {
      if (!node.found && !node.is_unbounded()) failed[lane] = 1;
      highest[lane] = std::max(highest[lane], node.value);
    }
    if (failed[lane]) continue;
    for (const int way : {-1, 1}) {
      const Node& end = way < 0 ? nodes.front() : nodes.back();
      const double beyond = end.value + reach_beyond(range, end.shape, way) * end.slope;
      if (end.found) highest[lane] = std::max(highest[lane], beyond);
    }
    const Node known{shapes[lane], values[lane], 0, 0, 0, 0, found[lane] != 0};
    turns[lane] = look_for_turns(profile, nodes, range, known, lane, starts);
  }
  starts.climb(problem, sample.along, best);
  const auto by_lane = [&](const Lanes& v) { return sample.along ? Vec(v[0]) : v.vec(); };
  const Scanned result{by_lane(turns) > 0.0, by_lane(failed) > 0.0};
  best.rivalled |= (!result.failed) & (by_lane(highest) > best.at.value + noise);
  return result;
}

}  // namespace hc::HC_LEVEL
