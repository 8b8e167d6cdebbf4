#include "bayes/points.hpp"

#include "math/incomplete_gamma.hpp"
#include "math/normal.hpp"
#include "math/random.hpp"

namespace hc::HC_LEVEL {
namespace {

// The digits of each index in this base, mirrored about the point, and then shifted.
template <unsigned Base>
Vec halton(Index row, std::uint64_t seed) {
  const double shift = RandomStream(seed, 0).uniform(Base);
  Lanes lanes;
  for (int lane = 0; lane < kLanes; ++lane) {
    double value = shift, unit = 1.0 / Base;
    for (auto rest = unsigned(row * kLanes + lane); rest > 0; rest /= Base, unit *= 1.0 / Base)
      value += unit * (rest % Base);
    lanes[lane] = value < 1 ? value : value - 1;
  }
  return clamp(lanes.vec(), 1e-12, 1 - 1e-12);
}

}  // namespace

const BasePoint& BasePoints::row(Index number, std::uint64_t seed) {
  for (Index next = std::ssize(rows_); next <= number; ++next) {
    // The shape decides a rare level, and so gets the most even coordinate.
    const Vec uniform[] = {halton<5>(next, seed), halton<3>(next, seed), halton<2>(next, seed)};
    const Vec below = halton<7>(next, seed);
    const Vec half_chi_square = IncompleteGamma(kStudentDf / 2).quantile({below, 1.0 - below}).x;
    const Vec stretch = sqrt((kStudentDf / 2) / half_chi_square);
    BasePoint& point = rows_.emplace_back();
    for (int i = 0; i < kMostUnknowns; ++i)
      point.student[i] = stretch * normal_quantile(uniform[i]);
    point.for_rate = halton<11>(next, seed), point.for_component = halton<13>(next, seed);
  }
  return rows_[number];
}

}  // namespace hc::HC_LEVEL
