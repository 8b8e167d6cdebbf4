#include "intervals/fit_statistics.hpp"

#include "families/shared.hpp"

namespace hc::HC_LEVEL {
namespace {

// How far a series in the shape reaches, on either side of its centre.
constexpr double kReach = 2;

// Cunnane's, for ranks from 0.
Tails position(Vec rank, Vec n) {
  const Vec place = rank + 0.6;
  return {place / (n + 0.2), (n + 0.2 - place) / (n + 0.2)};
}

Vec correlation(Vec n, Vec x, Vec q, Vec xx, Vec qq, Vec xq) {
  return (n * xq - x * q) / sqrt((n * xx - x * x) * (n * qq - q * q));
}

// The correlation and relative errors of the values against the quantiles at their positions.
void by_quantile(const Distribution& fit, const Sample& sorted, Statistics& out) {
  const Vec n = sorted.n, centre = fit.family.quantile({0.5, 0.5}, fit.parameters.shape);
  const auto [x, q, xx, qq, xq, squares, sizes] =
      sorted.sums<7>([&](Vec value, Vec rank, Vec* term) {
        const Vec z =
            fit.family.quantile(position(select(rank < n, rank, 0.0), n), fit.parameters.shape);
        const Vec computed = fit.value_at(z), a = fit.standardised(value) - centre, b = z - centre;
        const Vec terms[] = {
            a, b, a * a, b * b, a * b, square(1.0 - computed / value), abs(value / computed - 1.0)};
        std::copy_n(terms, 7, term);
      });
  out[kCorrelation] = correlation(n, x, q, xx, qq, xq);
  out[kRme] = sqrt(squares) / n;
  out[kRae] = sizes / n;
}

}  // namespace

// Kolmogorov-Smirnov, Anderson-Darling and chi-square, from each value's probability. Each step has
// a loop of its own, which is short enough for the processor to overlap the rows.
void Measurer::by_probability(const Distribution& fit, const Sample& sorted, int classes,
                              Statistics& out) {
  constexpr Index kBlock = 64;
  const Vec n = sorted.n, inverse_n = 1.0 / n;
  Vec *below = scratch_.rows(3 * kBlock), *log_below = below + kBlock,
      *log_above = log_below + kBlock, distance = 0.0;
  counts_.assign((classes + 1) * kLanes, 0);  // a last class takes the absent values
  // A value beyond a fitted bound would make the sum infinite, and all such samples alike.
  const auto log_of = [](Vec tail) HC_HOT {
    return inlined::log(select(tail == 0.0, 1e-12, clamp(tail, 3e-308, 1.0)));
  };
  const auto prepare = [&](Index first) {
    const Index count = std::min(kBlock, sorted.rows - first);
    for (Index j = 0; j < count; ++j) below[j] = fit.standardised(sorted.row(first + j));
    for (Index j = 0; j < count; ++j) {
      const Tails p = fit.family.tails(below[j], fit.parameters.shape);
      below[j] = p.below, log_above[j] = p.above;
    }
    for (Index j = 0; j < count; ++j) log_below[j] = log_of(below[j]);
    for (Index j = 0; j < count; ++j) log_above[j] = log_of(log_above[j]);
  };
  const auto [sum] = sorted.row_sums<1>([&](Index i, Vec rank, Vec* term) HC_HOT {
    if ((i & (kBlock - 1)) == 0) prepare(i);
    const Index j = i & (kBlock - 1);
    const Vec p = below[j];
    const Mask present = (rank < n) & (p == p);
    const Vec lead = p - rank * inverse_n;
    distance = max(distance, select(present, max(inverse_n - lead, lead), 0.0));
    term[0] = (2.0 * rank + 1.0) * log_below[j] + (2.0 * (n - rank) - 1.0) * log_above[j];
    const Lanes place = select(present, min(p * classes, classes - 1), classes);
    for (int lane = 0; lane < kLanes; ++lane)
      ++counts_[static_cast<int>(place[lane]) * kLanes + lane];
  });
  out[kKolmogorov] = sorted.along ? lane_max(distance) : distance;
  out[kAndersonDarling] = -n - sum / n;
  Vec squares = 0.0;
  for (int k = 0; k < classes; ++k) {
    Lanes observed;
    for (int lane = 0; lane < kLanes; ++lane) observed[lane] = double(counts_[k * kLanes + lane]);
    squares += square(sorted.total(observed.vec()));
  }
  out[kChiSquare] = squares * classes / n - n;
}

Statistics Measurer::measure(const Distribution& fit, const Sample& sorted, unsigned wanted,
                             int classes) {
  Statistics out;
  out.fill(kNaN);
  if (wanted & kByProbability) by_probability(fit, sorted, classes, out);
  if (wanted & (bit(kCorrelation) | bit(kRme) | bit(kRae))) by_quantile(fit, sorted, out);
  return out;
}

void Measurer::expect(const Distribution& parent, Index n) {
  const Family& family = parent.family;
  const Family* plain = family.shapes == 0 ? &family : family.bent_from;
  reduced_.clear(), by_shape_.clear();
  if (n > kLongestAcross) return;
  for (Index i = 0; plain && i < n; i += kLanes) {
    const Vec rank = min(lane_index() + double(i), double(n - 1));
    const Lanes values = plain->quantile(position(rank, double(n)), nullptr);
    reduced_.insert(reduced_.end(), values.values, values.values + kLanes);
  }
  // The error of a series is that of the correlation only if the quantiles are standardised.
  if (!family.slow_quantile || family.starts_at_loc) return;
  centre_ = first_lane(parent.parameters.shape[0]);
  double error = 0;
  for (Index i = 0; i < n; ++i) {
    const auto& series = by_shape_.emplace_back(Chebyshev<kTerms>::interpolate([&](Vec x) {
      const Vec shape = fma(x, kReach, centre_);
      return family.quantile(position(double(i), double(n)), &shape);
    }));
    error += (std::abs(series[kTerms - 1]) + std::abs(series[kTerms - 2])) / double(n);
  }
  if (!(error < 0.3 * kQuickError)) by_shape_.clear();
}

Vec Measurer::quick_correlation(const Distribution& fit, const Sample& sorted) {
  if (reduced_.empty() && by_shape_.empty()) return kNaN;
  const Vec shape = fit.parameters.shape[0], place = (shape - centre_) * (1 / kReach);
  const bool is_bent = fit.family.bent_from, of_logs = fit.family.log_of_base != 0;
  const Vec inverse = 1.0 / shape;
  // A correlation does not depend on the origin or the scale, which only keep the sums in range.
  const auto linear = [&](Vec x) HC_HOT { return of_logs ? inlined::log(x) : x; };
  const Vec origin = linear(sorted.row(sorted.rows / 2)),
            rate = of_logs ? 1.0 : 1.0 / fit.parameters.scale;
  const auto [x, q, xx, qq, xq] = sorted.row_sums<5>([&](Index i, Vec, Vec* term) HC_HOT {
    const Vec a = (linear(sorted.row(i)) - origin) * rate;
    const Vec b = reduced_.empty() ? Chebyshev<kTerms>::at(by_shape_[i], kTerms, place)
                  : is_bent        ? (inlined::exp(shape * reduced_[i]) - 1.0) * inverse
                                   : reduced_[i];
    term[0] = a, term[1] = b, term[2] = a * a, term[3] = b * b, term[4] = a * b;
  });
  const Mask usable = reduced_.empty() ? abs(place) <= 1.0 : Mask(!is_bent) | (abs(shape) > 1e-8);
  return select(usable, correlation(sorted.n, x, q, xx, qq, xq), kNaN);
}

}  // namespace hc::HC_LEVEL
