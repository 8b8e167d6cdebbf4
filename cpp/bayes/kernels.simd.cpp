#include "bayes/kernels.hpp"

#include "bayes/draws.hpp"
#include "estimators/cautions.hpp"
#include "families/shared.hpp"
#include "math/roots.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr double kHalf[] = {0.5};

// A series that has failed is given no draws, and has NaN written to the table's rows.
void for_each_posterior(const Batch& batch, const PosteriorModel& model, const Table& table,
                        Index rows, FunctionRef<void(Tile&, const PosteriorDensity&, Draws&)> ask,
                        const Table& for_proposal = {}) {
  for_each_series(batch, 2.0 * double(model.least_draws), [&](Tile& tile, Index) {
    const PosteriorDensity density(tile, model);
    Draws& draws = tile.state<Draws>();
    Numbers numbers;
    for (const Field& field : model.proposal) numbers.push_back(first_lane(tile.read(field)));
    if (all(tile.outcome.ok())) {
      if (numbers.empty()) {
        numbers = draws.find_and_take(density, model).numbers();
      } else {
        draws.take(density, Proposal(density.size, numbers), model);
      }
      tile.outcome.require(draws.effective() >= model.least_effective, Status::kNotConverged);
    }
    numbers.resize(kProposalNumbers);
    for (int k = 0; k < kProposalNumbers && for_proposal.data; ++k)
      tile.write(for_proposal, k, numbers[k]);
    if (all(tile.outcome.ok())) return ask(tile, density, draws);
    for (Index row = 0; row < rows; ++row) tile.write(table, row, kNaN);
  });
}

// At a rate so low that the period is shorter than the time between peaks, it is the threshold.
auto level_at(Vec chance, bool upper) {
  return [=](const Distribution& draw, Vec rate) {
    return draw.quantile(tails_of(clamp(chance / rate, 0.0, 1.0), upper));
  };
}

auto parameter_in(int slot) {
  return [=](const Distribution& draw, Vec) { return draw.parameters[slot]; };
}

// The rate is independent of the rest, and its mean is the counted one.
double mean_chance(const Draws& draws, double level, bool upper) {
  return draws.mean([&](const Distribution& draw, Vec) {
    const Tails p = draw.tails(level);
    return upper ? p.above : p.below;
  });
}

// The least count that has no more than this chance above it, or at least this chance up to it.
double predictive_count(const Draws& draws, double chance, bool upper) {
  const auto reaches = [&](double count) {
    const double found = mean_chance(draws, count, upper);
    return upper ? found <= chance : found >= chance;
  };
  double low = -1, high = 0;
  for (; !reaches(high); high = 2 * high + 1) {
    if ((low = high) > 1e15) return kInf;
  }
  while (high - low > 1) {
    const double middle = std::floor(0.5 * (low + high));
    (reaches(middle) ? high : low) = middle;
  }
  return high;
}

double predictive_level(Draws& draws, const Family& family, double chance, bool upper) {
  if (std::isnan(chance)) return kNaN;
  if (family.discrete) return predictive_count(draws, chance, upper);
  if (chance > 0.5) chance = 1 - chance, upper = !upper;
  // The search is in units of the level's own quartiles, on a scale that grows far from them. A
  // level that may be many powers of ten smaller is sought by its logarithm.
  const bool by_logarithm = family.log_of_base != 0 || !family.has_loc;
  constexpr double kQuartiles[] = {0.25, 0.5, 0.75};
  double found[3];
  draws.quantiles(
      [&](const Distribution& draw, Vec) {
        const Vec level = draw.quantile(tails_of(chance, upper));
        return by_logarithm ? log(level) : level;
      },
      kQuartiles, found);
  const auto level_of = [&](Vec variable) {
    const double value = found[1] + (found[2] - found[0]) * std::sinh(first_lane(variable));
    return by_logarithm ? std::exp(value) : value;
  };
  const auto excess = [&](Vec variable) {
    const double ratio = mean_chance(draws, level_of(variable), upper) / chance;
    return Vec((upper ? -1 : 1) * std::log(ratio));
  };
  return level_of(find_root(excess, 0.0, -60.0, 60.0));
}

}  // namespace

void summarise_posterior(const Batch& batch, const PosteriorModel& model,
                         const PosteriorTables& out) {
  const Model layout(model.options.model);
  const Judge judge(layout.family);
  const auto summarise = [&](Tile& tile, const PosteriorDensity& density, Draws& draws) {
    Parameters medians;
    for (int i = 0; i < layout.count; ++i) {
      double median;
      draws.quantiles(parameter_in(layout.slots[i]), kHalf, &median);
      tile.write(out.medians, i, medians[layout.slots[i]] = median);
    }
    tile.write(out.counts, 0, double(draws.count()));
    tile.write(out.counts, 1, draws.effective());
    const Vec ends[] = {density.extent.low, density.extent.high, density.measured.low,
                        density.measured.high};
    for (int row = 0; row < (model.inputs.low ? 4 : 2); ++row)
      tile.write(out.extent, row, ends[row]);

    const bool is_shaped = density.has_free_shape && !layout.family.discrete;
    const double place = is_shaped ? density.place_in_range(first_lane(medians.shape[0])) : kNaN;
    const bool is_heaped = density.heaped_share > 0.25 && density.heaped_share * density.count > 3;
    tile.write(out.cautions, judge.heavy_tail(medians, density.extent) +
                                 flag(Caution::kAtPriorEnd, Mask(std::abs(place - 0.5) > 0.45)) +
                                 flag(Caution::kTies, Mask(is_heaped)));
  };
  for_each_posterior(batch, model, out.medians, layout.count, summarise, out.proposal);
}

void posterior_quantiles(const Batch& batch, const PosteriorModel& model, const Targets& targets,
                         const std::vector<double>& shares, const Table& table) {
  const Model layout(model.options.model);
  const Index count = targets.count(), rows = count * std::ssize(shares);
  for_each_posterior(batch, model, table, rows, [&](Tile& tile, const auto&, Draws& draws) {
    Numbers found(shares.size());
    for (Index k = 0; k < count; ++k) {
      if (targets.parameter >= 0) {
        draws.quantiles(parameter_in(layout.slots[targets.parameter]), shares, found.data());
      } else {
        const Vec chance = tile.read(targets.probabilities[k]);
        draws.quantiles(level_at(chance, targets.upper), shares, found.data());
        if (layout.family.discrete) {
          for (double& level : found) level = std::round(level);
        }
      }
      for (Index i = 0; i < std::ssize(shares); ++i) tile.write(table, i * count + k, found[i]);
    }
  });
}

void predictive_levels(const Batch& batch, const PosteriorModel& model, const Targets& targets,
                       const Table& table) {
  const auto solve = [&](Tile& tile, const PosteriorDensity& density, Draws& draws) {
    for (Index k = 0; k < targets.count(); ++k) {
      const double chance = first_lane(tile.read(targets.probabilities[k]));
      tile.write(table, k, predictive_level(draws, density.family, chance, targets.upper));
    }
  };
  for_each_posterior(batch, model, table, targets.count(), solve);
}

void predictive_chances(const Batch& batch, const PosteriorModel& model,
                        const std::vector<Field>& levels, bool upper, const Table& table) {
  const Index rows = std::ssize(levels);
  for_each_posterior(batch, model, table, rows, [&](Tile& tile, const auto&, Draws& draws) {
    for (Index k = 0; k < rows; ++k)
      tile.write(table, k, mean_chance(draws, first_lane(tile.read(levels[k])), upper));
  });
}

void sample_posterior(const Batch& batch, const PosteriorModel& model, Index size,
                      const Table& table) {
  const Model layout(model.options.model);
  const Index rows = (layout.count + 1) * size;
  for_each_posterior(batch, model, table, rows, [&](Tile& tile, const auto&, Draws& draws) {
    const auto rate_of = [](const Distribution&, Vec rate) { return rate; };
    Index row = 0;
    for (const Index draw : draws.resample(size, model.seed)) {
      for (int i = 0; i < layout.count; ++i)
        tile.write(table, i * size + row, draws.value_of(draw, parameter_in(layout.slots[i])));
      tile.write(table, layout.count * size + row++, draws.value_of(draw, rate_of));
    }
  });
}

}  // namespace hc::HC_LEVEL
