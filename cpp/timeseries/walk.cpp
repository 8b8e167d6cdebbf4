#include "timeseries/kernels.hpp"

namespace hc {

void walk_chains(const Execution& execution, const double* cumulative, int states, Index chains,
                 const double* uniform, Index walks, Index length, Index* out) {
  run_parallel(execution, 1, 0, 1, [&](WorkQueue&) {
    for (Index t = 0; t < length; ++t) {
      for (Index walk = 0, at = t * walks; walk < walks; ++walk, ++at) {
        if (at % 65536 == 0) allow_interrupt();
        const Index from = t == 0 ? states : out[at - walks];
        out[at] = -1;
        if (from < 0) continue;
        const double* row = cumulative + (walk % chains * (states + 1) + from) * states;
        for (int to = states - 1; to >= 0 && uniform[at] < row[to]; --to) out[at] = to;
      }
    }
  });
}

}  // namespace hc
