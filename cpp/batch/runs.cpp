#include "batch/runs.hpp"

#include <cstring>
#include <type_traits>

namespace hc {
namespace {

// With a constant size, memcmp becomes one comparison.
template <class Size>
std::vector<Index> scan(const char* labels, Index count, Size size, Index stride) {
  std::vector<Index> starts;
  for (Index i = 0; i < count;) {
    starts.push_back(i);
    const char* head = labels + i * stride;
    while (++i < count && std::memcmp(head, labels + i * stride, size) == 0) {
    }
  }
  return starts;
}

}  // namespace

std::vector<Index> find_runs(const char* labels, Index count, Index item_size, Index stride) {
  if (item_size == 8) return scan(labels, count, std::integral_constant<size_t, 8>{}, stride);
  if (item_size == 4) return scan(labels, count, std::integral_constant<size_t, 4>{}, stride);
  return scan(labels, count, static_cast<size_t>(item_size), stride);
}

}  // namespace hc
