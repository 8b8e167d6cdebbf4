#include "batch/driver.hpp"
#include "sample/kernels.hpp"
#include "sample/ranks.hpp"

namespace hc::HC_LEVEL {

void sample_quantiles(const Batch& batch, const std::vector<Field>& probabilities,
                      PlottingPosition position, const Table& table) {
  for_each_tile(batch, {.arrangement = Arrangement::kSorted}, [&](Tile& tile) {
    for (Index k = 0; k < std::ssize(probabilities); ++k) {
      const Vec place = fma(tile.read(probabilities[k]), tile.n + position.b, position.a - 1);
      const Vec rank = clamp(place, 0.0, tile.n - 1.0), share = rank - floor(rank);
      const Vec low = value_at(tile, rank), high = value_at(tile, min(rank + 1.0, tile.n - 1.0));
      tile.write(table, k, fma(share, high - low, low));
    }
  });
}

}  // namespace hc::HC_LEVEL
