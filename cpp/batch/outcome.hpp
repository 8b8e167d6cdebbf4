#pragma once

#include "batch/status.hpp"
#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// The status of each lane. A lane keeps its first failure.
struct Outcome {
  Vec code = 0.0;

  Mask ok() const { return code == 0.0; }
  void fail(Mask lanes, Status status) {
    code = select(lanes & ok(), static_cast<double>(status), code);
  }
  // For scalar kernels, whose lanes all agree.
  bool require(bool condition, Status otherwise) {
    fail(Mask(!condition), otherwise);
    return all(ok());
  }
  // Unlike fail, this also catches a condition that is false because of a NaN.
  void require(Mask condition, Status otherwise) { fail(!condition, otherwise); }
};

}  // namespace hc::HC_LEVEL
