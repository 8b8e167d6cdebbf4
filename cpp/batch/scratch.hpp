#pragma once

#include <memory>

#include "batch/layout.hpp"
#include "batch/pages.hpp"
#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// Aligned working memory that one thread reuses from tile to tile.
class Scratch {
 public:
  // Room for `count` rows. Growing discards the contents.
  Vec* rows(Index count) {
    if (count > capacity_) {
      storage_.reset();
      storage_.reset(new Vec[count]);
      prefer_huge_pages(storage_.get(), count * sizeof(Vec));
      capacity_ = count;
    }
    return storage_.get();
  }

  double* values(Index row_count) { return reinterpret_cast<double*>(rows(row_count)); }

 private:
  std::unique_ptr<Vec[]> storage_;
  Index capacity_ = 0;
};

}  // namespace hc::HC_LEVEL
