#include "bayes/draws.hpp"

#include "math/incomplete_gamma.hpp"
#include "math/random.hpp"
#include "simd/elementary.hpp"
#include "simd/sort.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr Index kBlock = 16;  // counts are multiples of the widest row, and so alike at every level
constexpr Index kRowsAtOnce = 16;
constexpr Index kPilotDraws = 192;
constexpr int kMostPilots = 8, kMostAttempts = 4;
constexpr double kGoodShare = 0.5;  // of a pilot's draws that are effective
constexpr double kPoorShare = 0.4, kMoreIfAwkward = 5;
constexpr double kMostPerEffective = 100;  // beyond this the weights are too uneven to trust

}  // namespace

void Draws::extend(const PosteriorDensity& density, const Proposal& proposal, Index draws) {
  const Index wanted = (std::min(draws, kMostDraws) + kBlock - 1) / kBlock * kBlock / kLanes;
  const Index old_rows = std::ssize(rows_);
  // Each stage takes a few rows in turn, whose long chains of operations can then overlap.
  for (Index first = old_rows; first < wanted; first += kRowsAtOnce) {
    if (first / kRowsAtOnce % 8 == 7) allow_interrupt();
    rows_.resize(std::min(first + kRowsAtOnce, wanted));
    const std::span<DrawRow> rows(rows_.begin() + first, rows_.end());
    for (Index i = 0; i < std::ssize(rows); ++i)
      proposal.draw(base_.row(first + i, seed_), rows[i].point);
    for (DrawRow& row : rows) row.proposed = proposal.density(row.point);
    for (DrawRow& row : rows) row.log_posterior = density.log_prior(row.point, row.parameters);
    for (DrawRow& row : rows) {
      row.log_posterior += density.log_likelihood(row.parameters, true);
      row.log_posterior = select(row.log_posterior < kInf, row.log_posterior, -kInf);
      density.restore(row.parameters);
    }
  }
  weigh(old_rows);
}

// The first draws set the unit of the weights, and later ones keep it.
void Draws::weigh(Index first_row) {
  if (first_row == 0) {
    Vec highest = -kInf;
    for (const DrawRow& row : rows_) highest = max(highest, row.log_posterior);
    log_unit_ = lane_max(highest), total_ = squares_ = 0;
  }
  Vec total = 0.0, squares = 0.0;
  for (DrawRow& row : std::span(rows_).subspan(first_row)) {
    const Vec excess = row.log_posterior - log_unit_;
    row.weight = select(excess > -100.0, inlined::exp(excess) / row.proposed, 0.0);
    total += row.weight, squares += square(row.weight);
  }
  total_ += lane_sum(total), squares_ += lane_sum(squares);
}

Proposal Draws::find_and_take(const PosteriorDensity& density, const PosteriorModel& model) {
  seed_ = model.seed;
  Proposal proposal(density);
  for (int pilot = 1; pilot <= kMostPilots && !proposal.empty(); ++pilot) {
    rows_.clear();
    extend(density, proposal, pilot * proposal.components() * kPilotDraws);
    proposal.adapt(rows_);
    if (effective() > kGoodShare * double(count())) break;
    if (pilot > 1 && pilot < kMostPilots - 1 && !proposal.empty()) proposal.reinforce(rows_);
  }
  // The real draws are far more, and may come upon a part of the posterior that the trials missed.
  for (int attempt = 1; attempt <= kMostAttempts && !proposal.empty(); ++attempt) {
    take(density, proposal, model);
    if (attempt == kMostAttempts || effective() > kPoorShare * double(count())) break;
    proposal.adapt(rows_);
    if (!proposal.empty()) proposal.reinforce(rows_);
  }
  if (proposal.empty()) total_ = 0;
  return proposal;
}

void Draws::take(const PosteriorDensity& density, const Proposal& proposal,
                 const PosteriorModel& model) {
  total_ = 0;
  if (proposal.empty()) return;
  family_ = &density.family, seed_ = model.seed;
  const double least = model.least_effective;
  const Index most = std::min(Index(kMostPerEffective * least), kMostDraws);
  rows_.clear();
  extend(density, proposal, model.least_draws);
  // A rare level may rest on a small part of such a posterior, which then needs its own draws.
  const bool is_awkward = effective() < kPoorShare * double(count());
  const double goal = is_awkward ? kMoreIfAwkward * least : least;
  while (effective() < goal && count() < most) {
    const double more = std::min(1.005 * goal / effective(), 2.0);
    extend(density, proposal, std::min(Index(more * double(count())) + 1, most));
  }
  rates_.clear();
  if (model.with_rate) draw_rates(density.count);
}

// With a prior that is flat in its logarithm, a Poisson rate has a gamma posterior of its own.
void Draws::draw_rates(double peaks) {
  const IncompleteGamma gamma(peaks);
  for (Index number = 0; number < std::ssize(rows_); ++number) {
    const Vec below = base_.row(number, seed_).for_rate;
    rates_.push_back(gamma.quantile({below, 1.0 - below}).x / peaks);
  }
}

Vec Draws::evaluate(Index row, Quantity quantity) const {
  if (row % 256 == 255) allow_interrupt();
  return quantity({*family_, rows_[row].parameters}, rates_.empty() ? 1.0 : rates_[row]);
}

double Draws::mean(Quantity quantity) const {
  Vec sum = 0.0;
  for (Index row = 0; row < std::ssize(rows_); ++row)
    sum += product_or_zero(rows_[row].weight, evaluate(row, quantity));
  return lane_sum(sum) / total_;
}

// Each draw's number goes in the last bits of its value, so that a plain sort carries it along.
// A draw stands at the middle of its weight, and quantiles are interpolated between draws.
void Draws::quantiles(Quantity quantity, std::span<const double> shares, double* out) {
  constexpr std::uint64_t kNumberBits = kMostDraws - 1;
  values_.resize(count()), weights_.resize(count());
  for (Index row = 0; row < std::ssize(rows_); ++row) {
    evaluate(row, quantity).store(&values_[row * kLanes]);
    rows_[row].weight.store(&weights_[row * kLanes]);
  }
  std::fill_n(out, shares.size(), kNaN);
  const double origin = values_[std::ranges::max_element(weights_) - weights_.begin()];
  keys_.clear();
  for (std::uint64_t draw = 0; draw < values_.size(); ++draw) {
    if (weights_[draw] == 0) continue;
    if (std::isnan(values_[draw])) return;
    const double key =
        std::clamp(values_[draw] - (std::isfinite(origin) ? origin : 0), -1e308, 1e308);
    keys_.push_back(
        std::bit_cast<double>((std::bit_cast<std::uint64_t>(key) & ~kNumberBits) | draw));
  }
  sort_values(keys_.data(), std::ssize(keys_));

  std::size_t found = 0;
  double passed = 0, last_place = -kInf, last_value = kNaN;
  for (const double key : keys_) {
    const auto draw = std::bit_cast<std::uint64_t>(key) & kNumberBits;
    const double place = passed + 0.5 * weights_[draw], value = values_[draw];
    for (; found < shares.size() && shares[found] * total_ <= place; ++found) {
      const double back = (place - shares[found] * total_) / (place - last_place);
      const bool has_steps = !std::isfinite(value - last_value);
      out[found] = has_steps ? value : value - back * (value - last_value);
    }
    if (found == shares.size()) return;
    passed += weights_[draw], last_place = place, last_value = value;
  }
  std::fill(out + found, out + shares.size(), last_value);
}

std::vector<Index> Draws::resample(Index size, std::uint64_t seed) const {
  const RandomStream random(seed, 1);
  std::vector<Index> chosen;
  double passed = 0;
  Index last = 0;
  for (Index draw = 0; draw < count(); ++draw) {
    const double weight = Lanes(rows_[draw / kLanes].weight)[draw % kLanes];
    if (weight > 0) last = draw;
    passed += weight * double(size) / total_;
    while (double(chosen.size()) + random.uniform(0) < passed) chosen.push_back(draw);
  }
  chosen.resize(size, last);  // rounding may leave one too many or too few
  for (Index i = size - 1; i > 0; --i)
    std::swap(chosen[i], chosen[std::min(i, Index(random.uniform(i) * double(i + 1)))]);
  return chosen;
}

double Draws::value_of(Index draw, Quantity quantity) const {
  return Lanes(evaluate(draw / kLanes, quantity))[draw % kLanes];
}

}  // namespace hc::HC_LEVEL
