#include "math/dense.hpp"

#include <cmath>
#include <utility>

namespace hc {

template <class Square>
bool cholesky(Square& a) {
  bool definite = true;
  for (int j = 0; j < a.size; ++j) {
    const double diagonal = a(j, j);
    for (int i = j; i < a.size; ++i) {
      for (int k = 0; k < j; ++k) a(i, j) -= a(i, k) * a(j, k);
    }
    const bool positive = a(j, j) > 1e-13 * std::abs(diagonal);
    const double root = std::sqrt(a(j, j));
    for (int i = j; i < a.size; ++i) a(i, j) = positive ? a(i, j) / root : 0;
    definite &= positive;
  }
  return definite;
}

void solve_cholesky(const Matrix& factor, Numbers& b) {
  for (int i = 0; i < factor.size; ++i) {
    for (int k = 0; k < i; ++k) b[i] -= factor(i, k) * b[k];
    b[i] /= factor(i, i);
  }
  for (int i = factor.size - 1; i >= 0; --i) {
    for (int k = i + 1; k < factor.size; ++k) b[i] -= factor(k, i) * b[k];
    b[i] /= factor(i, i);
  }
}

template <class Square, class Column>
void solve(Square a, Column& b) {
  for (int j = 0; j < a.size; ++j) {
    int pivot = j;
    for (int i = j; i < a.size; ++i) pivot = std::abs(a(i, j)) > std::abs(a(pivot, j)) ? i : pivot;
    for (int k = j; k < a.size; ++k) std::swap(a(j, k), a(pivot, k));
    std::swap(b[j], b[pivot]);
    for (int i = j + 1; i < a.size; ++i) {
      const double factor = a(i, j) / a(j, j);
      for (int k = j; k < a.size; ++k) a(i, k) -= factor * a(j, k);
      b[i] -= factor * b[j];
    }
  }
  for (int i = a.size - 1; i >= 0; --i) {
    for (int k = i + 1; k < a.size; ++k) b[i] -= a(i, k) * b[k];
    b[i] /= a(i, i);
  }
}

template bool cholesky(Matrix&);
template bool cholesky(FixedMatrix<3>&);
template void solve(Matrix, Numbers&);
template void solve(FixedMatrix<3>, std::array<double, 3>&);
template void solve(FixedMatrix<6>, std::array<double, 6>&);

}  // namespace hc
