#include "bayes/density.hpp"

#include <map>
#include <numeric>

#include "estimators/inputs.hpp"
#include "families/shared.hpp"
#include "simd/sort.hpp"

namespace hc::HC_LEVEL {
namespace {

// In a longer record a value may lie nearer to a bound than single precision can tell.
constexpr std::size_t kLongestRough = 1000;

double longest_run(const std::vector<double>& sorted) {
  double longest = 0, run = 0;
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    run = i > 0 && sorted[i] == sorted[i - 1] ? run + 1 : 1;
    longest = std::max(longest, run);
  }
  return longest;
}

}  // namespace

PosteriorDensity::PosteriorDensity(Tile& tile, const PosteriorModel& model)
    : family(find_family(model.options.model.family)), held_(family) {
  const auto read = [&](const Field& field) { return first_lane(tile.read(field)); };
  const PriorFields& prior = model.prior;
  prior_ = {read(prior.low),   read(prior.high), read(prior.a),  read(prior.b),
            read(prior.power), read(prior.mean), read(prior.std)};
  const Task task(Model(family, false), model.options,
                  [&](std::size_t k) { return tile.read(model.inputs.held[k]); });
  const Companions companions = read_companions(tile, model.inputs);
  if (companions.low) {
    measured = measured_part(tile, companions);
    fill_censored(family, tile, companions);
  }
  screen(task, tile);
  extent = {tile.min, tile.max};
  bool is_given = !std::isnan(prior_.a + prior_.b + prior_.low + prior_.mean + prior_.std);
  for (const Field& field : model.inputs.held) is_given &= !std::isnan(read(field));
  if (!tile.outcome.require(is_given && !std::isnan(prior_.high), Status::kNoSolution)) return;

  const Prepared prepared = prepare(task, tile, companions);
  held_ = prepared.task.held, units_ = prepared.units;
  has_free_shape = family.shapes > 0 && !held_.has(kShape + family.shapes - 1);
  size = !held_.has(kLoc) + !held_.has(kScale) + has_free_shape;
  gather(tile, prepared);
}

// Sorting makes the draws the same in whatever order the rows came.
void PosteriorDensity::gather(Tile& tile, const Prepared& prepared) {
  const Sample& exact = prepared.censored ? prepared.censored->exact : tile;
  std::copy_if(exact.data, exact.data + exact.places(), std::back_inserter(exact_),
               [](double x) { return x < kInf; });
  sort_values(exact_.data(), std::ssize(exact_));
  std::map<std::pair<double, double>, double> intervals;
  if (const auto& parts = prepared.censored) {
    for (Index i = 0; i < Index(first_lane(parts->low.n)); ++i)
      intervals[{parts->low.data[i], parts->high[i]}] += parts->repeats[i];
  }

  // Measuring from the median keeps the digits of the usual values beside a wild one.
  const bool free_loc = !held_.has(kLoc);
  const double centre = free_loc && !exact_.empty() ? exact_[exact_.size() / 2] : 0;
  units_.origin = fma(units_.scale, centre, units_.origin);
  for (double& x : exact_) x -= centre;
  if (!exact_.empty()) low_end_ = exact_.front(), high_end_ = exact_.back();
  double located = count = double(exact_.size());
  for (const auto& [ends, repeats] : intervals) {
    censored_.push_back({ends.first - centre, ends.second - centre, repeats});
    low_end_ = std::min(low_end_, censored_.back().high);
    high_end_ = std::max(high_end_, censored_.back().low);
    count += repeats;
    located += std::isfinite(ends.second - ends.first) ? repeats : 0;
  }
  for (const double x : exact_) spread_rows_.insert(spread_rows_.end(), kLanes, x);

  // Without these the posterior has no finite integral. Open intervals leave the scale unbounded
  // above, and a large heap of equal values lets it shrink to nothing under a heavy tail.
  tile.outcome.require(located >= std::min(size, 2), Status::kTooFew);
  if (family.discrete) return;
  tile.outcome.require(low_end_ < high_end_, Status::kConstant);
  heaped_share = longest_run(exact_) / count;
  tile.outcome.require(!has_free_shape || !collapses_on_heap(), Status::kNoSolution);
}

// As the scale shrinks about k equal values at an end of the record, they gain scale^-k and the
// location loses one power. The rest, in a tail of weight w, lose only (n - k) / w powers.
bool PosteriorDensity::collapses_on_heap() const {
  if (!family.bent_from || !family.tail_weight) return false;
  const auto collapses = [&](double end, Vec shape) {
    const bool free_loc = !held_.has(kLoc);
    const auto heap =
        double(std::ranges::count(exact_, free_loc ? end : first_lane(held_.values.loc)));
    const double weight = first_lane(family.tail_weight(1.0, &shape));
    return heap > free_loc && (heap - free_loc) * weight >= count - heap;
  };
  return (prior_.high > 0 && collapses(low_end_, prior_.high)) ||
         (prior_.low < 0 && collapses(high_end_, prior_.low));
}

// Returns the log of the prior, times the slope of the shape in its variable.
Vec PosteriorDensity::set_shape(Vec variable, Parameters& parameters) const {
  Vec& shape = parameters.shape[family.shapes - 1];
  Vec value = prior_.a * variable;
  if (prior_.high < kInf) {  // the variable is the logit of the place in the range
    const Vec small = inlined::exp(-abs(variable)),
              place = select(variable > 0.0, 1.0, small) / (1.0 + small);
    shape = fma(place, prior_.high - prior_.low, prior_.low);
    value -= (prior_.a + prior_.b) * (max(variable, 0.0) + inlined::log(1.0 + small));
  } else {
    shape = prior_.low + exp(variable);
  }
  if (prior_.power != 0) value -= prior_.power * log(shape);
  return value - 0.5 * square((shape - prior_.mean) / prior_.std);
}

// The reduced variable is y, where z = (e^(bend y) - 1) / bend has the family's bound.
Vec PosteriorDensity::bend(const Parameters& parameters) const {
  if (family.bent_from) return parameters.shape[0];
  const Interval support = family.support(parameters.shape);
  return -1.0 / select(isfinite(support.low), support.low, support.high);
}

// A Weibull has its bound at 0 instead: z = e^(y / shape).
Vec PosteriorDensity::reduced(Vec z, const Parameters& parameters) const {
  return family.link == Link::kLog ? parameters.shape[0] * log(z) : log1p_over(z, bend(parameters));
}

// The variables are y at the low end, and the log of its rise to the high end. Returns the log of
// the Jacobian: scale / (rise of z), times the slope of z at each end, times the rise of y.
Vec PosteriorDensity::set_loc_and_scale(const Vec* point, Parameters& parameters) const {
  const bool from_zero = family.link == Link::kLog;
  const Vec rate = from_zero ? 1.0 / parameters.shape[0] : bend(parameters);
  const Vec y = point[0], rise = inlined::exp(point[1]);
  const Vec unit = from_zero ? rate : 1.0, stretched = expm1_over(rise, rate);
  const Vec z = from_zero ? exp(rate * y) : expm1_over(y, rate);
  const Vec slope = from_zero ? z : fma(rate, z, 1.0);
  parameters.scale = (high_end_ - low_end_) / (unit * slope * stretched);
  parameters.loc = low_end_ - parameters.scale * z;
  return rate * rise + point[1] - 2.0 * inlined::log(stretched);
}

// With a known lower bound, the variable is the log of y at the high end if the family can have an
// upper bound, and otherwise the log of the mean.
Vec PosteriorDensity::set_scale(Vec variable, Parameters& parameters) const {
  if (!family.bent_from) {
    parameters.scale = exp(variable) / family.lmoments(parameters.shape).l1;
    return 0.0;
  }
  const Vec y = exp(variable), z = expm1_over(y, parameters.shape[0]);
  parameters.scale = (high_end_ - parameters.loc) / z;
  return parameters.shape[0] * y + variable - log(z);
}

Vec PosteriorDensity::of_exact_values(const Parameters& parameters, bool roughly) const {
  if (roughly && family.rough_values && exact_.size() <= kLongestRough)
    return family.rough_values(exact_, parameters.loc, parameters.scale, parameters.shape);
  const Vec point[] = {parameters.loc, log(parameters.scale), parameters.shape[0],
                       parameters.shape[1]};
  const Index rows = std::ssize(exact_);
  const Sample in_every_lane{.data = spread_rows_.data(),
                             .rows = rows,
                             .full_rows = rows,
                             .along = false,
                             .in_order = false,
                             .sorted = true,
                             .n = double(rows),
                             .min = low_end_,
                             .max = high_end_,
                             .outcome = {}};
  Expansion expansion;
  family.likelihood(in_every_lane, point, expansion);
  return expansion.value;
}

Vec PosteriorDensity::of_censored_values(const Parameters& parameters) const {
  const auto tails_at = [&](double x) {
    if (std::isinf(x)) return x < 0 ? Tails{0.0, 1.0} : Tails{1.0, 0.0};
    return family.tails((x - parameters.loc) / parameters.scale, parameters.shape);
  };
  Vec sum = 0.0;
  for (const auto& [low, high, repeats] : censored_) {
    // An interval of counts includes its ends.
    const Tails from = tails_at(family.discrete ? std::ceil(low) - 1 : low), to = tails_at(high);
    sum += repeats * log(select(from.below > 0.5, from.above - to.above, to.below - from.below));
  }
  return sum;
}

Vec PosteriorDensity::log_prior(const Vec* point, Parameters& parameters) const {
  parameters = held_.values;
  Vec value = has_free_shape ? set_shape(point[size - 1], parameters) : 0.0;
  if (!held_.has(kLoc)) {
    value += set_loc_and_scale(point, parameters);
  } else if (!held_.has(kScale)) {
    value += set_scale(point[0], parameters);
  }
  return value;
}

Vec PosteriorDensity::log_likelihood(const Parameters& parameters, bool roughly) const {
  return of_exact_values(parameters, roughly) + of_censored_values(parameters);
}

Vec PosteriorDensity::log_density(const Vec* point) const {
  Parameters parameters;
  const Vec prior = log_prior(point, parameters), value = prior + log_likelihood(parameters, false);
  return select(value < kInf, value, -kInf);
}

Numbers PosteriorDensity::start(double shift) const {
  const double sum = std::accumulate(exact_.begin(), exact_.end(), 0.0);
  const double typical = exact_.empty() ? high_end_ : sum / double(exact_.size());
  Numbers point(size);
  Parameters parameters = held_.values;
  if (has_free_shape) {
    const double place = place_in_range(prior_.mean);
    double variable = prior_.high < kInf ? std::log(std::max(prior_.a, 1.0) / prior_.b) : 0;
    if (prior_.std < kInf)
      variable = std::log(prior_.high < kInf ? place / (1 - place) : prior_.mean - prior_.low);
    if (family.discrete && prior_.high == kInf) variable = std::log(typical + 0.5);
    set_shape(point.back() = variable + shift, parameters);
  }
  // Each end of the record is put at its plotting position.
  const auto at_end = [&](bool upper) {
    const Vec z = family.quantile(tails_of(0.6 / (count + 0.2), upper), parameters.shape);
    return first_lane(reduced(z, parameters));
  };
  if (!held_.has(kLoc)) {
    point[0] = at_end(false);
    point[1] = std::log(at_end(true) - point[0]);
  } else if (!held_.has(kScale)) {
    point[0] = std::log(family.bent_from ? at_end(true) : typical);
  }
  return point;
}

void PosteriorDensity::restore(Parameters& parameters) const {
  parameters.loc = fma(units_.scale, parameters.loc, units_.origin);
  parameters.scale *= units_.scale;
}

bool PosteriorDensity::has_crowded_end() const {
  if (exact_.empty()) return false;
  const std::size_t last = exact_.size() - 1, sixth = last / 6, quarter = last / 4;
  const double narrow = 0.2 * (exact_[last - quarter] - exact_[quarter]);
  return exact_[sixth] - exact_[0] < narrow || exact_[last] - exact_[last - sixth] < narrow;
}

double PosteriorDensity::place_in_range(double shape) const {
  return prior_.high < kInf ? (shape - prior_.low) / (prior_.high - prior_.low) : kNaN;
}

}  // namespace hc::HC_LEVEL
