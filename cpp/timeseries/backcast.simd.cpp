#include "timeseries/backcast.hpp"

#include <algorithm>

#include "batch/threads.hpp"

namespace hc::HC_LEVEL {
namespace {

// These bound the working memory.
constexpr Index kLongestStored = 1 << 17;
constexpr int kMostUnknowns = 256;

// A pivot this far under its diagonal, as at a triple unit root, leaves the likelihood too rough
// for finite differences.
constexpr double kLeastPivot = 1e-6;

// If the unknowns explain more than this multiple of the squares that remain, the subtraction is
// done again from better guesses.
constexpr double kMostExplained = 16;

// Added to an impulse, it keeps a decaying response from the slow subnormal numbers.
constexpr double kTrace = 1e-100;

Numbers bridged_differences(const double* x, const Record& record, Index from, Index end,
                            const Numbers& differencing) {
  Numbers levels(x + from, x + end);
  for (Index t = 1; t < end - from; ++t) {
    if (!record.has(from + t)) levels[t] = levels[t - 1];
  }
  const Index depth = std::ssize(differencing) - 1;
  if (depth == 0) return levels;
  Numbers result(levels.size() - depth);
  for (Index k = 0; k <= depth; ++k) {
    if (differencing[k] == 0) continue;
    for (Index t = 0; t < std::ssize(result); ++t)
      result[t] += differencing[k] * levels[t + depth - k];
  }
  return result;
}

Vec dot(const Vec* a, const Vec* b, Index count) {
  Vec sum = 0.0;
  for (Index i = 0; i < count; ++i) sum = fma(a[i], b[i], sum);
  return sum;
}

}  // namespace

Backcast::Backcast(const Record& record, const ArimaOrder& order, const Start& start)
    : p_(order.p + order.seasonal_p * order.period),
      q_(order.q + order.seasonal_q * order.period),
      ar_lags_(lags_of(order.p, order.seasonal_p, order.period)),
      ma_lags_(lags_of(order.q, order.seasonal_q, order.period)),
      mean_(record.mean) {
  if (!find_runs(record, start)) return;
  short_ = std::max(p_, q_) <= kShortOrder && unknowns_ == q_ && record.regressors.empty();
  usable_ = short_ || (length_ <= kLongestStored && is_faster_than_filter(order));
  if (!usable_) return;

  const Numbers differencing = differencing_of(order);
  const auto differences = [&](const double* x) {
    return bridged_differences(x, record, start.first_value, start.time + length_ - q_,
                               differencing);
  };
  values_ = differences(record.values);
  for (const Numbers& regressor : record.regressors)
    regressors_.push_back(differences(regressor.data()));

  for (Vecs* each : {&guesses_, &linear_, &inverse_pivots_, &diagonal_, &last_shocks_})
    each->resize(unknowns_);
  matrix_.resize(std::size_t(unknowns_) * unknowns_);
  heads_.resize((runs_.size() + 1) * p_);
  partials_.resize(p_);
  const Index margin = order.states(), rows = (short_ ? p_ : length_) + 2 * margin;
  work_ = std::fill_n(scratch_.rows(rows), rows, 0.0) - rows + margin;
}

bool Backcast::find_runs(const Record& record, const Start& start) {
  Index end = record.length;
  while (end > 0 && !record.has(end - 1)) --end;
  if (end - start.time <= p_) return false;
  for (Index t = start.first_value; t < start.time; ++t) {
    if (!record.has(t)) return false;
  }
  length_ = q_ + end - start.time;
  unknowns_ = q_;
  if (q_ > 0) runs_.push_back({0, 0, q_, false});
  for (Index t = start.time; t < end; ++t) {
    if (record.has(t)) continue;
    if (record.has(t - 1)) runs_.push_back({q_ + t - start.time, unknowns_, 0, true});
    ++runs_.back().count;
    if (++unknowns_ > kMostUnknowns) return false;
  }
  return true;
}

// By rough counts of operations.
bool Backcast::is_faster_than_filter(const ArimaOrder& order) const {
  const double pass = double(length_) * (3.0 + double(ma_lags_.size())), size = unknowns_;
  const double own = pass * (3.0 + 2.0 * double(runs_.size())) + size * size * size / 3;
  return own < double(length_) * (12 + 3.0 * order.states() * order.states());
}

std::optional<Sums> Backcast::sums(const Process& process, const Vec* slopes) {
  if (!usable_) return {};
  if (length_ + unknowns_ * unknowns_ > 4096) allow_interrupt();
  std::fill(guesses_.begin(), guesses_.end(), 0.0);
  const auto expand = [&](bool with_unknowns) {
    if (short_) {
      expand_short(process, slopes, with_unknowns);
    } else {
      expand_series(process, slopes);
      if (with_unknowns) expand_unknowns(process);
    }
    subtract_head_of_series(process, slopes);
  };
  LogProduct determinant;
  multiply_by_ar_determinant(process, determinant);
  find_heads_of_runs(process);
  expand(true);
  complete_matrix();
  if (!factorise(determinant)) return {};
  for (const bool refined : {false, true}) {
    const Vec explained = explained_squares(), squares = squares_ - explained;
    if (all(explained <= kMostExplained * squares))
      return Sums{squares, determinant.logarithm(), double(length_ - unknowns_)};
    if (refined) break;
    improve_guesses();
    expand(false);
  }
  return {};
}

void Backcast::expand_short(const Process& process, const Vec* slopes, bool with_unknowns) {
  const ShortProducts products =
      short_products(process, guesses_.data(), values_, mean_ ? slopes[0] : 0.0);
  squares_ = products.squares;
  std::copy_n(products.with_series, q_, linear_.begin());
  if (!with_unknowns) return;
  std::copy_n(products.with_response, q_, matrix_.begin());
  std::copy_n(products.last_responses, q_, last_shocks_.begin());
}

void Backcast::load_series(const Process& process, const Vec* slopes, Vec* x, Index count) const {
  const Vec mean = mean_ ? *slopes++ : 0.0;
  const double* values = values_.data();
  const Index q = q_;
  std::copy_n(guesses_.begin(), std::min(q, count), x);
  for (Index t = q; t < count; ++t) x[t] = values[t - q] - mean;
  for (const Numbers& regressor : regressors_) {
    const Vec weight = -*slopes++;
    values = regressor.data();
    for (Index t = q; t < count; ++t) x[t] = fma(weight, values[t - q], x[t]);
  }
  for (const Run& run : runs_) {
    for (Index k = 0; run.gap && k < std::ssize(process.differencing); ++k) {
      if (process.differencing[k] == 0) continue;
      for (Index i = 0, t = run.time + k; i < run.count && t < count; ++i, ++t)
        x[t] = fma(process.differencing[k], guesses_[run.first + i], x[t]);
    }
  }
}

void Backcast::expand_series(const Process& process, const Vec* slopes) {
  load_series(process, slopes, work_, length_);
  multiply_series(work_, length_, process.ar, ar_lags_);
  divide_series(work_, length_, process.ma, ma_lags_);
  squares_ = dot(work_, work_, length_);
  multiply_by_effects(process, work_, linear_.data());
}

// The products of some shocks, which are overwritten, with the effect of each unknown. One pass of
// the transposed filter gives them all.
void Backcast::multiply_by_effects(const Process& process, Vec* shocks, Vec* products) const {
  divide_series_backwards(shocks, length_, process.ma, ma_lags_);
  for (const Run& run : runs_) {
    const Vecs& ar = run.gap ? process.integrated_ar : process.ar;
    for (int i = 0; i < run.count; ++i)
      products[run.first + i] = dot(ar.data(), shocks + run.time + i, std::ssize(ar));
  }
}

// Only the column of the first unknown of each run.
void Backcast::expand_unknowns(const Process& process) {
  for (const Run& run : runs_) {
    if (length_ > 4096) allow_interrupt();
    const Vecs& ar = run.gap ? process.integrated_ar : process.ar;
    const Index rest = length_ - run.time;
    std::fill_n(work_, length_, kTrace);
    std::copy_n(ar.begin(), std::min(std::ssize(ar), rest), work_ + run.time);
    divide_series(work_ + run.time, rest, process.ma, ma_lags_);
    for (int i = 0; i < run.count; ++i) last_shocks_[run.first + i] = work_[length_ - 1 - i];
    multiply_by_effects(process, work_, column(run.first));
  }
}

// From the first p values of `work_`.
void Backcast::turn_into_head(const Process& process, Vec* head) {
  for (int t = 0; t < p_; ++t) {
    for (const int lag : ma_lags_) work_[t] -= process.ma[lag] * work_[t - lag];
    Vec sum = 0.0;
    for (const int lag : ar_lags_) sum = fma(process.ar[lag], work_[t - (p_ - lag)], sum);
    head[t] = sum;
  }
}

void Backcast::find_heads_of_runs(const Process& process) {
  for (const Run& run : runs_) {
    if (run.time >= p_) break;
    const Index terms = run.gap ? std::ssize(process.differencing) : 1;
    std::fill_n(work_, p_, 0.0);
    std::copy_n(process.differencing.begin(), std::min(terms, p_ - run.time), work_ + run.time);
    turn_into_head(process, head_of(run));
  }
}

// The product of a head with that of the unknown `shift` steps into a run.
Vec Backcast::head_product(const Run& run, int shift, const Vec* head) {
  if (run.time + shift >= p_) return 0.0;
  return dot(head_of(run), head + shift, p_ - shift);
}

void Backcast::subtract_head_of_series(const Process& process, const Vec* slopes) {
  Vec* head = heads_.data() + runs_.size() * p_;
  load_series(process, slopes, work_, p_);
  turn_into_head(process, head);
  squares_ -= dot(head, head, p_);
  for (const Run& run : runs_) {
    for (int i = 0; i < run.count; ++i) linear_[run.first + i] -= head_product(run, i, head);
  }
}

// Moving two unknowns one step later drops the last term from the product of their shocks, and
// from that of their heads. So the first column of each run gives the others.
void Backcast::complete_matrix() {
  const auto last_of_head = [&](const Run& run, int shift) -> Vec {
    return run.time + shift < p_ ? head_of(run)[p_ - 1 - shift] : 0.0;
  };
  for (const Run& run : runs_) {
    Vec* first = column(run.first);
    std::fill_n(diagonal_.begin() + run.first, run.count, first[run.first]);
    if (run.time >= p_) continue;
    const Vec* head = head_of(run);
    for (const Run& other : runs_) {
      for (int i = 0; i < other.count; ++i) first[other.first + i] -= head_product(other, i, head);
    }
  }
  for (const Run& run : runs_) {
    for (int shift = 1; shift < run.count; ++shift) {
      const int j = run.first + shift;
      const Vec shock = last_shocks_[j - 1], head = last_of_head(run, shift - 1);
      for (const Run& other : runs_) {
        if (other.first > j) break;
        column(j)[other.first] = column(other.first)[j];
        for (int i = other.first + 1; i < other.first + other.count && i <= j; ++i) {
          column(j)[i] = column(j - 1)[i - 1] - shock * last_shocks_[i - 1] +
                         head * last_of_head(other, i - 1 - other.first);
        }
      }
    }
  }
}

// Column j then holds row j of L above its diagonal.
bool Backcast::factorise(LogProduct& determinant) {
  Mask accurate(true);
  for (int j = 0; j < unknowns_; ++j) {
    Vec* row = column(j);
    for (int i = 1; i < j; ++i) row[i] -= dot(row, column(i), i);
    Vec pivot = row[j];
    for (int i = 0; i < j; ++i) {
      const Vec factor = row[i] * inverse_pivots_[i];
      pivot -= factor * row[i];
      row[i] = factor;
    }
    accurate &= pivot > kLeastPivot * diagonal_[j];
    inverse_pivots_[j] = 1.0 / pivot;
    determinant.multiply(pivot);
  }
  return all(accurate);
}

// b' inverse(M) b. It leaves inverse(L) b in the place of b.
Vec Backcast::explained_squares() {
  Vec sum = 0.0;
  for (int j = 0; j < unknowns_; ++j) {
    linear_[j] -= dot(column(j), linear_.data(), j);
    sum = fma(square(linear_[j]), inverse_pivots_[j], sum);
  }
  return sum;
}

void Backcast::improve_guesses() {
  for (int j = 0; j < unknowns_; ++j) guesses_[j] = -linear_[j] * inverse_pivots_[j];
  for (int j = unknowns_ - 1; j > 0; --j) {
    for (int i = 0; i < j; ++i) guesses_[i] -= column(j)[i] * guesses_[j];
  }
}

// The product of the variances of predictions from 0 to p - 1 values; NaN if not stationary.
void Backcast::multiply_by_ar_determinant(const Process& process, LogProduct& determinant) {
  for (int k = 0; k < p_; ++k) partials_[k] = -process.ar[k + 1];
  to_partials(partials_.data(), p_);
  Vec variance = 1.0;
  for (int k = p_ - 1; k >= 0; --k) {
    variance /= select(abs(partials_[k]) < 1.0, (1.0 - partials_[k]) * (1.0 + partials_[k]), kNaN);
    determinant.multiply(variance);
  }
}

}  // namespace hc::HC_LEVEL
