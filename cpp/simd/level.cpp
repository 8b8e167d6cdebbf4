#include "simd/level.hpp"

#include <algorithm>
#include <stdexcept>

#include "simd/register.hpp"

namespace hc {
namespace {
Level active = Level::kBaseline;
}

std::vector<std::string> available_levels() {
  std::vector<std::string> names{XSIMD_WITH_NEON64 ? "neon" : "baseline"};
#ifdef HC_X86_LEVELS
  const auto cpu = xsimd::available_architectures();
  if (cpu.fma3_avx2) {
    names.emplace_back("avx2");
    if (cpu.avx512f && cpu.avx512cd && cpu.avx512dq) names.emplace_back("avx512");
  }
#endif
  return names;
}

void select_level(const std::string& name) {
  const auto names = available_levels();
  const auto found = name.empty() ? names.end() - 1 : std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    std::string choices;
    for (const auto& choice : names) choices += (choices.empty() ? "" : ", ") + choice;
    throw std::invalid_argument("HYDROCORE_SIMD is '" + name + "'; this processor has " + choices);
  }
  active = static_cast<Level>(found - names.begin());
}

Level active_level() { return active; }

}  // namespace hc
