// Many samples like one series, made and fitted a tile at a time and never stored.
#pragma once

#include "batch/scratch.hpp"
#include "estimators/estimate.hpp"
#include "families/distribution.hpp"
#include "intervals/kernels.hpp"
#include "intervals/rounding.hpp"

namespace hc::HC_LEVEL {

// The observations of one series, each with its weight or its censoring bounds if it has them.
struct Observations {
  std::vector<double> values, first, second;

  void read(const Sample& sample, const Companions& companions, int lane);
  int companions() const { return !first.empty() + !second.empty(); }

  void put(Index observation, const Sample& sample, const Companions& with, Index at) const {
    sample.data[at] = values[observation];
    if (with.weights) with.weights[at] = first[observation];
    if (with.low) with.low[at] = first[observation], with.high[at] = second[observation];
  }
};

// Replicates `first` to `first + count - 1`, in the lanes of `sample`, with their fits.
struct Replicates {
  Index first;
  int count;
  Outcome outcome;
  Parameters parameters;
  Sample sorted;  // the values, if they were asked for
};

class Replicator {
 public:
  using Visitor = FunctionRef<void(const Replicates&)>;

  Rounding rounding;  // of the values that `draw` gives

  // An object serves one family and one `Resampling`, by one of `draw` and `resample`.
  // Every series uses the same random numbers, so that its result is the same in any batch.
  void draw(const Task& task, const Distribution& parent, Index n, Resampling resampling,
            bool keep_values, Visitor visit);
  void resample(const Task& task, const Observations& data, Resampling resampling, Visitor visit);

  // Leaves out each observation in turn; of a long series, each of this many groups.
  static constexpr Index kMostJackknifeGroups = 256;
  void jackknife(const Task& task, const Observations& data, Visitor visit);

 private:
  using Fill = FunctionRef<void(Index first, Sample&, const Companions&)>;

  void run(const Task& task, Index n, Index total, int companions, bool keep_values, Fill fill,
           Visitor visit);

  // Fills the sample with sorted uniform numbers, or with quantiles of `reduced` at them.
  void fill_sorted(Index first, Index n, Resampling resampling, const Family* reduced,
                   Sample& sample);

  // Those numbers are the same for every series of one length, and are kept if they are few.
  std::vector<double> kept_;
  Index kept_length_ = 0;
  Scratch scratch_;
};

// The task with one lane's fixed values in every lane.
Task task_of_lane(const Task& task, int lane);

}  // namespace hc::HC_LEVEL
