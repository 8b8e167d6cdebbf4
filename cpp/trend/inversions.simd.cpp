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
  double time, value;
};
using Order = std::vector<Item>;

// A slope is judged from the pair's own differences, so that an outlier blurs no other pair.
auto by_slope(double slope) {
  const double weight = slope == kInf ? 0 : 1, rate = slope == kInf ? 1 : slope;
  return [=](const Item& a, const Item& b) {
    return weight * (a.value - b.value) < rate * (a.time - b.time);
  };
}

class Sorter {
 public:
  explicit Sorter(const Scatter& points) : points_(points), spare_(points.size()) {}

  Order by_time() const {
    Order order(points_.size());
    for (Index i = 0; i < points_.size(); ++i) order[i] = {points_.time[i], points_.value[i]};
    return order;
  }

  // Sorts, and counts the inversions. With a stride, keeps the slope of one in so many.
  template <class Before>
  Index sort(Order& order, Before before, Index stride = 0, Numbers* sample = nullptr) {
    Index inversions = 0, next = stride > 0 ? stride / 2 : std::numeric_limits<Index>::max();
    points_.for_each_season([&](Index begin, Index end) {
      Item *from = order.data(), *to = spare_.data();
      for (Index width = 1; width < end - begin; width *= 2, std::swap(from, to)) {
        allow_interrupt();
        for (Index start = begin; start < end; start += 2 * width) {
          const Index middle = std::min(start + width, end), stop = std::min(middle + width, end);
          Index left = start, right = middle, out = start;
          while (left < middle && right < stop) {
            const bool inverted = before(from[right], from[left]);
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
  static double slope(const Item& a, const Item& b) {
    return b.time == a.time ? 0 : (b.value - a.value) / (b.time - a.time);
  }

  const Scatter& points_;
  Order spare_;
};

}  // namespace

Index count_falling(const Scatter& points, double sign) {
  Sorter sorter(points);
  Order order = sorter.by_time();
  for (Item& item : order) item.value *= sign;
  // Points at one time must not count, whichever way their values are taken.
  points.for_each_season([&](Index begin, Index end) {
    for (Index i = begin, next = begin; sign < 0 && i < end; i = next) {
      while (next < end && points.time[next] == points.time[i]) ++next;
      std::reverse(order.begin() + i, order.begin() + next);
    }
  });
  return sorter.sort(order, [](const Item& a, const Item& b) { return a.value < b.value; });
}

void select_by_inversions(const Scatter& points, Index count, std::span<const Index> ranks,
                          double* out) {
  Sorter sorter(points);
  const Index n = points.size();
  // Slopes closer than this to s may be put on either side of it by rounding.
  const auto [lowest, highest] =
      std::minmax_element(points.value.begin(), points.value.begin() + n);
  const double least = std::max(1e-100 * std::min(*highest - *lowest, 1.0), 1e-320);
  const auto blur = [=](double slope) { return 1e-15 * std::abs(slope) + least; };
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
      const Index passed = sorter.sort(trial = order, by_slope(cut));
      if (rank < below + passed) return void((high = cut, inside = passed));
      order.swap(trial), low = cut, below += passed, inside -= passed;
    };
    for (int round = 0;; ++round) {
      if (!listed) {
        listed = inside <= 12 * n;
        sample.clear();
        sorter.sort(trial = order, by_slope(high), listed ? 1 : (inside / n) | 1, &sample);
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
      if (listed || high - low <= 4 * blur(out[k]) || round == 100) break;
      const double margin = 2 * std::sqrt(double(sample.size())), from = ranked(place - margin),
                   to = ranked(place + margin);
      const Index before = inside;
      narrow(from - blur(from));
      narrow(to + blur(to));
      // Many equal slopes stall that, and are then fenced off.
      if (2 * inside > before) narrow(out[k] - blur(out[k])), narrow(out[k] + blur(out[k]));
    }
  }
}

}  // namespace hc::HC_LEVEL
