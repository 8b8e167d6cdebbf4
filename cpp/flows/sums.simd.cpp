#include "batch/driver.hpp"
#include "flows/kernels.hpp"

namespace hc::HC_LEVEL {

void sum_values(const Batch& batch, const Table& table) {
  for_each_tile(batch, {}, [&](Tile& tile) {
    tile.write(table, 0, tile.sum([](Vec x) { return x; }));
    tile.write(table, 1, tile.min);
  });
}

}  // namespace hc::HC_LEVEL
