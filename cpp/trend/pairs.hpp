// Statistics of all the pairs of points within each season.
#pragma once

#include <span>

#include "batch/layout.hpp"
#include "math/dense.hpp"

namespace hc::HC_LEVEL {

// Points in order of season, then time, then value.
struct Scatter {
  Numbers time, value;
  std::vector<Index> ends;  // of the seasons

  Index size() const { return ends.empty() ? 0 : ends.back(); }
  template <class Visit>
  void for_each_season(Visit visit) const {
    for (std::size_t s = 0; s < ends.size(); ++s) visit(s == 0 ? 0 : ends[s - 1], ends[s]);
  }
};

// For one season of moderate length. The order of the points by value - s time changes by one
// inversion each time s passes a slope, so an insertion sort lists just the slopes of a band.
class SlopeBand {
 public:
  static constexpr Index kShortest = 200, kLongest = 4096;

  // The pairs whose value falls, and those at different times whose value stays.
  std::pair<Index, Index> count_falling_and_level(const Scatter& points);

  // Finds the slopes of ascending ranks among `count`, or gives up and returns false.
  bool pick(const Scatter& points, Index count, std::span<const Index> ranks, double* out);

 private:
  struct Item {
    double key, time, value;
  };

  void order_by(const Scatter& points, double slope);
  Index count_inversions() const;
  void sample_slopes(const Scatter& points);
  bool list_up_to(double slope, Index most);

  Numbers keys_, sample_, listed_;
  Index listed_count_ = 0;
  std::vector<int> order_;
  std::vector<Item> items_;
};

// Pairs at the same time have no slope, and are left out.
class Slopes {
 public:
  void reset(const Scatter& points, bool keep_slopes);

  Index count = 0, rising = 0, falling = 0;
  double least_run = 0;

  // Finds the slopes of ascending ranks, from 0.
  void pick(std::span<const Index> ranks, double* out);

 private:
  static constexpr Index kMostListed = 200'000;

  void survey_times();
  bool suits_band() const;
  void prepare_list();
  void list_directly(bool keep_slopes);

  const Scatter* points_ = nullptr;
  SlopeBand band_;
  Numbers slopes_, room_;
  bool picked_ = false;  // picking uses up the list
  // The series of a batch mostly share their times, and so all of these.
  Numbers times_, inverse_runs_;
  std::vector<Index> ends_, later_;
};

// In time n log n and linear memory.
Index count_falling(const Scatter& points, double sign);
void select_by_inversions(const Scatter& points, Index count, std::span<const Index> ranks,
                          double* out);

// Ranks from 1, with ties sharing their mean.
Numbers midranks(const Numbers& values);

}  // namespace hc::HC_LEVEL
