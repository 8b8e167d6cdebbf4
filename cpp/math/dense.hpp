// Small dense matrices, for scalar kernels.
#pragma once

#include <array>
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

// The same, for a size that is known and so needs no heap.
template <int Size>
struct FixedMatrix {
  static constexpr int size = Size;
  std::array<double, Size * Size> entries{};

  double& operator()(int i, int j) { return entries[i * Size + j]; }
  double operator()(int i, int j) const { return entries[i * Size + j]; }
};

// Replaces the lower triangle by its Cholesky factor. Returns false if a pivot is not positive;
// that column is then 0, which is right for a semidefinite matrix.
template <class Square>
bool cholesky(Square& a);
void solve_cholesky(const Matrix& factor, Numbers& b);

// Gaussian elimination with row exchanges. A singular matrix gives NaN or infinity.
template <class Square, class Column>
void solve(Square a, Column& b);

}  // namespace hc
