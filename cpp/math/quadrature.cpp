#include "math/quadrature.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace hc {
namespace {

constexpr int kEachSide = 160;
constexpr double kStep = 1.0 / 32;

const auto kNodes = [] {
  std::array<Node, 2 * kEachSide + 1> nodes;
  for (int i = -kEachSide; i <= kEachSide; ++i) {
    const double t = i * kStep, odds = std::exp(std::numbers::pi * std::sinh(t));
    const double below = odds / (1 + odds), above = 1 / (1 + odds);
    nodes[i + kEachSide] = {below, above, kStep * std::numbers::pi * std::cosh(t) * below * above};
  }
  return nodes;
}();

}  // namespace

std::span<const Node> probability_nodes() { return kNodes; }

}  // namespace hc
