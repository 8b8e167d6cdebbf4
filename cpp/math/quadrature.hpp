#pragma once

#include <span>

namespace hc {

// A probability, its complement and its weight.
struct Node {
  double below, above, weight;
};

// A tanh-sinh rule on (0, 1), which converges in spite of singularities at the ends. Its outermost
// nodes lie 1e-101 from them.
std::span<const Node> probability_nodes();

}  // namespace hc
