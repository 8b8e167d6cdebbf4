// A distribution's moments, L-moments and entropy: from its family's formulas where it has them,
// and otherwise by quadrature or summation.
#include "families/distribution.hpp"
#include "families/shared.hpp"
#include "families/warp.hpp"
#include "sample/limits.hpp"

namespace hc::HC_LEVEL {
namespace {

using NodeVisitor = FunctionRef<void(Tails p, Vec weight, Vec x)>;

// Quadrature over the probabilities at which the quantile function is smooth: with a mass at zero,
// those above it.
void for_each_node(const Distribution& distribution, NodeVisitor visit) {
  const Tails from = distribution.zeros ? distribution.tails(0.0) : Tails{0.0, 1.0};
  for (const Node& node : probability_nodes()) {
    const Tails p{fma(from.above, node.below, from.below), from.above * node.above};
    visit(p, from.above * node.weight, distribution.quantile(p));
  }
}

// Visits the whole numbers that carry probability. Very many are thinned, and then weigh more.
void for_each_count(const Distribution& distribution, NodeVisitor visit) {
  const Vec first = distribution.quantile({1e-20, 1.0}), last = distribution.quantile({1.0, 1e-20});
  const Vec stride = floor(max((last - first) / 1e5, last * 0x1p-52)) + 1.0;
  for (Vec k = first; any(k <= last); k += stride) {
    allow_interrupt();
    visit(distribution.tails(k), select(k <= last, stride, 0.0), k);
  }
}

// P'(r) at u, for r = 1, 2, ... in turn.
struct LegendreSlopes {
  Vec u, value = 1.0, earlier = 0.0;

  void advance(int r) {
    earlier = std::exchange(value, ((2 * r + 1) * u * value - (r + 1) * earlier) / r);
  }
};

// A quadrature that gives NaN when its outermost nodes still matter, as they do if the integral
// diverges or nearly does.
struct CheckedSum {
  Vec sum = 0.0, size = 0.0, first = kNaN, last = 0.0;

  void add(Vec term) {
    sum += term;
    size += last = abs(term);
    first = select(isnan(first), last, first);
  }
  Vec value() const { return select(first + last <= 1e-12 * size, sum, kNaN); }
};

Moments family_moments(const Distribution& distribution) {
  const Family& family = distribution.family;
  const Parameters& p = distribution.parameters;
  if (family.log_of_base == 0) {
    const Moments z = family.moments(p.shape);
    return {fma(p.scale, z.mean, p.loc), square(p.scale) * z.variance, z.skew, z.excess_kurtosis};
  }
  // X = e^loc (1 + step W), for W the bent form of Z. Only a positive skew limits its moments.
  const Vec step = p.scale * family.log_of_base, factor = distribution.value_at(0.0);
  const Differences cgf = family.cgf_differences(step, p.shape);
  const Moments w = warp::moments(cgf, step, 0.5 * step * family.moments(p.shape).skew);
  return {factor * fma(step, w.mean, 1.0), square(factor * step) * w.variance, w.skew,
          w.excess_kurtosis};
}

// l(r + 1) is the sum over k of 2 F (1 - F) P'(r) / (r (r + 1)), with P at 2F - 1.
void discrete_lmoments(const Distribution& distribution, int count, Vec* out) {
  out[0] = distribution.moments().mean;
  for (int r = 1; r < count; ++r) out[r] = 0.0;
  for_each_count(distribution, [&](Tails p, Vec weight, Vec) {
    LegendreSlopes slope{p.below - p.above};
    for (int r = 1; r < count; slope.advance(r++)) {
      out[r] += 2.0 * weight * p.below * p.above * slope.value / (r * (r + 1));
    }
  });
}

// l(r + 2) - l(r) is the integral of the quantile function times P(r + 1) - P(r - 1), which is
// -4 F (1 - F) P'(r) (2r + 1) / (r (r + 1)). That weight vanishes at both ends, so the integrand is
// bounded however heavy the tail.
void plain_lmoments(const Distribution& distribution, int count, Vec* out) {
  const bool known = distribution.family.log_of_base == 0 && !distribution.zeros;
  Vec steps[kHighestOrder], least_of_two = 0.0;
  for (int r = 1; r + 2 <= count; ++r) steps[r] = 0.0;
  if (count > 2 || !known) {
    for_each_node(distribution, [&](Tails p, Vec weight, Vec x) {
      least_of_two += 2.0 * weight * p.above * x;
      LegendreSlopes slope{p.below - p.above};
      for (int r = 1; r + 2 <= count; slope.advance(r++)) {
        steps[r] -=
            weight * p.below * p.above * x * slope.value * (4.0 * (2 * r + 1) / (r * (r + 1)));
      }
    });
  }
  if (known) {
    const auto [l1, l2] = distribution.family.lmoments(distribution.parameters.shape);
    out[0] = l1, out[1] = l2;
  } else {
    out[0] = distribution.moments().mean;
    out[1] = select(out[0] == kInf, kInf, out[0] - least_of_two);
  }
  for (int r = 1; r + 2 <= count; ++r)
    out[r + 1] = select(out[1] < kInf, out[r - 1] + steps[r], kNaN);
}

// l(r) is 1/r times an alternating sum of the expected order statistics of r + low + high values.
void trimmed_lmoments(const Distribution& distribution, int count, Trim trim, Vec* out) {
  CheckedSum sums[kHighestOrder];
  double coefficients[kHighestOrder][kHighestOrder];
  for (int r = 1; r <= count; ++r) {
    // k values lie above the order statistic, beyond those trimmed.
    double value = double(r + trim.low + trim.high) / r;
    for (int i = 1; i <= trim.high; ++i) value *= double(r - 1 + trim.low + i) / i;
    for (int k = 0; k < r; ++k) {
      coefficients[r - 1][k] = value;
      value *= -double(r - 1 - k) * (r - 1 - k + trim.low) / ((k + 1.0) * (k + 1 + trim.high));
    }
  }
  for_each_node(distribution, [&](Tails p, Vec weight, Vec x) {
    for (int i = 0; i < trim.low; ++i) weight *= p.below;
    for (int i = 0; i < trim.high; ++i) weight *= p.above;
    for (int r = 1; r <= count; ++r) {
      Vec sum = 0.0, power = 1.0;
      for (int k = 0; k < r; ++k, power *= p.above)
        sum = fma(sum, p.below, coefficients[r - 1][k] * power);
      sums[r - 1].add(product_or_zero(weight, x) * sum);
    }
  });
  for (int r = 0; r < count; ++r) out[r] = sums[r].value();
}

}  // namespace

Moments Distribution::moments() const {
  const Moments m = family_moments(without_zeros());
  if (!zeros) return m;
  const Vec v = m.variance, third = m.skew * v * sqrt(v), c = m.mean;
  Vec raw[] = {c, v + c * c, third + c * (3.0 * v + c * c),
               (m.excess_kurtosis + 3.0) * v * v + c * (4.0 * third + c * (6.0 * v + c * c))};
  // Take out the family's negative values.
  const Tails negative = without_zeros().tails(0.0);
  for (const Node& node :
       any(negative.below > 0.0) ? probability_nodes() : std::span<const Node>()) {
    const Tails p{negative.below * node.below, fma(negative.below, node.above, negative.above)};
    const Vec x = select(p.below > 0.0, without_zeros().quantile(p), 0.0);
    Vec term = negative.below * node.weight;
    for (Vec& moment : raw) moment -= term *= x;
  }
  for (Vec& moment : raw) moment *= 1.0 - parameters.zero_mass;
  return moments_from_raw(raw[0], raw[0], raw[1], raw[2], raw[3]);
}

Vec Distribution::entropy() const {
  if (zeros) return kNaN;  // a mass and a density have no common measure
  Vec value = 0.0;
  if (family.entropy) {
    value = family.entropy(parameters.shape);
  } else if (family.discrete) {
    for_each_count(*this, [&](Tails, Vec weight, Vec k) {
      const Vec log_mass = log_density(k);
      value -= product_or_zero(weight * exp(log_mass), log_mass);
    });
  } else {
    for (const Node& node : probability_nodes()) {
      value += node.weight * family.log_quantile_slope({node.below, node.above}, parameters.shape);
    }
  }
  value += log(parameters.scale);
  if (family.log_of_base == 0) return value;
  return value + std::log(family.log_of_base) + family.log_of_base * parameters.loc;
}

void Distribution::lmoments(int count, Trim trim, Vec* out) const {
  if (family.discrete) return discrete_lmoments(*this, count, out);
  // Where possible, work on Z, so that a large loc costs no digits.
  const bool affine = family.log_of_base == 0 && !zeros;
  Distribution inner = *this;
  if (affine) inner.parameters.loc = 0.0, inner.parameters.scale = 1.0;
  trim.any() ? trimmed_lmoments(inner, count, trim, out) : plain_lmoments(inner, count, out);
  if (!affine) return;
  for (int r = 0; r < count; ++r) out[r] *= parameters.scale;
  out[0] += parameters.loc;
}

Vec Distribution::weighted_moment(Vec i, Vec j, Vec k) const {
  CheckedSum sum;
  for_each_node(*this, [&](Tails p, Vec weight, Vec x) {
    const Vec power = each_lane([](double a, double b) { return std::pow(a, b); }, x, i);
    sum.add(product_or_zero(weight * exp(j * log_below(p) + k * log_above(p)), power));
  });
  return sum.value();
}

}  // namespace hc::HC_LEVEL
