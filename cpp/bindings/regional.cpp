#include "bindings/views.hpp"
#include "regional/kernels.hpp"

namespace hc::bindings {

void bind_regional(py::module_& module) {
  module.def(
      "simulate_region",
      [](const std::string& family, const std::vector<std::vector<double>>& parameters,
         const std::vector<Index>& lengths, double correlation, Index simulations,
         std::uint64_t seed, int orders, bool with_means, int workers, const py::object& progress) {
        const Output out(orders + 2 + with_means * Index(lengths.size()), {simulations});
        run_unlocked(HC_DISPATCH(simulate_region),
                     SimulatedRegion{family, parameters, lengths, correlation, simulations, seed,
                                     orders, with_means, execution(workers, progress)},
                     out.table);
        return out.array;
      });
}

}  // namespace hc::bindings
