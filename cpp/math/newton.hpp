// Safeguarded Newton ascent on all lanes at once.
#pragma once

#include "batch/function_ref.hpp"
#include "math/jet.hpp"

namespace hc::HC_LEVEL {

inline constexpr int kMostVariables = 12;

// A function to second order. Only the leading entries, for the variables in use, are set.
using Expansion = Jet<kMostVariables>;

// Outside its domain a function's value is NaN or -infinity.
using Expand = FunctionRef<void(const Vec* point, Expansion& out)>;

struct Variable {
  bool free = true;
  double longest_step = kInf;
  // A search that presses on one of these ends there, without a maximum.
  double low = -kInf, high = kInf;
  // The variable is a logarithm, but steps are taken in its exponential. A bound such as
  // loc - scale / shape is then a straight line, and the search can follow a ridge beside it.
  bool logarithm = false;
};

struct Problem {
  int size;
  Variable variables[kMostVariables];
  Expand function;
  Vec noise;  // the rounding error of its value
  // Of Newton's decrement, twice the gain that is left. The last step is still taken, and squares
  // it.
  double tolerance = 1e-11;
  int most_steps = 150;
};

struct Summit {
  Vec point[kMostVariables];
  Expansion at;
  Mask found;            // a strict local maximum
  Mask escaped;          // the search ran to the end of a variable's range
  Mask rivalled{false};  // another search ended elsewhere, nearly as high or higher
};

// Climbs from `start` in the given lanes. Each lane stops on its own, whatever the others do.
Summit maximise(const Problem& problem, const Vec* start, Mask lanes);

// The same problem for a function in single precision that sums `n` terms.
Problem roughly(Problem problem, Expand function, Vec n);

// Climbs on from a rough summit, or from `start` again where none was found.
Summit finish_climb(const Problem& problem, Expand rough_function, const Summit& rough,
                    const Vec* start, Mask lanes);

Mask are_apart(const Summit& one, const Summit& other, int size);

// Takes the other summit in the given lanes.
void adopt(Summit& summit, const Summit& other, Mask lanes, int size);

// Takes the other summit where it is a higher maximum, and notes where the two are rivals.
void keep_higher(Summit& summit, const Summit& other, Mask lanes, int size);

// The inverse of minus the Hessian over the free variables, packed; 0 for the others.
void invert_curvature(const Problem& problem, const Expansion& at, Vec* inverse);

}  // namespace hc::HC_LEVEL
