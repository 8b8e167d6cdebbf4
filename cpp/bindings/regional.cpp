#include "bindings/views.hpp"
#include "regional/kernels.hpp"

namespace hc::bindings {

void bind_regional(py::module_& module) {
  module.def(
      "simulate_region",
      [](const std::string& family, const std::vector<std::vector<double>>& parameters,
         const std::vector<Index>& lengths, double correlation, Index simulations,
         std::uint64_t seed, int orders, bool with_means, int workers, const py::object& progress) {
        check(!lengths.empty() && (parameters.size() == 1 || parameters.size() == lengths.size()),
              "the number of sites");
        for (const auto& own : parameters) check_parameter_count({family, false}, std::ssize(own));
        for (const Index n : lengths)
          check_range(n, 1, kMostValues, "the length of a site's record");
        check_range(orders, 4, 5, "the order");
        check(correlation <= 1, "the correlation");
        const Index ratios = orders - 1, measures = 3, means = with_means * Index(lengths.size());
        const Output out(ratios + measures + means, {simulations});
        run_unlocked(HC_DISPATCH(simulate_region),
                     SimulatedRegion{family, parameters, lengths, correlation, simulations, seed,
                                     orders, with_means, execution(workers, progress)},
                     out.table);
        return named({{"ratios"_name, out.rows(0, ratios)},
                      {"scatter"_name, out.rows(ratios, measures)},
                      {"means"_name, out.rows(ratios + measures, means)}});
      },
      "family"_a, "parameters"_a, "lengths"_a, "correlation"_a, "simulations"_a, "seed"_a,
      "orders"_a, "with_means"_a, "workers"_a, "progress"_a);

  module.def(
      "simulate_parents",
      [](const std::string& family, const std::vector<std::vector<double>>& parameters,
         const std::vector<std::vector<Index>>& years, double correlation, bool estimated,
         Index simulations, std::uint64_t seed, bool with_means, int workers,
         const py::object& progress) {
        for (const auto& own : years) {
          if (own.size() < 3 || *std::min_element(own.begin(), own.end()) < 0)
            throw py::value_error("each site needs at least 3 years, counted from 0");
        }
        const RivalParents region{family,      parameters, years,
                                  correlation, estimated,  simulations,
                                  seed,        with_means, execution(workers, progress)};
        const Index rows = Index(parameters.size()) * region.rows_a_parent();
        const Output out(rows, {simulations});
        run_unlocked(HC_DISPATCH(simulate_parents), region, out.table);
        return out.rows(0, rows);
      },
      "family"_a, "parameters"_a, "years"_a, "correlation"_a, "estimated"_a, "simulations"_a,
      "seed"_a, "with_means"_a, "workers"_a, "progress"_a);
}

}  // namespace hc::bindings
