// Profile limits of what depends on several climates: the level for a design life, and the change
// in an event from one climate to another.
#include "families/shared.hpp"
#include "frequency/design.hpp"
#include "intervals/extreme.hpp"
#include "intervals/region.hpp"
#include "math/roots.hpp"

namespace hc::HC_LEVEL {
namespace {

// A ratio of chances beyond e to this power counts as infinite.
constexpr double kLargestLogRatio = 40;
constexpr double kNoRoom = 0.02;

// The fitted model of a tile, and its standardised distribution in each of some climates.
class Scenarios {
 public:
  Scenarios(Tile& tile, const CovariateModel& model, const Climates& climates, bool upper)
      : design(tile, model), upper_(upper), slopes_(model.slopes()) {
    Vec fitted[kMostVariables];
    for (int c = 0; c < design.coefficients(); ++c)
      fitted[c] = tile.read(climates.coefficients.at(c));
    start = design.with_origin_at_centre(fitted);
    const Index count = std::ssize(climates.thresholds);
    for (Index i = 0; i < count; ++i) {
      offsets_.push_back(tile.read(climates.thresholds[i]) / design.units.scale);
      for (int k = 0; k < slopes_; ++k)
        covariates_.push_back(tile.read(climates.at.at(k * count + i)));
    }
  }

  Design design;
  Point start;

  Index count() const { return std::ssize(offsets_); }

  Parameters at(const Point& point, Index climate) const {
    Parameters own = design.at(point, covariates_.data() + climate * slopes_);
    own.loc += offsets_[climate];
    return own;
  }

  // Here `above` is the chance of passing the level, in whichever tail is meant.
  Tails passing(const Parameters& own, Vec level) const {
    const Tails p = design.family.tails((level - own.loc) / own.scale, own.shape);
    return upper_ ? p : swapped(p);
  }
  Vec level(const Parameters& own, Tails p) const {
    return fma(own.scale, design.family.quantile(upper_ ? p : swapped(p), own.shape), own.loc);
  }
  double outwards() const { return upper_ ? 1 : -1; }

 private:
  bool upper_;
  int slopes_;
  std::vector<Vec> covariates_, offsets_;
};

// The level at which the years' hazards add up to the total. A hazard is the chance of passing, or
// minus the log of its complement. The level lies among those at which each year has an even share.
Vec level_for_life(const Scenarios& years, const Point& point, Vec total, bool adds_chances) {
  const Vec each = total / double(years.count());
  const Tails even =
      adds_chances ? tails_of(select(each < 1.0, each, kNaN), true) : tails_from_log_below(-each);
  std::vector<Parameters> yearly;
  Vec least = kInf, largest = -kInf, sum = 0.0;
  for (Index i = 0; i < years.count(); ++i) {
    const Vec own = years.level(yearly.emplace_back(years.at(point, i)), even);
    least = min(least, own), largest = max(largest, own), sum += own;
  }
  const Vec middle = sum / double(years.count()), width = (largest - least) + yearly[0].scale;
  const auto excess = [&](Vec place) {
    Vec hazard = 0.0;
    for (const Parameters& own : yearly) {
      const Tails p = years.passing(own, fma(place, width, middle));
      hazard += adds_chances ? p.above : -log_below(p);
    }
    return years.outwards() * log(total / hazard);
  };
  return fma(find_root(excess, 0.0 * middle, -1.0, 1.0), width, middle);
}

// An event, in its own climate (0) and in another (1).
struct Event {
  const Scenarios& climates;
  Vec value;

  Vec chance(const Point& point, Index climate) const {
    return climates.passing(climates.at(point, climate), value).above;
  }
  Vec log_ratio(const Point& point) const { return log(chance(point, 0)) - log(chance(point, 1)); }

  // The level that is as rare in the other climate.
  Vec counterpart(const Point& point) const {
    const Parameters own = climates.at(point, 0), other = climates.at(point, 1);
    if (climates.design.has_slope_of(kShape))
      return climates.level(other, climates.passing(own, value));
    return fma(other.scale, (value - own.loc) / own.scale, other.loc);
  }

  // This is negative where the event lies beyond a bound of the climate.
  Vec room(const Point& point, Index climate) const {
    const Parameters own = climates.at(point, climate);
    return fma(climates.design.bend(own.shape[0]), (value - own.loc) / own.scale, 1.0);
  }

  // This is positive exactly where the log ratio is under the bound, and is finite and smooth even
  // where the ratio is infinite. A chance is carried from one climate to the other.
  Vec margin(const Point& point, Vec bound, Mask from_own) const {
    const Parameters own = climates.at(point, 0), other = climates.at(point, 1);
    const auto carried = [&](const Parameters& from, const Parameters& to, Vec log_factor) {
      const Vec chance = climates.passing(from, value).above * exp(log_factor);
      return climates.level(to, tails_of(clamp(chance, 0.0, 1 - 1e-9), true));
    };
    return climates.outwards() * select(from_own, carried(own, other, -bound) - value,
                                        value - carried(other, own, bound));
  }
};

// Dinkelbach's (1967) iteration: take the point of the region where the margin is extreme, and make
// its log ratio the next bound. The first point is that for the bound 0.
Vec ratio_limit(const Event& event, const Terrain& region, Vec goal, double side, Extreme found) {
  const Point top = point_from(region.top.point, region.problem.size);
  const Vec fitted = event.log_ratio(top),
            likelier = max(event.chance(top, 0), event.chance(top, 1));
  Vec bound = 0.0, result = kNaN;
  Mask running = found.value == found.value;
  for (int count = 0; count < 25; ++count) {
    // A point where neither climate can reach the event rules out no ratio.
    Vec next = event.log_ratio(found.point);
    next = select(isnan(next), side * kInf, next);
    next = select(side * next == -kInf, bound - side * 0.25 * kLargestLogRatio, next);
    const Mask endless = abs(next) > kLargestLogRatio, settled = abs(next - bound) < 1e-5;
    result = select(running & (endless | settled), select(endless, next * kInf, next), result);
    running &= !(endless | settled);
    if (!any(running)) break;
    bound = select(running, next, 0.0);
    // Carrying the larger chance down is safest, unless at the fit that climate has next to none.
    const Mask is_turned =
        (select(bound >= 0.0, -fitted, fitted) > 3.0) & (likelier * exp(abs(bound)) < 0.7);
    const Mask from_own = select(is_turned, fitted, bound) >= 0.0;
    const auto margin = [&](const Point& point) { return event.margin(point, bound, from_own); };
    found = extreme_of(margin, region, goal, -side, running);
    running &= found.value == found.value;
  }
  return exp(result);
}

void for_each_region(const Batch& batch, const CovariateModel& model, const Climates& climates,
                     bool upper, bool with_rate,
                     FunctionRef<void(Tile&, const Scenarios&, const Terrain&)> kernel) {
  const Needs needs{.arrangement = Arrangement::kWithGaps, .nanoseconds_per_value = 10'000};
  for_each_tile(batch, needs, [&](Tile& tile) {
    const Scenarios scenarios(tile, model, climates, upper);
    const Design& design = scenarios.design;
    const auto covers_sample = [&](const Point& point) { return design.covers_sample(point); };
    const auto stay = [](Point&) {};
    const Region region({design.family, design.problem(), covers_sample, stay}, scenarios.start,
                        tile.outcome.ok(), with_rate ? std::optional(tile.n) : std::nullopt);
    kernel(tile, scenarios, {region.problem(), region.top(), design.extreme_shapes()});
  });
}

}  // namespace

void design_life_limits(const Batch& batch, const CovariateModel& model, const Climates& climates,
                        const Targets& totals, bool adds_chances, const Profiling& profiling,
                        const Table& table) {
  const auto kernel = [&](Tile& tile, const Scenarios& years, const Terrain& region) {
    const Index count = totals.count();
    for (Index k = 0; k < count; ++k) {
      const Vec total = tile.read(totals.probabilities[k]);
      const auto level = [&](const Point& point) {
        const Vec rate = profiling.with_rate ? exp(point[years.design.size]) : 1.0;
        return level_for_life(years, point, total / rate, adds_chances);
      };
      const Point top = point_from(region.top.point, region.problem.size);
      tile.write(table, count + k, years.design.restored(level(top)));
      for (const int side : {-1, 1}) {
        const Vec goal = root_at_limit(tile, totals, profiling, k, years.design.count(), side);
        const Vec limit = extreme_of(level, region, goal, side, region.top.found).value;
        tile.write(table, (side + 1) * count + k, years.design.restored(limit));
      }
    }
  };
  for_each_region(batch, model, climates, totals.upper, profiling.with_rate, kernel);
}

void attribution_limits(const Batch& batch, const CovariateModel& model, const Climates& climates,
                        const Field& given, const Targets& targets, const Profiling& profiling,
                        const Table& table) {
  const auto kernel = [&](Tile& tile, const Scenarios& two, const Terrain& region) {
    const Event event{two, two.design.standardised(tile.read(given))};
    const auto counterpart = [&](const Point& point) { return event.counterpart(point); };
    const Vec goal = root_at_limit(tile, targets, profiling, 0, two.design.count(), 1);
    for (const int side : {-1, 1}) {
      const Extreme found = extreme_of(counterpart, region, goal, side, region.top.found);
      // The farther out the counterpart lies, the lower is the ratio.
      const double of_ratio = -side * two.outwards();
      Vec level = found.value, ratio = ratio_limit(event, region, goal, of_ratio, found);
      // A path breaks where the event meets a bound. If the region reaches one, no limit is set.
      const Mask lost = region.top.found & (isnan(level) | isnan(ratio));
      if (any(lost)) {
        const auto room = [&](const Point& point) { return event.room(point, of_ratio > 0); };
        const Mask open = lost & (extreme_of(room, region, goal, -1, lost).value < kNoRoom);
        level = select(open & isnan(level), side * kInf, level);
        ratio = select(open & isnan(ratio), of_ratio > 0 ? kInf : 0.0, ratio);
      }
      tile.write(table, side > 0, two.design.restored(level));
      tile.write(table, 2 + (of_ratio > 0), ratio);
    }
  };
  for_each_region(batch, model, climates, targets.upper, false, kernel);
}

}  // namespace hc::HC_LEVEL
