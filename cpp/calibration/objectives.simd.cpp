// Scores of simulations against a record.
#include <algorithm>
#include <cmath>
#include <map>

#include "batch/driver.hpp"
#include "batch/strips.hpp"
#include "calibration/kernels.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// What depends on the observations alone. An ensemble prepares it once a thread.
class Record {
 public:
  // `read` gives a series in whole rows, padded with NaN.
  using Read = FunctionRef<std::vector<double>(const Source&)>;

  void prepare(Read read, const ObjectiveInputs& inputs) {
    if (inputs.shared && !observed_.empty()) return;
    observed_ = read(inputs.observed);
    rows_ = Index(observed_.size()) / kLanes;
    const auto [count, size] =
        sums<2>([](Index, Vec o, Vec* out) { out[0] = 1.0, out[1] = abs(o); });
    n = count;
    status = n == 0 ? Status::kTooFew : !std::isfinite(size) ? Status::kOutOfSupport : Status::kOk;
    // A power of two, so that squares neither overflow nor change with the units.
    unit = size > 1e-300 && size < kInf ? std::ldexp(1.0, std::ilogb(size / n)) : 1;
    mean = sums<1>([](Index, Vec o, Vec* out) { out[0] = o; })[0] / n;
    mean += sums<1>([&](Index, Vec o, Vec* out) { out[0] = o - mean; })[0] / n;
    squares = sums<1>([&](Index, Vec o, Vec* out) { out[0] = square((o - mean) / unit); })[0];
    if (inputs.objective == Objective::kHmle) take_logs(read, inputs);
  }

  Vec observed(Index row) const { return Vec::load(observed_.data() + row * kLanes); }

  // Adds up `terms(row, observed, out)` over the times that were observed. Terms that are 0 at
  // the other times need no mask.
  template <int Count, bool Masked = false, class Terms>
  HC_INLINE std::array<double, Count> sums(Terms terms) const {
    Vec totals[Count], term[Count];
    for (Vec& total : totals) total = 0.0;
    for (Index i = 0; i < rows_; ++i) {
      const Vec o = observed(i);
      terms(i, o, term);
      for (int k = 0; k < Count; ++k) totals[k] += Masked ? term[k] : select(o == o, term[k], 0.0);
    }
    std::array<double, Count> result;
    for (int k = 0; k < Count; ++k) result[k] = lane_sum(totals[k]);
    return result;
  }

  // The weights are exp(t z - shift), which cannot overflow.
  double shift(double t) const { return t * (t > 0 ? highest_log : lowest_log); }

  const double* weights(double t) {
    if (!weights_.contains(t) && weights_.size() * logs.size() > 1 << 18) weights_.clear();
    std::vector<double>& kept = weights_[t];
    if (kept.empty()) {
      kept.resize(logs.size());
      for (std::size_t at = 0; at < logs.size(); at += kLanes)
        inlined::exp(fma(Vec::load(&logs[at]), t, -shift(t))).store(&kept[at]);
    }
    return kept.data();
  }

  double n, unit, mean, squares;
  Status status;
  std::vector<double> logs;  // of the expected flows, less their mean; 0 in gaps
  double lowest_log, highest_log;

 private:
  void take_logs(Read read, const ObjectiveInputs& inputs) {
    logs = inputs.expected ? read(*inputs.expected) : observed_;
    const double total = sums<1>([&](Index i, Vec, Vec* out) {
      out[0] = log(Vec::load(logs.data() + i * kLanes) + inputs.offset);
      out[0].store(logs.data() + i * kLanes);
    })[0];
    if (status == Status::kOk && !std::isfinite(total)) status = Status::kOutOfSupport;
    lowest_log = highest_log = 0;
    weights_.clear();
    for (std::size_t i = 0; i < logs.size(); ++i) {
      logs[i] = std::isnan(observed_[i]) ? 0 : logs[i] - total / n;
      lowest_log = std::min(lowest_log, logs[i]), highest_log = std::max(highest_log, logs[i]);
    }
  }

  std::vector<double> observed_;
  Index rows_;
  std::map<double, std::vector<double>> weights_;
};

void write_errors(const Record& record, double sum, double squares, double* row) {
  row[0] = record.unit * std::sqrt(squares / record.n), row[1] = record.unit * sum / record.n;
  row[2] = record.mean, row[3] = record.unit * std::sqrt(record.squares / record.n);
}

Status errors(const Tile& tile, const Record& record, double* row) {
  const double factor = 1 / record.unit;
  const auto [sum, squares] = record.sums<2>([&](Index i, Vec o, Vec* out) HC_HOT {
    out[0] = (tile.row(i) - o) * factor;
    out[1] = square(out[0]);
  });
  write_errors(record, sum, squares, row);
  return Status::kOk;
}

// The same for an ensemble in place, to the bit: each lane of those sums is a pass of its own here.
void errors_of_strip(const Strip& strip, const Record& record, const Table& table) {
  const int tiles = strip.tiles();
  const double factor = 1 / record.unit;
  std::vector<Vec> sums(2 * kLanes * tiles, 0.0), infinite(tiles, 0.0);
  strip.read([&](auto at) {
    constexpr int kDepth = 6;
    for (int phase = 0; phase < kLanes; ++phase) {
      Vec* const totals = sums.data() + 2 * phase * tiles;
      for (Index t = phase; t < strip.length; t += kDepth * kLanes) {
        double observed[kDepth];
        int depth = 0;
        for (; depth < kDepth && t + depth * kLanes < strip.length; ++depth)
          observed[depth] = Lanes(record.observed(t / kLanes + depth))[phase];
        for (int tile = 0; tile < tiles; ++tile) {
          Vec sum = totals[2 * tile], squares = totals[2 * tile + 1];
          Mask endless(false);
          for (int d = 0; d < depth; ++d) {
            const Vec x = at(t + d * kLanes, tile), error = (x - observed[d]) * factor;
            endless |= abs(x) == kInf;
            if (!std::isnan(observed[d])) sum += error, squares += square(error);
          }
          totals[2 * tile] = sum, totals[2 * tile + 1] = squares;
          if (any(endless)) infinite[tile] = select(endless, 1.0, infinite[tile]);
        }
      }
    }
  });
  for (int tile = 0; tile < tiles; ++tile) {
    Lanes parts[2][kLanes];
    for (int i = 0; i < 2 * kLanes; ++i)
      parts[i % 2][i / 2] = sums[2 * (i / 2 * tiles + tile) + i % 2];
    for (int lane = 0; lane < kLanes; ++lane) {
      Lanes sum, squares;
      for (int phase = 0; phase < kLanes; ++phase)
        sum[phase] = parts[0][phase][lane], squares[phase] = parts[1][phase][lane];
      double row[4];
      write_errors(record, lane_sum(sum.vec()), lane_sum(squares.vec()), row);
      const Status status = Lanes(infinite[tile])[lane] > 0 ? Status::kOutOfSupport
                            : std::isnan(row[0])            ? Status::kMissing
                            : row[0] == kInf                ? Status::kNoSolution
                                                            : Status::kOk;
      const Index series = strip.first + strip.start_of(tile) + lane;
      strip.batch->n[series] = Index(record.n), strip.batch->status[series] = status;
      for (int k = 0; k < 4; ++k) table.row(k)[series] = status == Status::kOk ? row[k] : kNaN;
    }
  }
}

bool score_in_place(const Batch& batch, const ObjectiveInputs& inputs, const Table& table) {
  if (inputs.objective != Objective::kErrors || !inputs.shared || batch.propagate_missing ||
      batch.size() < kLanes)
    return false;
  Record record;
  record.prepare(
      [&](const Source& source) {
        std::vector<double> values((batch.length + kLanes - 1) / kLanes * kLanes, kNaN);
        source.read(0, 0, batch.span(0), values.data(), 1);
        return values;
      },
      inputs);
  return record.status == Status::kOk &&
         for_each_strip(batch, [&](const Strip& strip) { errors_of_strip(strip, record, table); });
}

Status kge(const Tile& tile, const Record& record, double* row) {
  const double factor = 1 / record.unit;
  Index first = 0;
  while (all(isnan(record.observed(first)))) ++first;
  // About one of its own values, a simulation's variance does not cancel.
  const double origin = lane_min(select(isnan(record.observed(first)), kInf, tile.row(first)));
  const auto [sum, squares, products] = record.sums<3>([&](Index i, Vec o, Vec* out) HC_HOT {
    out[0] = (tile.row(i) - origin) * factor;
    out[1] = square(out[0]);
    out[2] = out[0] * ((o - record.mean) * factor);
  });
  const double spread = squares - sum * sum / record.n;
  row[0] = std::clamp(products / std::sqrt(spread * record.squares), -1.0, 1.0);
  row[1] = std::sqrt(spread / record.squares);
  row[2] = (origin + record.unit * sum / record.n) / record.mean;
  return spread <= 0 || record.squares == 0 ? Status::kConstant
         : record.mean == 0                 ? Status::kOutOfSupport
                                            : Status::kOk;
}

Status relative_error(const Tile& tile, const Record& record, bool squared, double* row) {
  const double sum = record.sums<1>([&](Index i, Vec o, Vec* out) HC_HOT {
    out[0] = squared ? square((o - tile.row(i)) / o) : abs((o - tile.row(i)) / tile.row(i));
  })[0];
  row[0] = (squared ? std::sqrt(sum) : sum) / record.n;
  return std::isfinite(sum) ? Status::kOk : Status::kOutOfSupport;
}

// With z the centred logarithms and t = 2 (lambda - 1), HMLE is the mean of e^2 exp(t z). Its
// logarithm is convex in t: its derivatives are the cumulants of z under those weights.
// Halley's steps go to round values of t, whose weights an ensemble shares.
Status hmle(const Tile& tile, Record& record, double lowest, double highest, double* row) {
  constexpr int kOrders = 9;
  const double factor = 1 / record.unit, range = record.highest_log - record.lowest_log;
  const double ends[] = {2 * (lowest - 1), 2 * (highest - 1)};
  // Within this step of a point, the series in the first moments of z is good to 1e-9.
  const double reach = range > 1e-12 ? std::ldexp(1.0, std::ilogb(0.5 / range)) : kInf;
  double low = -kInf, high = kInf, t = std::clamp(0.0, ends[0], ends[1]);
  for (int round = 0; round < 200; ++round) {
    if (!(std::abs(t) * range < 650)) return Status::kNoSolution;
    const double *weights = record.weights(t), *logs = record.logs.data();
    const auto pass = [&]<int Count>(std::integral_constant<int, Count>) {
      return record.sums<Count, true>([&](Index i, Vec o, Vec* out) HC_HOT {
        const Vec z = Vec::load(logs + i * kLanes);
        out[0] = select(o == o, square((tile.row(i) - o) * factor), 0.0) *
                 Vec::load(weights + i * kLanes);
        for (int k = 1; k < Count; ++k) out[k] = out[k - 1] * z;
      });
    };
    std::array<double, kOrders> m{};
    if (round == 0) {
      std::ranges::copy(pass(std::integral_constant<int, 4>()), m.begin());
    } else {
      m = pass(std::integral_constant<int, kOrders>());
    }
    const auto series = [&](int derivative, double step) {
      double sum = 0;
      for (int k = kOrders - 1; k >= derivative; --k)
        sum = m[k] + sum * step / (k - derivative + 1);
      return sum;
    };
    double step = 0;
    if (m[0] > 0 && lowest < highest) {
      if (reach == kInf) return Status::kConstant;
      if (m[0] == kInf) return Status::kNoSolution;
      const double slope = m[1] / m[0], curvature = std::max(m[2] / m[0] - slope * slope, 1e-150);
      const double third = m[3] / m[0] - slope * (3 * curvature + slope * slope);
      const double halley = std::clamp(1 - slope * third / (2 * curvature * curvature), 0.5, 2.0);
      step = std::clamp(-slope / (curvature * halley), ends[0] - t, ends[1] - t);
      if (std::abs(step) > reach || round == 0) {
        if (std::abs(step) > reach) (slope > 0 ? high : low) = t;
        const double near = std::clamp(std::round((t + step) / reach) * reach, ends[0], ends[1]);
        t = near > low && near < high ? near : 0.5 * (low + high);
        continue;
      }
      for (int i = 0; i < 2; ++i)
        step = std::clamp(step - series(1, step) / series(2, step), ends[0] - t, ends[1] - t);
    }
    row[0] = std::exp(record.shift(t)) * series(0, step) / record.n * record.unit * record.unit;
    row[1] = step == ends[0] - t ? lowest : step == ends[1] - t ? highest : 1 + (t + step) / 2;
    return Status::kOk;
  }
  return Status::kNotConverged;
}

Status run(Tile& tile, Index length, const ObjectiveInputs& inputs, double* row) {
  Record& record = tile.state<Record>();
  record.prepare([&](const Source& source) { return tile.values_of(source); }, inputs);
  const bool has_gaps = first_lane(tile.n) < double(length);
  tile.n = record.n;
  if (tile.batch->propagate_missing && record.n < double(length)) return Status::kMissing;
  if (record.status != Status::kOk) return record.status;
  if (!all(tile.outcome.ok())) return Status::kMissing;
  if (has_gaps && record.sums<1>([&](Index i, Vec, Vec* out) {
        out[0] = select(tile.row(i) < kInf, 0.0, 1.0);
      })[0] > 0) {
    return Status::kMissing;
  }
  switch (inputs.objective) {
    case Objective::kErrors:
      return errors(tile, record, row);
    case Objective::kKge:
      return kge(tile, record, row);
    case Objective::kHmle:
      return hmle(tile, record, first_lane(tile.read(inputs.lowest)),
                  first_lane(tile.read(inputs.highest)), row);
    default:
      return relative_error(tile, record, inputs.objective == Objective::kRme, row);
  }
}

}  // namespace

void score(const Batch& batch, const ObjectiveInputs& inputs, const Table& table) {
  if (score_in_place(batch, inputs, table)) return;
  const int count = kObjectiveRows[static_cast<int>(inputs.objective)];
  for_each_series(
      batch, inputs.objective == Objective::kHmle ? 5 : 1, [&](Tile& tile, Index length) {
        double row[4] = {};
        const bool empty = first_lane(tile.n) == 0;
        const Status status = run(tile, length, inputs, row);
        if (empty)
          tile.outcome = {};  // a simulation that is all gaps is missing, like one with a few
        tile.outcome.require(status == Status::kOk, status);
        for (int k = 0; k < count; ++k)
          tile.outcome.require(std::isfinite(row[k]), Status::kNoSolution);
        for (int k = 0; k < count; ++k) tile.write(table, k, row[k]);
      });
}

}  // namespace hc::HC_LEVEL
