#include "estimators/matching.hpp"

#include "estimators/counts.hpp"
#include "families/distribution.hpp"
#include "math/quadrature.hpp"
#include "math/roots.hpp"
#include "sample/lmoments.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// Given the shapes, sets loc from the mean and scale from the spread; or, if loc is a known lower
// bound, scale from the mean.
void place(const Task& task, Vec mean, Vec spread, Vec z_mean, Vec z_spread, Parameters& p) {
  const Held& held = task.held;
  p.scale = held.has(kScale)           ? held.values.scale
            : task.knows_lower_bound() ? (mean - held.values.loc) / z_mean
                                       : spread / z_spread;
  // Far out in some families, loc and scale * Z are huge and cancel: such a fit cannot be used.
  p.loc = held.has(kLoc) ? held.values.loc
                         : select(abs(z_mean) > 1e5 * z_spread, kNaN, mean - p.scale * z_mean);
}

// Matches statistics that are scale times those of Z, the first of them plus loc. There is one for
// each free parameter, and `of_shape(shape, out)` gives those of Z.
Parameters match_linear(const Task& task, const Vec* given,
                        FunctionRef<void(const Vec*, Vec*)> of_shape) {
  const Held& held = task.held;
  Parameters p = held.values;
  Vec target[3] = {0.0, 0.0, 0.0}, z[3];
  for (int i = 0; i < task.free_count(); ++i) target[i] = given[i];
  if (held.has(kLoc)) target[0] -= p.loc;
  const int first = held.has(kLoc) ? 0 : 1;

  if (task.shape_is_free()) {
    const Vec goal =
        compress(held.has(kScale) ? target[first] / p.scale : target[first + 1] / target[first]);
    const auto miss = [&](Vec variable) {
      p.shape[0] = from_link(task.family.link, variable).value;
      of_shape(p.shape, z);
      return compress(held.has(kScale) ? z[first] : z[first + 1] / z[first]) - goal;
    };
    constexpr double kStart = 0.1;
    const Vec sign = select(miss(kStart + 0.01) > miss(kStart), 1.0, -1.0);
    const auto excess = [&](Vec variable) {
      const Vec value = sign * miss(variable);
      return select(isnan(value), variable - kStart,
                    value);  // the statistic does not exist so far out
    };
    const auto [low, high] = shape_bracket(task.family);
    const Vec root = find_root(excess, select(isfinite(goal), kStart, kNaN), low, high);
    const Mask solved = abs(miss(root)) < 1e-9;
    p.shape[0] = select(solved, p.shape[0], kNaN);
  } else {
    of_shape(p.shape, z);
  }
  if (!held.has(kScale)) p.scale = target[first] / z[first];
  if (!held.has(kLoc)) p.loc = target[0] - p.scale * z[0];
  return p;
}

Parameters match_trimmed(const Task& task, const Vec* values) {
  Family unbent = task.family;
  unbent.log_of_base = 0;
  const int count = task.free_count();
  const Vec given[] = {values[0], values[1], count > 2 ? values[1] * values[2] : 0.0};
  return match_linear(task, given, [&](const Vec* shape, Vec* out) {
    Parameters standard;
    standard.shape[0] = shape[0];
    Distribution{unbent, standard}.lmoments(count, task.options.trim, out);
  });
}

int lmoments_needed(const Task& task) {
  const Family& family = task.family;
  return task.shape_is_free() && !task.knows_lower_bound() ? family.shapes + 1 + family.has_scale
                                                           : 2;
}

}  // namespace

void lmoment_summary(const Task& task, Sample& sample, Vec* values) {
  const int count = lmoments_needed(task);
  const Trim trim = task.options.trim;
  sample.sort();
  if (trim.any()) {
    sample_trimmed_lmoments(sample, count, trim.low, trim.high, values);
  } else {
    sample_lmoments(sample, count, values);
  }
  for (int i = 2; i < count; ++i) values[i] /= values[1];
}

Parameters match_lmoments(const Task& task, const Vec* values) {
  if (task.options.trim.any()) return match_trimmed(task, values);
  const Family& family = task.family;
  Parameters p = task.held.values;
  // Within rounding of 1, a ratio says that the sample is one outlier, and nothing about a shape.
  const auto telling = [](Vec ratio) { return select(abs(ratio) < 1 - 1e-10, ratio, kNaN); };
  if (task.shape_is_free() && task.knows_lower_bound()) {
    p.shape[0] = family.shape_from_lcv(telling(values[1] / (values[0] - p.loc)));
  } else if (task.shape_is_free()) {
    Vec ratios[kMostShapes] = {telling(values[2])};
    for (int i = 3; i < lmoments_needed(task); ++i) ratios[i - 2] = values[i];
    family.shape_from_lmoments(ratios, p.shape);
  }
  const auto [l1, l2] = family.lmoments(p.shape);
  place(task, values[0], values[1], l1, l2, p);
  return p;
}

Parameters match_moments(const Task& task, const SampleMoments& moments) {
  const Family& family = task.family;
  if (family.discrete) return match_counts(task, moments);
  Parameters p = task.held.values;
  if (task.shape_is_free()) {
    p.shape[0] = task.knows_lower_bound()
                     ? family.shape_from_cv(moments.std / (moments.mean - p.loc))
                     : family.shape_from_skew(moments.skew);
  }
  const Moments z = family.moments(p.shape);
  place(task, moments.mean, moments.std, z.mean, sqrt(z.variance), p);
  return p;
}

Parameters match_points(const Task& task, const Vec* values, const Tails* probabilities) {
  const int count = task.free_count();
  const auto differences = [&](Vec* points) {
    for (int i = count - 1; i > 0; --i) points[i] -= points[i - 1];
  };
  const double base = task.family.log_of_base;
  Vec given[3];
  for (int i = 0; i < count; ++i) given[i] = base != 0 ? log(values[i]) / base : values[i];
  differences(given);
  return match_linear(task, given, [&](const Vec* shape, Vec* out) {
    for (int i = 0; i < count; ++i) out[i] = task.family.quantile(probabilities[i], shape);
    differences(out);
  });
}

// Wang (1990) matches b_r with the integral of x(F) F^r above the censored share. Here F and the
// ranks start at that share (Hosking 1995), so that the fit moves with a shift of the data.
Parameters match_partial_moments(const Task& task, Sample& sample, Vec hidden) {
  const Vec share = hidden / sample.n;
  const auto to_differences = [](const Vec* sums, Vec* out) {
    const Vec means[] = {sums[0] / sums[3], sums[1] / sums[4], sums[2] / sums[5]};
    out[0] = means[0], out[1] = means[1] - means[0], out[2] = means[2] - means[1];
  };
  sample.sort();
  const auto of_sample = sample.sums<6>([&](Vec x, Vec rank, Vec* term) {
    term[3] = select(rank >= hidden, 1.0, 0.0);
    term[4] = term[3] * (rank - hidden), term[5] = term[4] * (term[4] - 1.0);
    for (int r = 0; r < 3; ++r) term[r] = x * term[3 + r];
  });
  Vec given[3];
  to_differences(of_sample.data(), given);
  return match_linear(task, given, [&](const Vec* shape, Vec* out) {
    constexpr std::size_t kStride = 4;  // the integrand is smooth, and a coarser rule is exact too
    Vec sums[6] = {0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
    const auto nodes = probability_nodes();
    for (std::size_t i = 0; i < nodes.size(); i += kStride) {
      const Tails p{fma(1.0 - share, nodes[i].below, share), (1.0 - share) * nodes[i].above};
      const Vec z = task.family.quantile(p, shape);
      Vec weight = nodes[i].weight;
      for (int r = 0; r < 3; ++r, weight *= nodes[i].below)
        sums[r] += weight * z, sums[3 + r] += weight;
    }
    const Mask has_mean = task.family.lmoments(shape).l2 < kInf;
    for (int r = 0; r < 3; ++r) sums[r] = select(has_mean, sums[r], kNaN);
    to_differences(sums, out);
  });
}

Parameters rough_fit(const Task& task, Sample& sample) {
  const Family& family = task.family;
  Parameters p = task.held.values;
  if (family.discrete) {
    family.shape_from_mean(sample.sum([](Vec x) { return x; }) / sample.n, p.shape);
    task.held.apply(p);
    return p;
  }
  Vec values[3];
  sample.sort();
  sample_lmoments(sample, task.shape_is_free() ? 3 : 2, values);
  if (task.shape_is_free()) {
    if (task.knows_lower_bound()) {
      p.shape[0] = family.shape_from_lcv(clamp(values[1] / (values[0] - p.loc), 0.0, 0.95));
    } else {  // a second shape starts at 0, where the kappa is a GEV
      const Vec lskew = clamp(values[2] / values[1], -0.8, 0.8);
      if (family.rough_shape) {
        p.shape[0] = family.rough_shape(lskew);
      } else {
        (family.shapes > 1 ? find_family("gev") : family).shape_from_lmoments(&lskew, p.shape);
      }
    }
    const Variable range = task.search_range(0);
    const Vec variable = to_link(family.link, p.shape[0]);
    const Vec inside =
        clamp(select(isnan(variable), 2.0, variable), range.low + 0.2, range.high - 0.2);
    p.shape[0] = from_link(family.link, inside).value;
  }
  const auto [l1, l2] = family.lmoments(p.shape);
  place(task, values[0], values[1], select(l2 < kInf, l1, 1.0), select(l2 < kInf, l2, 1.0), p);
  return p;
}

}  // namespace hc::HC_LEVEL
