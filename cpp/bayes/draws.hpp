// Weighted draws from the posterior of one series, by importance sampling.
#pragma once

#include <span>

#include "bayes/proposal.hpp"
#include "families/distribution.hpp"

namespace hc::HC_LEVEL {

// One thread uses one of these for series after series.
class Draws {
 public:
  // Draws until enough are effective, or until there is no hope of that.
  void take(const PosteriorDensity& density, const Proposal& proposal, const PosteriorModel& model);

  // The same, from a proposal that it first matches to the peaks and to small trials.
  Proposal find_and_take(const PosteriorDensity& density, const PosteriorModel& model);

  Index count() const { return std::ssize(rows_) * kLanes; }
  double effective() const { return total_ * total_ / squares_; }

  // A function of the distribution of a draw, and of its true rate over the counted one.
  using Quantity = FunctionRef<Vec(const Distribution&, Vec rate)>;

  double mean(Quantity quantity) const;

  // The values below which these rising shares of the weight lie.
  void quantiles(Quantity quantity, std::span<const double> shares, double* out);

  // `size` draws of equal weight, in random order, by systematic resampling.
  std::vector<Index> resample(Index size, std::uint64_t seed) const;
  double value_of(Index draw, Quantity quantity) const;

 private:
  void extend(const PosteriorDensity& density, const Proposal& proposal, Index draws);
  void weigh(Index first_row);
  void draw_rates(double peaks);
  Vec evaluate(Index row, Quantity quantity) const;

  const Family* family_ = nullptr;
  std::uint64_t seed_ = 0;
  BasePoints base_;
  std::vector<DrawRow> rows_;
  std::vector<Vec> rates_;
  double log_unit_ = 0, total_ = 0, squares_ = 0;
  std::vector<double> values_, keys_, weights_;
};

}  // namespace hc::HC_LEVEL
