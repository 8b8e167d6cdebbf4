// The duration-dependent GEV, by a likelihood that takes all the maxima to be independent.
#include "batch/driver.hpp"
#include "batch/load.hpp"
#include "families/gev.hpp"
#include "intervals/extreme.hpp"
#include "rainfall/kernels.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr int kSize = kIdfVariables;
using Term = Jet<kSize>;

// A search takes ln scale0, and the roots of theta and tau: at a bound of 0 it then finds an
// ordinary maximum. The information is of ln scale0, theta and tau.
enum class Coordinates { kSearch, kNatural };

Term constant_term(Vec value) {
  Term term;
  term.value = value;
  std::fill_n(term.gradient, kSize, Vec(0.0));
  std::fill_n(term.hessian, Term::kPairs, Vec(0.0));
  return term;
}

Term variable_term(int place, Derivatives own) {
  Term term = constant_term(own.value);
  term.gradient[place] = own.first, term.hessian[packed(place, place)] = own.second;
  return term;
}

Term operator+(Term a, const Term& b) {
  a.value += b.value;
  for (int i = 0; i < kSize; ++i) a.gradient[i] += b.gradient[i];
  for (int i = 0; i < Term::kPairs; ++i) a.hessian[i] += b.hessian[i];
  return a;
}

Term operator*(const Term& a, const Term& b) {
  Term product;
  product.value = a.value * b.value;
  for (int i = 0; i < kSize; ++i) {
    product.gradient[i] = fma(a.gradient[i], b.value, a.value * b.gradient[i]);
    for (int j = 0, at = packed(i, 0); j <= i; ++j, ++at) {
      const Vec crossed = fma(a.gradient[i], b.gradient[j], a.gradient[j] * b.gradient[i]);
      product.hessian[at] = fma(a.hessian[at], b.value, fma(a.value, b.hessian[at], crossed));
    }
  }
  return product;
}

Term log_of(const Term& x) {
  const Vec inverse = 1.0 / x.value;
  return chain<kSize, Vec>({log(x.value), inverse, -inverse * inverse}, x);
}

Term exp_of(const Term& x) {
  const Vec power = exp(x.value);
  return chain<kSize, Vec>({power, power, power}, x);
}

class Curves {
 public:
  // Fails the series that cannot be fitted.
  Curves(Tile& tile, const IdfModel& model);

  Vec unit;  // of the standardised intensities
  Vec count;

  Problem problem() const;
  void operator()(const Vec* point, Expansion& out) const {
    expand(point, Coordinates::kSearch, false, out);
  }
  void expand(const Vec* point, Coordinates coordinates, bool roughly, Expansion& out) const;

  // Straight lines of the log of each duration's mean, and a Gumbel.
  Point start() const;
  Point point_of(const Vec* parameters) const;
  Vec intensity(const Point& point, Vec duration, Vec chance) const;
  void add_outer_scores(const Vec* point, Vec* outer) const;

 private:
  struct Local {
    Term loc, log_scale;
  };
  Local at(double duration, const Vec* point, Coordinates coordinates) const;
  Vec score(const Local& own, const Expansion& in_local, int variable) const;

  const IdfModel& model_;
  const Family& gev_ = find_family("gev");
  Index years_;
  Sample by_year_;
  std::vector<Sample> samples_;  // one a duration, without their gaps
  int size_;
};

Curves::Curves(Tile& tile, const IdfModel& model)
    : model_(model),
      years_(tile.rows / std::ssize(model.durations)),
      size_(1 + (model.flattening     ? kFloor
                 : model.multiscaling ? kEta2
                 : model.offset       ? kTheta
                                      : kEta)) {
  tile.outcome.require(tile.min >= 0.0, Status::kOutOfSupport);
  tile.require_spread();
  count = tile.n;
  unit = tile.standardise(false).scale;
  by_year_ = tile;
  double* room = tile.scratch->values(tile.rows + 1);
  std::transform(tile.data, tile.data + tile.rows * kLanes, room,
                 [](double x) { return x < kInf ? x : kNaN; });
  Vec durations = 0.0, longest = 0.0;
  for (std::size_t d = 0; d < model.durations.size(); ++d) {
    Sample own = tile;
    own.data = room + d * years_ * kLanes, own.rows = own.full_rows = years_;
    survey(own);
    own.pack();
    durations += select(own.n > 0.0, 1.0, 0.0), longest = max(longest, own.n);
    samples_.push_back(own);
  }
  const int needed = 2 + model.offset + model.flattening + (model.multiscaling && model.flattening);
  tile.outcome.require((durations >= needed) & (longest >= 3.0) & (count > size_), Status::kTooFew);
}

Curves::Local Curves::at(double duration, const Vec* point, Coordinates coordinates) const {
  const auto plain = [&](int place) { return variable_term(place, {point[place], 1.0, 0.0}); };
  const auto squared = [&](int place) {
    const Vec root = point[place];
    return variable_term(place, coordinates == Coordinates::kSearch
                                    ? Derivatives{root * root, 2.0 * root, 2.0}
                                    : Derivatives{root * root, 1.0, 0.0});
  };
  Term span = model_.offset ? squared(kTheta) : constant_term(0.0);
  span.value += duration;
  const Term log_span = log_of(span), log_level = plain(kScale0) - plain(kEta) * log_span;
  const Term log_scale = model_.multiscaling ? log_level - plain(kEta2) * log_span : log_level;
  if (!model_.flattening) return {plain(kRatio) * exp_of(log_level), log_scale};
  const Term tau = squared(kFloor);
  return {plain(kRatio) * (exp_of(log_level) + tau), log_of(exp_of(log_scale) + tau)};
}

Vec Curves::score(const Local& own, const Expansion& g, int i) const {
  const Vec sum =
      fma(g.gradient[kLoc], own.loc.gradient[i], g.gradient[kScale] * own.log_scale.gradient[i]);
  return i == kIdfShape ? sum + g.gradient[kShape] : sum;
}

void Curves::expand(const Vec* point, Coordinates coordinates, bool roughly, Expansion& out) const {
  out.value = 0.0;
  std::fill_n(out.gradient, kSize, Vec(0.0));
  std::fill_n(out.hessian, packed(kSize, 0), Vec(0.0));
  for (std::size_t d = 0; d < samples_.size(); ++d) {
    const Local own = at(model_.durations[d], point, coordinates);
    const Vec local[] = {own.loc.value, own.log_scale.value, point[kIdfShape]};
    Expansion g;
    (roughly ? gev_.rough_likelihood : gev_.likelihood)(samples_[d], local, g);
    out.value += g.value;
    for (int i = 0; i < size_; ++i) {
      out.gradient[i] += score(own, g, i);
      // The local Hessian, times the slopes of loc, ln scale and the shape in variable i.
      Vec pulled[3];
      for (int a = 0; a < 3; ++a) {
        pulled[a] = fma(g.hessian[packed_pair(a, kLoc)], own.loc.gradient[i],
                        g.hessian[packed_pair(a, kScale)] * own.log_scale.gradient[i]);
        if (i == kIdfShape) pulled[a] += g.hessian[packed_pair(a, kShape)];
      }
      for (int j = 0, place = packed(i, 0); j <= i; ++j, ++place) {
        out.hessian[place] += pulled[kLoc] * own.loc.gradient[j] +
                              pulled[kScale] * own.log_scale.gradient[j] +
                              g.gradient[kLoc] * own.loc.hessian[place] +
                              g.gradient[kScale] * own.log_scale.hessian[place];
        if (j == kIdfShape) out.hessian[place] += pulled[kShape];
      }
    }
  }
}

Problem Curves::problem() const {
  Problem result{
      .size = size_, .variables = {}, .function = *this, .noise = 1e-13 * count * sqrt(count)};
  result.variables[kScale0] = {.longest_step = 1.0, .low = -60.0, .high = 60.0};
  result.variables[kIdfShape] = gev_.ranges[0];
  result.variables[kEta] = {.longest_step = 0.2, .low = -1.0, .high = 5.0};
  result.variables[kTheta] = {.free = model_.offset};
  result.variables[kEta2] = {.free = model_.multiscaling, .longest_step = 0.2};
  return result;
}

Point Curves::start() const {
  const double theta = model_.offset ? std::min(std::ranges::min(model_.durations), 0.3) : 0;
  Vec total = 0.0, x = 0.0, y = 0.0, xx = 0.0, xy = 0.0, spread = 0.0, least = kInf;
  for (std::size_t d = 0; d < samples_.size(); ++d) {
    const Sample& own = samples_[d];
    const Vec mean = own.sum([](Vec value) { return value; }) / own.n;
    const Vec weight = select(mean > 0.0, own.n, 0.0), usable = select(mean > 0.0, mean, 1.0);
    const double span = std::log(model_.durations[d] + theta);
    total += weight, x += weight * span, xx += weight * span * span;
    y += weight * log(usable), xy += weight * span * log(usable);
    spread += own.sum([&](Vec value) { return abs(value / usable - 1.0); });
    least = min(least, usable);
  }
  // A Gumbel's mean deviation is 0.98 of its scale.
  const Vec slope = (total * xy - x * y) / (total * xx - x * x), variation = spread / total;
  Point point = zero_point();
  point[kRatio] = 1.0 / variation - std::numbers::egamma;
  point[kScale0] = (y - slope * x) / total + log(variation);
  point[kEta] = clamp(-slope, -0.9, 4.0), point[kTheta] = std::sqrt(theta);
  if (model_.flattening) point[kFloor] = sqrt(0.05 * least * variation);
  return point;
}

Point Curves::point_of(const Vec* parameters) const {
  Point point = point_from(parameters, kSize);
  point[kScale0] = log(point[kScale0] / unit);
  point[kTheta] = sqrt(point[kTheta]), point[kFloor] = sqrt(point[kFloor] / unit);
  return point;
}

Vec Curves::intensity(const Point& point, Vec duration, Vec chance) const {
  const Vec log_span = log(duration + square(point[kTheta])), tau = square(point[kFloor]);
  const Vec log_level = point[kScale0] - point[kEta] * log_span;
  const Vec scale = exp(log_level - point[kEta2] * log_span) + tau;
  return fma(scale, gev_.quantile(tails_of(chance, true), &point[kIdfShape]),
             point[kRatio] * (exp(log_level) + tau));
}

void Curves::add_outer_scores(const Vec* point, Vec* outer) const {
  std::vector<std::array<Vec, kSize>> yearly(years_);
  for (auto& each : yearly) each.fill(0.0);
  for (std::size_t d = 0; d < samples_.size(); ++d) {
    const Local own = at(model_.durations[d], point, Coordinates::kNatural);
    const Vec rate = exp(-own.log_scale.value);
    const warp::Density<Vec, gumbel::log_density_derivatives> density(point + kIdfShape);
    for (Index year = 0; year < years_; ++year) {
      const Vec x = by_year_.row(d * years_ + year), z = (x - own.loc.value) * rate;
      const auto stretch = density.first_stage(z);
      const Jet<2> f = density(stretch, density.second_stage(stretch));
      Expansion g;
      g.gradient[kLoc] = select(x < kInf, -rate * f.gradient[0], 0.0);
      g.gradient[kScale] = select(x < kInf, -fma(z, f.gradient[0], 1.0), 0.0);
      g.gradient[kShape] = select(x < kInf, f.gradient[1], 0.0);
      for (int i = 0; i < size_; ++i) yearly[year][i] += score(own, g, i);
    }
  }
  for (const auto& each : yearly) {
    for (int i = 0; i < size_; ++i) {
      for (int j = 0; j <= i; ++j) outer[packed(i, j)] += each[i] * each[j];
    }
  }
}

// Every series lies across the lanes, however long, so that its durations are blocks of rows.
Needs needs_of_curves(const Batch& batch, double nanoseconds) {
  return {.arrangement = Arrangement::kWithGaps,
          .nanoseconds_per_value = nanoseconds,
          .longest_across = batch.length};
}

}  // namespace

void fit_idf(const Batch& batch, const IdfModel& model, const IdfTables& out) {
  for_each_tile(batch, needs_of_curves(batch, 60), [&](Tile& tile) {
    const Curves curves(tile, model);
    const Problem problem = curves.problem();
    const auto rough = [&](const Vec* point, Expansion& at) {
      curves.expand(point, Coordinates::kSearch, true, at);
    };
    const Point start = curves.start();
    Problem first = roughly(problem, rough, curves.count);
    first.most_steps = 40;
    const Summit near = maximise(first, start.data(), tile.outcome.ok());
    Point point = start;
    for (int i = 0; i < problem.size; ++i) point[i] = select(near.found, near.point[i], start[i]);
    const Summit best = maximise(problem, point.data(), tile.outcome.ok());
    tile.outcome.require(best.found, Status::kNoSolution);
    point = point_from(best.point, problem.size);
    for (const int bounded : {kTheta, kFloor})
      point[bounded] = select(abs(point[bounded]) < 1e-6, 0.0, point[bounded]);

    Expansion at;
    curves.expand(point.data(), Coordinates::kNatural, false, at);
    Vec outer[packed(kSize, 0)];
    std::fill_n(outer, packed(kSize, 0), Vec(0.0));
    curves.add_outer_scores(point.data(), outer);
    tile.write(out.loglik, 0, at.value - tile.n * log(curves.unit));
    for (int i = 0; i < packed(kSize, 0); ++i)
      tile.write(out.information, i, -at.hessian[i]), tile.write(out.scores, i, outer[i]);
    point[kScale0] = exp(point[kScale0]) * curves.unit;
    point[kTheta] = square(point[kTheta]), point[kFloor] = square(point[kFloor]) * curves.unit;
    for (int i = 0; i < kSize; ++i) tile.write(out.parameters, i, point[i]);
    tile.write(out.parameters, kSize, curves.unit);
  });
}

void idf_limits(const Batch& batch, const IdfModel& model, const std::vector<Field>& parameters,
                const std::vector<IdfTarget>& targets, const Table& table) {
  const Index count = std::ssize(targets);
  for_each_tile(batch, needs_of_curves(batch, 500.0 * double(count)), [&](Tile& tile) {
    const Curves curves(tile, model);
    const Problem problem = curves.problem();
    Vec fitted[kSize];
    for (int i = 0; i < kSize; ++i) fitted[i] = tile.read(parameters[i]);
    const Summit top = maximise(problem, curves.point_of(fitted).data(), tile.outcome.ok());
    Terrain terrain{problem, top, {zero_point()}};
    terrain.shapes[0][kIdfShape] = 1.0;
    for (Index k = 0; k < count; ++k) {
      const Vec duration = tile.read(targets[k].duration), chance = tile.read(targets[k].chance);
      const auto level = [&](const Point& point) {
        return curves.intensity(point, duration, chance);
      };
      for (const int upper : {0, 1}) {
        const Vec goal = tile.read(upper ? targets[k].upper_goal : targets[k].lower_goal);
        const Mask lanes = top.found & (goal > 0.0);
        tile.write(table, upper * count + k,
                   curves.unit * extreme_of(level, terrain, goal, 2 * upper - 1, lanes).value);
      }
    }
  });
}

}  // namespace hc::HC_LEVEL
