// Selection among the slopes of many points, without listing them (Matousek 1991). The order of the
// points by value - s time changes by one inversion each time s passes a slope, so a merge sort
// counts the slopes between two values of s, and can sample them as it goes.
#include <algorithm>
#include <cmath>

#include "batch/threads.hpp"
#include "simd/partition.hpp"
#include "simd/vec.hpp"
#include "trend/pairs.hpp"

namespace hc::HC_LEVEL {
namespace {

struct Item {
  double key;
  Index point;
};
using Order = std::vector<Item>;

class Sorter {
 public:
  explicit Sorter(const Scatter& points) : points_(points), spare_(points.size()) {}

  Order by_time() const {
    Order order(points_.size());
    for (Index i = 0; i < points_.size(); ++i) order[i].point = i;
    return order;
  }

  void set_keys(Order& order, double slope) const {
    const double time0 = points_.time[0], value0 = points_.value[0];
    for (Item& item : order) {
      const double time = points_.time[item.point] - time0;
      item.key = slope == kInf ? -time : (points_.value[item.point] - value0) - slope * time;
    }
  }

  // Sorts by key and counts the inversions. With a stride, keeps the slope of one in so many.
  Index sort(Order& order, Index stride = 0, Numbers* sample = nullptr) {
    Index inversions = 0, next = stride > 0 ? stride / 2 : std::numeric_limits<Index>::max();
    points_.for_each_season([&](Index begin, Index end) {
      Item *from = order.data(), *to = spare_.data();
      for (Index width = 1; width < end - begin; width *= 2, std::swap(from, to)) {
        allow_interrupt();
        for (Index start = begin; start < end; start += 2 * width) {
          const Index middle = std::min(start + width, end), stop = std::min(middle + width, end);
          Index left = start, right = middle, out = start;
          while (left < middle && right < stop) {
            const bool inverted = from[right].key < from[left].key;
            inversions += inverted ? middle - left : 0;
            for (; next < inversions; next += stride)
              sample->push_back(slope(from[middle - (inversions - next)], from[right]));
            to[out++] = from[inverted ? right : left];
            right += inverted, left += !inverted;
          }
          std::copy(from + right, from + stop, std::copy(from + left, from + middle, to + out));
        }
      }
      if (from != order.data()) std::copy(from + begin, from + end, order.begin() + begin);
    });
    return inversions;
  }

 private:
  double slope(const Item& a, const Item& b) const {
    const double run = points_.time[b.point] - points_.time[a.point];
    return run == 0 ? 0 : (points_.value[b.point] - points_.value[a.point]) / run;
  }

  const Scatter& points_;
  Order spare_;
};

// Slopes closer than this to s may be put on either side of it by the rounding of the keys.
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
    of_values *= 1e-15 / least_step, of_times *= 1e-15 / least_step;
  }
  double at(double slope) const { return of_values + of_times * std::abs(slope); }
};

}  // namespace

Index count_falling(const Scatter& points, double sign) {
  Sorter sorter(points);
  Order order = sorter.by_time();
  for (Item& item : order) item.key = sign * points.value[item.point];
  // Points at one time must not count, whichever way their values are taken.
  points.for_each_season([&](Index begin, Index end) {
    for (Index i = begin, next = begin; sign < 0 && i < end; i = next) {
      while (next < end && points.time[next] == points.time[i]) ++next;
      std::reverse(order.begin() + i, order.begin() + next);
    }
  });
  return sorter.sort(order);
}

void select_by_inversions(const Scatter& points, Index count, std::span<const Index> ranks,
                          double* out) {
  Sorter sorter(points);
  const Resolution resolution(points);
  const Index n = points.size();
  Order order, trial;  // `order` is that at `low`
  Numbers sample;
  Index below = 0, inside = 0;
  bool listed = false;
  for (std::size_t k = 0; k < ranks.size(); ++k) {
    const Index rank = ranks[k];
    double high = kInf, low = -kInf;
    if (!listed || rank >= below + inside)
      order = sorter.by_time(), below = 0, inside = count, listed = false;
    // Moves an end of the bracket to `cut`, whichever keeps the rank inside.
    const auto narrow = [&](double cut) {
      if (!(cut > low && cut < high)) return;
      sorter.set_keys(trial = order, cut);
      const Index passed = sorter.sort(trial);
      if (rank < below + passed) return void((high = cut, inside = passed));
      order.swap(trial), low = cut, below += passed, inside -= passed;
    };
    for (int round = 0;; ++round) {
      if (!listed) {
        listed = inside <= 12 * n;
        sample.clear();
        sorter.set_keys(trial = order, high);
        sorter.sort(trial, listed ? 1 : (inside / n) | 1, &sample);
      }
      if (sample.empty()) sample.push_back(0.5 * (low + high));
      const auto ranked = [&](double place) {
        const Index at[] = {Index(std::clamp(place, 0.0, double(sample.size() - 1)))};
        double value;
        select_ranks(sample.data(), Index(sample.size()), at, &value);
        return value;
      };
      const double place = listed ? double(rank - below)
                                  : double(rank - below) / double(inside) * double(sample.size());
      out[k] = ranked(place);
      if (listed || high - low <= 4 * resolution.at(out[k]) || round == 100) break;
      const double margin = 2 * std::sqrt(double(sample.size())), from = ranked(place - margin),
                   to = ranked(place + margin);
      const Index before = inside;
      narrow(from - resolution.at(from));
      narrow(to + resolution.at(to));
      // Many equal slopes stall that, and are then fenced off.
      if (2 * inside > before)
        narrow(out[k] - resolution.at(out[k])), narrow(out[k] + resolution.at(out[k]));
    }
  }
}

}  // namespace hc::HC_LEVEL
