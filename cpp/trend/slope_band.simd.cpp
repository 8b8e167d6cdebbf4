#include <algorithm>
#include <bit>
#include <cmath>

#include "math/random.hpp"
#include "simd/partition.hpp"
#include "simd/sort.hpp"
#include "simd/vec.hpp"
#include "trend/pairs.hpp"

namespace hc::HC_LEVEL {
namespace {

// The last bits of a key hold the number of its point, and so blur it by this much.
constexpr std::uint64_t kNumberBits = SlopeBand::kLongest - 1;
constexpr double kKeyError = 4e-15 * SlopeBand::kLongest;

// Slopes closer than this to s may be put on either side of it.
struct Resolution {
  double of_values = 0, of_times = 0;

  explicit Resolution(const Scatter& points) {
    double least_step = kInf;
    for (Index i = 1; i < points.size(); ++i) {
      of_values = std::max(of_values, std::abs(points.value[i] - points.value[0]));
      of_times = std::max(of_times, std::abs(points.time[i] - points.time[0]));
      if (points.time[i] > points.time[i - 1])
        least_step = std::min(least_step, points.time[i] - points.time[i - 1]);
    }
    of_values *= kKeyError / least_step, of_times *= kKeyError / least_step;
  }

  double at(double slope) const { return of_values + of_times * std::abs(slope); }
};

double key_of(const Scatter& points, int i, double slope) {
  return (points.value[i] - points.value[0]) - slope * (points.time[i] - points.time[0]);
}

}  // namespace

// Points whose keys are equal, or nearly, stay in the order of time.
void SlopeBand::order_by(const Scatter& points, double slope) {
  const int n = int(points.size());
  keys_.resize(n), order_.resize(n);
  for (int i = 0; i < n; ++i) keys_[i] = key_of(points, i, slope);
  double least = 0;
  for (const double key : keys_) least = std::min(least, key);
  for (int i = 0; i < n; ++i) {
    // Kept normal and finite, since some processors are slow with others, or take them for 0.
    const double key = std::max(1e-300, std::min(1e300, keys_[i] - least));
    keys_[i] = std::bit_cast<double>((std::bit_cast<std::uint64_t>(key) & ~kNumberBits) | i);
  }
  sort_values(keys_.data(), n);
  for (int i = 0; i < n; ++i) order_[i] = int(std::bit_cast<std::uint64_t>(keys_[i]) & kNumberBits);
}

// Each point is marked by a bit as it passes. A count for each word sums the words after it.
Index SlopeBand::count_inversions() const {
  std::uint64_t seen[kLongest / 64] = {};
  int later[kLongest / 64] = {};
  const int words = (int(order_.size()) + 511) / 512 * 8;
  Index inversions = 0;
  for (const int point : order_) {
    const int word = point / 64;
    inversions += later[word] + std::popcount(seen[word] >> point % 64);
    seen[word] |= std::uint64_t{1} << point % 64;
    for (int k = 0; k < words; ++k) later[k] += k < word;
  }
  return inversions;
}

std::pair<Index, Index> SlopeBand::count_falling_and_level(const Scatter& points) {
  order_by(points, 0);
  const Numbers &value = points.value, &time = points.time;
  for (std::size_t i = 1; i < order_.size(); ++i) {  // undoes the blur
    for (auto j = i; j > 0 && value[order_[j]] < value[order_[j - 1]]; --j)
      std::swap(order_[j], order_[j - 1]);
  }
  Index level = 0, same_value = 0, same_both = 0;
  for (std::size_t i = 1; i < order_.size(); ++i) {
    const int point = order_[i], before = order_[i - 1];
    same_value = value[point] == value[before] ? same_value + 1 : 0;
    same_both = same_value > 0 && time[point] == time[before] ? same_both + 1 : 0;
    level += same_value - same_both;
  }
  return {count_inversions(), level};
}

void SlopeBand::sample_slopes(const Scatter& points) {
  const Index n = points.size();
  const RandomStream stream(0, 0);
  sample_.clear();
  for (Index i = 0; i < n; ++i) {
    const auto j = Index(stream.uniform(i) * double(n - 1));
    const double run = points.time[j] - points.time[i];
    if (run != 0) sample_.push_back((points.value[j] - points.value[i]) / run);
  }
  sort_values(sample_.data(), Index(sample_.size()));
}

bool SlopeBand::list_up_to(double slope, Index most) {
  const Index n = Index(items_.size());
  listed_.resize(std::max<std::size_t>(listed_.size(), most + n + kLanes));
  double *out = listed_.data() + listed_count_, *const end = listed_.data() + most;
  Item* const items = items_.data();
  for (Index i = 1; i < n && out < end; ++i) {  // the first item is a sentinel
    const double time = items[i].time, value = items[i].value;
    const double key = (value - items[0].value) - slope * (time - items[0].time);
    Item* place = items + i;
    for (; key < place[-1].key; --place) {
      *place = place[-1];
      *out++ = (value - place->value) / (time - place->time);
    }
    *place = {key, time, value};
  }
  listed_count_ = out - listed_.data();
  return out < end;
}

bool SlopeBand::pick(const Scatter& points, Index count, std::span<const Index> ranks,
                     double* out) {
  const Index n = points.size();
  sample_slopes(points);
  if (2 * Index(sample_.size()) < n) return false;
  const Resolution resolution(points);
  const double per_pair = double(sample_.size()) / double(count), slack = 2 / per_pair;
  const auto cut_at = [&](double place, double side) {
    const double slope = sample_[Index(std::clamp(place, 0.0, double(sample_.size() - 1)))];
    return slope + 3 * side * resolution.at(slope);
  };

  // A cut a little under the lowest rank: guessed from the sample, and corrected by exact counts.
  double place = (double(ranks.front()) - 2 * slack) * per_pair, low;
  Index below;
  for (int tries = 1;; ++tries) {
    order_by(points, low = cut_at(place, -1));
    below = count_inversions();
    const auto short_by = double(ranks.front() - below);
    if (short_by >= 0 && (short_by < 6 * slack || tries > 2)) break;
    if (tries == 6) return false;
    place += (short_by - (tries + 1) * slack) * per_pair;
  }

  items_.assign(1, {-kInf, points.time[0], points.value[0]});
  for (const int i : order_) items_.push_back({0, points.time[i], points.value[i]});
  listed_count_ = 0;
  const Index most = std::min(2 * (ranks.back() - below) + Index(40 * slack), 150 * n);
  double high = low;
  for (int tries = 0; below + listed_count_ <= ranks.back(); ++tries) {
    place += (double(ranks.back() - below - listed_count_) + slack) * per_pair;
    const double next = cut_at(place, 1);
    if (tries == 8) return false;
    if (next > high + 2 * resolution.at(next) && !list_up_to(high = next, most)) return false;
  }
  std::vector<Index> within(ranks.begin(), ranks.end());
  for (Index& rank : within) rank -= below;
  select_ranks(listed_.data(), listed_count_, within, out);
  return out[0] > low + resolution.at(low) && out[ranks.size() - 1] < high - resolution.at(high);
}

}  // namespace hc::HC_LEVEL
