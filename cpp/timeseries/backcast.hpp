// The exact likelihood as a regression on the values that were not seen: the q before the record,
// and its gaps. A step costs a few operations for each term of the model, where a step of the
// Kalman filter costs the square of the longest lag.
//
// Put q unknown values before the differenced series, and call the whole w. Divided by the moving
// average from a start of zeros, with a Jacobian of 1, it is a stationary autoregression y. The
// inverse covariance of that is explicit (Gohberg and Semencul):
//
//   y' inverse(G) y = |a|^2 - |r|^2,
//
// where the shocks a are ar(B) y from a start of zeros, and the "head" r is the first p values of
// y filtered by ar's coefficients in reverse. Both are linear in the unknowns c, so the form is
// s + 2 b'c + c'M c. Integrating c out leaves the squares s - b' inverse(M) b, and the determinant
// |M| |G|.
#pragma once

#include <optional>

#include "batch/scratch.hpp"
#include "timeseries/kalman.hpp"
#include "timeseries/lag_filters.hpp"

namespace hc::HC_LEVEL {

class Backcast {
 public:
  Backcast(const Record& record, const ArimaOrder& order, const Start& start);

  // Nothing where the Kalman filter would be faster, or keep more digits.
  std::optional<Sums> sums(const Process& process, const Vec* slopes);

 private:
  // Unknowns at successive times, whose effects are therefore shifts of one another.
  struct Run {
    Index time;
    int first, count;  // among the unknowns
    bool gap;          // so it enters through the differencing
  };

  bool find_runs(const Record& record, const Start& start);
  bool is_faster_than_filter(const ArimaOrder& order) const;

  // These set s, b and M.
  void expand_short(const Process& process, const Vec* slopes, bool with_unknowns);
  void expand_series(const Process& process, const Vec* slopes);
  void expand_unknowns(const Process& process);
  void subtract_head_of_series(const Process& process, const Vec* slopes);
  void complete_matrix();

  void load_series(const Process& process, const Vec* slopes, Vec* x, Index count) const;
  void multiply_by_effects(const Process& process, Vec* shocks, Vec* products) const;
  void turn_into_head(const Process& process, Vec* head);
  void find_heads_of_runs(const Process& process);
  Vec head_product(const Run& run, int shift, const Vec* head);
  Vec* head_of(const Run& run) { return heads_.data() + (&run - runs_.data()) * p_; }

  // L D L' of M. False if that has lost too many digits.
  bool factorise(LogProduct& determinant);
  Vec explained_squares();
  void improve_guesses();
  void multiply_by_ar_determinant(const Process& process, LogProduct& determinant);

  // M is symmetric, and each column is kept from the top.
  Vec* column(int j) { return matrix_.data() + std::size_t(j) * unknowns_; }

  int p_, q_, unknowns_ = 0;
  Lags ar_lags_, ma_lags_;
  bool mean_, usable_ = false, short_ = false;
  Index length_ = 0;  // of w
  std::vector<Run> runs_;
  Numbers values_;  // differenced, with each gap at the value before it
  std::vector<Numbers> regressors_;

  Vec squares_;
  Vecs guesses_, linear_, matrix_, inverse_pivots_, diagonal_;
  Vecs last_shocks_;  // of each unknown's effect
  Vecs heads_;        // of the first unknown of each run, and then of the series
  Vecs partials_;
  Scratch scratch_;
  Vec* work_ = nullptr;  // `length_` values, with zeros on both sides
};

}  // namespace hc::HC_LEVEL
