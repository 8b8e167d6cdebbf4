// Small dense matrices, for scalar kernels.
#pragma once

#include <vector>

namespace hc {

using Numbers = std::vector<double>;

struct Matrix {
  int size;
  Numbers entries;

  explicit Matrix(int n) : size(n), entries(std::size_t(n) * n) {}
  double& operator()(int i, int j) { return entries[std::size_t(i) * size + j]; }
  double operator()(int i, int j) const { return entries[std::size_t(i) * size + j]; }
};

// Replaces the lower triangle by its Cholesky factor. Returns false if a pivot is not positive;
// that column is then 0, which is right for a semidefinite matrix.
bool cholesky(Matrix& a);
void solve_cholesky(const Matrix& factor, Numbers& b);

// Gaussian elimination with row exchanges. A singular matrix gives NaN or infinity.
void solve(Matrix a, Numbers& b);

}  // namespace hc
