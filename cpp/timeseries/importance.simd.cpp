#include "timeseries/importance.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "batch/threads.hpp"
#include "math/stencil.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr double kRightAngle = std::numbers::pi / 2;
constexpr int kDrawsInRound = 128, kMostRounds = 64, kDrawsKept = 512;
constexpr double kEnoughDraws = 150, kEnoughMoreByAngle = 50, kEnoughAtMost = 400;
// A logistic of this scale is a little wider than the standard normal.
constexpr double kLogisticScale = 0.62;

// Independent logistic variables, mixed by the Cholesky factor of a covariance.
struct Proposal {
  Numbers centre;
  Matrix root;

  Vecs draw(Vecs uniforms) const {
    Vecs angles(centre.begin(), centre.end());
    for (int j = 0; j < root.size; ++j) {
      const Vec variable = kLogisticScale * log(uniforms[j] / (1.0 - uniforms[j]));
      for (int i = j; i < root.size; ++i) angles[i] = fma(root(i, j), variable, angles[i]);
    }
    return angles;
  }

  Vec density(Vecs angles) const {
    Vec product = 1.0;
    for (int j = 0; j < root.size; ++j) {
      const Vec variable = (angles[j] - centre[j]) / root(j, j);
      for (int i = j + 1; i < root.size; ++i) angles[i] -= root(i, j) * variable;
      const Vec odds = exp(-abs(variable) / kLogisticScale);
      product *= odds / (square(1.0 + odds) * (kLogisticScale * root(j, j)));
    }
    return product;
  }
};

// The covariance that the curvature at the start suggests, if it has the right sign.
Matrix first_covariance(FunctionRef<Vec(const Vec*)> log_density, const Numbers& start,
                        double width) {
  const int size = int(start.size());
  Matrix precision =
      expand_by_differences(log_density, start, Numbers(size, 0.02 * width)).curvature;
  for (int i = 0; i < size; ++i) precision(i, i) += 2;  // the angles are bounded
  const bool peaked = cholesky(precision);
  Matrix covariance(size);
  for (int i = 0; i < size; ++i) {
    Numbers column(size);
    column[i] = peaked ? 1 : 2 * width * width;
    if (peaked) solve_cholesky(precision, column);
    for (int j = 0; j < size; ++j) covariance(j, i) = column[j];
  }
  return covariance;
}

// Multiples of these, modulo 1, fill a cube evenly.
Numbers roots_of_primes(std::size_t count) {
  Numbers roots;
  for (int number = 2; roots.size() < count; ++number) {
    int divisor = 2;
    while (number % divisor) ++divisor;
    if (divisor == number) roots.push_back(std::sqrt(number));
  }
  return roots;
}

// Every draw so far. Each is weighed against the mixture of all the proposals.
class Sampler {
 public:
  Sampler(FunctionRef<Vec(const Vec*)> log_density, int size)
      : log_density_(log_density), size_(size), strides_(roots_of_primes(size)) {}

  // The first round is uniform, so that a second maximum can be found.
  void add_uniform_round() {
    add_round([](Vecs uniforms) {
      for (Vec& each : uniforms) each = (2.0 * each - 1.0) * kRightAngle;
      return uniforms;
    });
  }

  void add_round_from(const Proposal& proposal) {
    for (Block& block : blocks_) block.proposed += proposal.density(block.angles);
    proposals_.push_back(proposal);
    add_round([&](const Vecs& uniforms) { return proposal.draw(uniforms); });
  }

  // Sets the weights, and returns the effective number of draws; NaN if none has any density.
  double weigh() {
    Vec highest = -kInf, total = 0.0, squares = 0.0;
    for (const Block& block : blocks_) highest = max(highest, block.log_density);
    const double top = lane_max(highest);
    for (Block& block : blocks_)
      total += block.weight = exp(block.log_density - top) / block.proposed;
    const double sum = lane_sum(total);
    for (Block& block : blocks_) squares += square(block.weight /= sum);
    return 1 / lane_sum(squares);
  }

  // Moves a mean and covariance this share of the way to those of the draws.
  void adapt(Numbers& centre, Matrix& covariance, double share) const {
    Numbers mean(size_);
    for (int i = 0; i < size_; ++i) {
      mean[i] = average([&](const Vecs& angles) { return angles[i]; });
      centre[i] += share * (mean[i] - centre[i]);
      for (int j = 0; j <= i; ++j) {
        const double found = average(
            [&](const Vecs& angles) { return (angles[i] - mean[i]) * (angles[j] - mean[j]); });
        covariance(j, i) = covariance(i, j) += share * (found - covariance(i, j));
      }
    }
  }

  // Thins the draws by systematic resampling, in the order of the first angle.
  AngleDraws thinned() const {
    std::vector<int> order(blocks_.size() * kLanes);
    std::iota(order.begin(), order.end(), 0);
    Numbers keys(order.size());
    for (std::size_t i = 0; i < blocks_.size(); ++i) blocks_[i].angles[0].store(&keys[i * kLanes]);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return keys[a] < keys[b]; });
    AngleDraws kept;
    double owed = 0.5;
    int lane = 0;
    for (const int draw : order) {
      const Block& block = blocks_[draw / kLanes];
      owed += kDrawsKept * Lanes(block.weight)[draw % kLanes];
      const double copies = std::floor(owed);
      if (copies < 1) continue;
      owed -= copies;
      if (lane == 0) kept.angles.emplace_back(size_, 0.0), kept.weights.push_back(0.0);
      // Lanes that are left over repeat the last draw, with no weight.
      for (int i = 0; i < size_; ++i) {
        Vec& angle = kept.angles.back()[i];
        angle = select(lane_index() >= lane, Lanes(block.angles[i])[draw % kLanes], angle);
      }
      kept.weights.back() += select(lane_index() == lane, copies / kDrawsKept, 0.0);
      lane = (lane + 1) % kLanes;
    }
    return kept;
  }

 private:
  struct Block {
    Vecs angles;
    Vec log_density, proposed, weight;
  };

  template <class Term>
  double average(Term term) const {
    Vec sum = 0.0;
    for (const Block& block : blocks_) sum = fma(block.weight, term(block.angles), sum);
    return lane_sum(sum);
  }

  void add_round(FunctionRef<Vecs(const Vecs&)> draw) {
    for (int drawn = 0; drawn < kDrawsInRound; drawn += kLanes) {
      allow_interrupt();
      Vecs uniforms;
      for (const double stride : strides_) {
        const Vec multiple = (lane_index() + double(blocks_.size() * kLanes + 1)) * stride;
        uniforms.push_back(multiple - floor(multiple));
      }
      Block block{draw(uniforms), 0.0, std::pow(std::numbers::pi, -size_), 0.0};
      const Vec found = log_density_(block.angles.data());
      Mask counted = isfinite(found);
      for (const Vec& angle : block.angles) counted &= abs(angle) < kRightAngle;
      block.log_density = select(counted, found, -kInf);
      for (const Proposal& proposal : proposals_) block.proposed += proposal.density(block.angles);
      blocks_.push_back(std::move(block));
    }
  }

  FunctionRef<Vec(const Vec*)> log_density_;
  int size_;
  Numbers strides_;
  std::vector<Proposal> proposals_;
  std::vector<Block> blocks_;
};

}  // namespace

AngleDraws draw_angles(FunctionRef<Vec(const Vec*)> log_density, const Numbers& start,
                       double width) {
  const int size = int(start.size());
  if (size == 0) return {{Vecs()}, {select(lane_index() == 0.0, 1.0, 0.0)}, kInf};
  const double enough = std::min(kEnoughDraws + kEnoughMoreByAngle * (size - 1), kEnoughAtMost);
  Numbers centre = start;
  Matrix covariance = first_covariance(log_density, start, width);
  Sampler sampler(log_density, size);
  sampler.add_uniform_round();
  double effective = 0;
  for (int round = 0; round < kMostRounds && effective < enough; ++round) {
    // A few draws say little of a covariance, so the last one counts as some draws too.
    if (round > 0) sampler.adapt(centre, covariance, effective / (effective + 4 + size * size));
    Proposal proposal{centre, covariance};
    if (!cholesky(proposal.root)) break;
    sampler.add_round_from(proposal);
    effective = sampler.weigh();
  }
  if (!(effective > 0)) return {};
  AngleDraws draws = sampler.thinned();
  draws.effective = effective;
  return draws;
}

}  // namespace hc::HC_LEVEL
