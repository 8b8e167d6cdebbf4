#include "batch/driver.hpp"

#include <algorithm>

#include "batch/load.hpp"
#include "simd/sort.hpp"

namespace hc::HC_LEVEL {

Vec Tile::read(const Field& field) const {
  Lanes lanes;
  field.read(first, count, kLanes, lanes.values);
  return lanes.vec();
}

void Tile::read(const Source& source, double* out) const {
  std::fill_n(out, rows * kLanes, kNaN);
  if (!along && batch->groups == 1 &&
      source.values.columns.is_constant()) {  // shared by all series
    const Span whole = batch->span(0);
    source.read(0, 0, whole, out, kLanes);
    for (Index i = 0; i < whole.length; ++i) Vec(out[i * kLanes]).store(out + i * kLanes);
    return;
  }
  for (int lane = 0; lane < count; ++lane) {
    const Index column = (first + lane) % batch->columns;
    Index offset;
    source.values.columns.offsets(column, 1, &offset);
    source.read(column, offset, batch->span((first + lane) / batch->columns), out + lane, step());
  }
}

std::vector<double> Tile::values_of(const Source& source) const {
  std::vector<double> values(rows * kLanes);
  read(source, values.data());
  return values;
}

void Tile::write(const Table& table, Index row_number, Vec value) const {
  double* out = table.row(row_number) + first;
  value = select(outcome.ok(), value, kNaN);
  if (count == 1) return void(*out = first_lane(value));
  if (count == kLanes) return value.store(out);
  const Lanes lanes = value;
  for (int lane = 0; lane < count; ++lane) out[lane] = lanes[lane];
}

void Tile::write(bool* flags, Mask value) const {
  const Lanes lanes = select(outcome.ok() & value, 1.0, 0.0);
  for (int lane = 0; lane < count; ++lane) flags[first + lane] = lanes[lane] != 0.0;
}

void Tile::write(std::uint16_t* cautions, Vec bits) const {
  const Lanes lanes = select(outcome.ok(), bits, 0.0);
  for (int lane = 0; lane < count; ++lane)
    cautions[first + lane] = static_cast<std::uint16_t>(lanes[lane]);
}

namespace {

// Columns up to this long are read a tile at a time, which uses each cache line whole.
constexpr Index kLongestTogether = 1 << 17;

// One thread's loop over tiles.
class Worker {
 public:
  Worker(const Batch& batch, const Needs& needs, FunctionRef<void(Tile&)> kernel)
      : batch_(batch), needs_(needs), kernel_(kernel) {}

  void run(Index first, int count) {
    const Places places = locate(batch_, first, count);
    if (places.longest > needs_.longest_across || alone(places)) return run_long(first, places);
    double* data = rows_for(across_, places.longest);
    load_across(batch_, places, data);
    process(data, places.longest, false, places.lengths.vec(), first, count);
  }

 private:
  bool keeps_gaps() const { return needs_.arrangement == Arrangement::kWithGaps; }
  bool alone(const Places& places) const {
    return places.count == 1 && places.longest <= kLongestAcross && !keeps_gaps();
  }

  double* rows_for(Scratch& scratch, Index rows) {
    return scratch.values(rows + kSortBlock + needs_.zero_rows);
  }

  // A tile with a long span is read a series at a time. Those that are short once their missing
  // values are out still go across the lanes, as they would in any other batch.
  void run_long(Index first, const Places& places) {
    double* lanes = nullptr;
    Lanes spans = Vec(0.0);
    int waiting = 0;
    const auto run_waiting = [&](int end) {
      if (waiting == 0) return;
      process(lanes, needs_.longest_across, false, spans.vec(), first + end - waiting, waiting);
      waiting = 0;
    };
    // An odd number of rows keeps the series from sharing a set of the cache.
    const Index rows = (places.longest / kLanes + 2 + needs_.zero_rows) | 1;
    const bool together = places.longest <= kLongestTogether && are_columns(batch_, places);
    double* const room = rows_for(along_, together ? rows * kLanes : rows);
    if (together) load_columns(batch_, places, rows * kLanes, room);
    for (int lane = 0; lane < places.count; ++lane) {
      const Index span = places.spans[lane].length;
      if (span > kLongestAcross) allow_interrupt();
      double* const values = room + (together ? lane * rows * kLanes : 0);
      if (!together) load_along(batch_, places, lane, values);
      const Index length = close_series(values, span, keeps_gaps());
      if (length > needs_.longest_across || alone(places)) {
        run_waiting(lane);
        process(values, (length + kLanes - 1) / kLanes, true, double(span), first + lane, 1);
        continue;
      }
      lanes = rows_for(across_, needs_.longest_across);
      if (waiting == 0) std::fill_n(lanes, needs_.longest_across * kLanes, kNaN);
      for (Index i = 0; i < length; ++i) lanes[i * kLanes + waiting] = values[i];
      spans[waiting++] = double(span);
    }
    run_waiting(places.count);
  }

  void process(double* data, Index rows, bool along, Vec spans, Index first, int count) {
    Tile tile;
    tile.data = data;
    tile.rows = tile.full_rows = rows;
    tile.along = along;
    tile.in_order = along && rows * kLanes <= std::min(needs_.longest_across, kLongestAcross);
    tile.sorted = false;
    tile.batch = &batch_;
    tile.first = first;
    tile.count = count;
    tile.span = spans;
    tile.scratch = &scratch_;
    tile.kept = &kept_;
    survey(tile);
    const Mask gaps = tile.n < spans;
    if (batch_.propagate_missing) tile.outcome.fail(gaps, Status::kMissing);
    tile.require_count(1.0);
    tile.outcome.require(isfinite(tile.min) & isfinite(tile.max), Status::kOutOfSupport);
    if (needs_.arrangement == Arrangement::kSorted) tile.sort();
    if (needs_.arrangement == Arrangement::kPacked && !along && any(gaps)) tile.pack();
    if (!keeps_gaps()) tile.count_rows();
    std::fill_n(data + tile.rows * kLanes, needs_.zero_rows * kLanes, 0.0);

    kernel_(tile);

    const Lanes n = tile.n, codes = tile.outcome.code;
    for (int lane = 0; lane < count; ++lane) {
      batch_.n[first + lane] = static_cast<Index>(n[lane]);
      batch_.status[first + lane] = static_cast<Status>(static_cast<int>(codes[lane]));
    }
  }

  const Batch& batch_;
  const Needs& needs_;
  FunctionRef<void(Tile&)> kernel_;
  Scratch across_, along_, scratch_;
  std::shared_ptr<void> kept_;
};

}  // namespace

void for_each_tile(const Batch& batch, const Needs& needs, FunctionRef<void(Tile&)> kernel) {
  const Index mean_length = batch.length / std::max<Index>(batch.groups, 1);
  // A few long series are shared out singly, so that they still fill the threads.
  const Index granule = batch.size() < 4 * kLanes * (batch.execution.workers - 1) &&
                                mean_length > 64 * needs.longest_across
                            ? 1
                            : kLanes;
  const double cost = needs.nanoseconds_per_value * double(mean_length + 10);
  run_parallel(batch.execution, batch.size(), cost, granule, [&](WorkQueue& queue) {
    Worker worker(batch, needs, kernel);
    for (Index begin, end; queue.take(begin, end);) {
      for (Index first = begin; first < end; first += kLanes) {
        worker.run(first, static_cast<int>(std::min<Index>(kLanes, end - first)));
      }
    }
  });
}

void for_each_series(const Batch& batch, double nanoseconds_per_value,
                     FunctionRef<void(Tile&, Index)> kernel) {
  const Needs needs{.arrangement = Arrangement::kWithGaps,
                    .nanoseconds_per_value = nanoseconds_per_value,
                    .longest_across = -1};
  for_each_tile(batch, needs,
                [&](Tile& tile) { kernel(tile, batch.span(tile.first / batch.columns).length); });
}

}  // namespace hc::HC_LEVEL
