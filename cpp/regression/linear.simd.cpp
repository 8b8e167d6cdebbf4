// Each series' columns are reduced to a triangle across the lanes. What is left is small, and under
// constraints is solved a series at a time.
#include <algorithm>
#include <span>

#include "batch/driver.hpp"
#include "regression/kernels.hpp"
#include "regression/subspace.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// A variable, laid out as the tile's values are.
struct Column {
  Vec* rows;
  Vec centre = 0.0, unit = 1.0, low = kInf, high = -kInf;

  // Centring first keeps a large offset, such as a year, from costing digits. Rows of no weight
  // become 0, and so does a constant column.
  void standardise(const Sample& tile, const Vec* weights, bool centred) {
    Vec sum = 0.0, total = 0.0;
    for (Index i = 0; i < tile.rows; ++i) {
      low = min(low, select(weights[i] > 0.0, rows[i], kInf));
      high = max(high, select(weights[i] > 0.0, rows[i], -kInf));
    }
    if (tile.along) low = lane_min(low), high = lane_max(high);
    for (Index i = 0; i < tile.rows; ++i)
      sum += product_or_zero(weights[i], rows[i] - low), total += weights[i];
    set_unit(centred ? low + tile.total(sum) / tile.total(total) : 0.0);
    for (Index i = 0; i < tile.rows; ++i)
      rows[i] = select(weights[i] > 0.0, (rows[i] - centre) / unit, 0.0);
  }

  void set_unit(Vec about) {
    centre = about;
    unit = max(high - centre, centre - low);
    unit = select(unit > 4.5e-16 * abs(centre), unit, kInf);
  }

  double* values() const { return reinterpret_cast<double*>(rows); }
};
using Columns = std::vector<Column>;  // any intercept, the regressors, then the response

// Sets the weight of each incomplete row to 0, and counts the others.
void keep_complete_rows(Tile& tile, std::span<const Column> regressors, Vec* weights) {
  Vec used = 0.0, unwanted = 0.0, infinite = 0.0;
  for (Index i = 0; i < tile.rows; ++i) {
    Mask complete = (tile.row(i) < kInf) & (weights[i] > 0.0), finite(true);
    for (const Column& x : regressors)
      complete &= x.rows[i] == x.rows[i], finite &= isfinite(x.rows[i]);
    used += select(complete, 1.0, 0.0);
    unwanted += select(weights[i] == 0.0, 1.0, 0.0);
    infinite += select(complete & !finite, 1.0, 0.0);
    weights[i] = select(complete, weights[i], 0.0);
  }
  tile.n = tile.total(used);
  if (tile.batch->propagate_missing)
    tile.outcome.require(tile.n + tile.total(unwanted) == tile.span, Status::kMissing);
  tile.outcome.require(tile.total(infinite) == 0.0, Status::kOutOfSupport);
}

// Makes correlated errors independent. Series with the same gaps share the factor.
class Whitener {
 public:
  bool apply(const Tile& tile, int lane, const double* covariance, const Vec* weights,
             Columns& columns) {
    const Batch& batch = *tile.batch;
    const Span span = batch.span((tile.first + lane) / batch.columns);
    std::vector<Index> places, positions;
    for (Index i = 0, at = lane; i < span.length; ++i, at += tile.step()) {
      if (reinterpret_cast<const double*>(weights)[at] > 0)
        places.push_back(at), positions.push_back(span.position(i));
    }
    if (positions != positions_) factorise(covariance, batch.length, positions);
    for (const Column& column : columns) {
      double* const x = column.values();
      for (int i = 0; i < factor_.size; ++i) {
        for (int j = 0; j < i; ++j) x[places[i]] -= factor_(i, j) * x[places[j]];
        x[places[i]] /= factor_(i, i);
      }
    }
    return definite_;
  }

 private:
  void factorise(const double* covariance, Index width, const std::vector<Index>& positions) {
    positions_ = positions;
    factor_ = Matrix(static_cast<int>(positions.size()));
    for (int i = 0; i < factor_.size; ++i) {
      for (int j = 0; j <= i; ++j) factor_(i, j) = covariance[positions[i] * width + positions[j]];
    }
    definite_ = cholesky(factor_);
  }

  std::vector<Index> positions_;
  Matrix factor_{0};
  bool definite_ = true;
};

// The R of a QR factorisation, row by row, by modified Gram-Schmidt. With the response as the last
// column that is as stable as rotations are (Bjorck 1967). The columns before `from` are done.
void triangulate(const Sample& tile, const Columns& columns, std::size_t from,
                 std::vector<Lanes>& r) {
  const std::size_t size = columns.size();
  const auto dot = [&](const Vec* a, const Vec* b) {
    Vec sum = 0.0;
    for (Index i = 0, rows = tile.rows; i < rows; ++i) sum = fma(a[i], b[i], sum);
    return tile.total(sum);
  };
  r.resize(size * size, Vec(0.0));
  for (std::size_t k = from; k < size; ++k) {
    Vec* const own = columns[k].rows;
    for (std::size_t j = 0; j < k; ++j) {
      if (tile.along) allow_interrupt();
      const Vec *earlier = columns[j].rows, length = r[j * size + j].vec();
      const Vec inverse = select(length > 0.0, 1.0 / length, 0.0);
      const Vec projection = dot(earlier, own) * inverse, share = -projection * inverse;
      r[j * size + k] = projection;
      for (Index i = 0, rows = tile.rows; i < rows; ++i) own[i] = fma(share, earlier[i], own[i]);
    }
    r[k * size + k] = sqrt(dot(own, own));
  }
}

// What one thread keeps from tile to tile.
struct Workspace {
  Columns columns;
  std::vector<Lanes> included, r;
  Whitener whitener;
  // The regressors and their part of `r` still stand, for complete series of this many rows.
  Index shared_rows = -1;
  // In standard units: the coefficients, and the inverse of the triangle.
  std::vector<Lanes> b, root;
  Lanes residual, free;
};

// With no constraint, every lane takes the same steps.
void substitute_back(Tile& tile, Workspace& work) {
  const int size = int(work.b.size());
  const auto r = [&](int i, int j) { return work.r[i * (size + 1) + j].vec(); };
  for (int i = size - 1; i >= 0; --i) {
    Vec squares = 0.0, sum = r(i, size);
    for (int j = 0; j <= i; ++j) squares += square(r(j, i));
    tile.outcome.require(square(r(i, i)) > 1e-22 * squares, Status::kNoSolution);
    const Vec inverse = 1.0 / r(i, i);
    work.root[i * size + i] = inverse;
    for (int k = i + 1; k < size; ++k) {
      Vec entry = 0.0;
      for (int j = i + 1; j <= k; ++j) entry -= r(i, j) * work.root[j * size + k].vec();
      work.root[i * size + k] = entry * inverse;
      sum -= r(i, k) * work.b[k].vec();
    }
    work.b[i] = sum * inverse;
  }
  work.residual = square(r(size, size)), work.free = Vec(size);
}

void solve_each_lane(Tile& tile, const RegressionInputs& inputs, Workspace& work) {
  const int size = int(work.b.size());
  std::vector<Lanes> shares;
  for (int j = 0; j < size; ++j)
    shares.emplace_back(work.columns[size].unit / work.columns[j].unit);
  Lanes codes = tile.outcome.code;
  Constraints rules{inputs.intercept, std::vector<bool>(size), inputs.nonnegative, inputs.total,
                    Numbers(size)};
  for (int lane = 0; lane < tile.count; ++lane) {
    if (codes[lane] != 0) continue;
    for (int j = 0; j < size; ++j)
      rules.included[j] = work.included[j][lane] != 0, rules.share[j] = shares[j][lane];
    const auto entry = [&](int i, int j) { return work.r[i * (size + 1) + j][lane]; };
    const SubspaceFit fit = solve_constrained(Triangle(size, entry), rules);
    codes[lane] = double(!fit.independent ? Status::kNoSolution
                         : !fit.converged ? Status::kNotConverged
                                          : Status::kOk);
    for (int j = 0; j < size; ++j) work.b[j][lane] = fit.coefficients[j];
    for (int k = 0; k < size * size; ++k) work.root[k][lane] = fit.root.entries[k];
    work.residual[lane] = fit.residual_squares, work.free[lane] = fit.free;
  }
  tile.outcome.code = codes.vec();
}

// Solves each lane's triangle, and writes the results in the units of the data.
void solve(Tile& tile, const RegressionInputs& inputs, Workspace& work,
           const RegressionTables& out) {
  const Columns& columns = work.columns;
  const int first = inputs.intercept, size = int(columns.size()) - 1;
  const Column& y = columns.back();
  std::vector<Lanes>&r = work.r, &b = work.b, &root = work.root;
  b.assign(size, Vec(0.0)), root.assign(size * size, Vec(0.0));
  work.residual = work.free = Vec(0.0);
  const bool is_plain = inputs.included.empty() && !inputs.nonnegative && !inputs.total;
  is_plain ? substitute_back(tile, work) : solve_each_lane(tile, inputs, work);

  for (int j = 0; j < size; ++j) b[j] = b[j].vec() * (y.unit / columns[j].unit);
  for (int j = 1; j < size && first; ++j) b[0] = b[0].vec() - b[j].vec() * columns[j].centre;
  if (first) b[0] = b[0].vec() + y.centre;
  for (const Lanes& each : b) tile.outcome.require(isfinite(each.vec()), Status::kNoSolution);
  Vec total = 0.0;
  for (int j = first; j <= size; ++j) total += square(r[j * (size + 1) + size].vec());
  total = total * y.unit * y.unit;
  tile.outcome.require((total >= std::numeric_limits<double>::min()) & (total < kInf),
                       Status::kNoSolution);
  for (int j = 0; j < size; ++j) tile.write(out.coefficients, j, b[j].vec());
  for (int k = 0; k < size * size; ++k)
    tile.write(out.root, k, root[k].vec() / columns[k / size].unit);
  for (int j = first; j < size; ++j) {
    tile.write(out.centres, j - first, columns[j].centre);
    tile.write(out.lows, j - first, columns[j].low);
    tile.write(out.highs, j - first, columns[j].high);
  }
  tile.write(out.sums, 0, work.residual.vec() * y.unit * y.unit);
  tile.write(out.sums, 1, total);
  tile.write(out.sums, 2, work.free.vec());
}

// Reads the regressors and weights, and makes every column, the response too, ready to factorise.
void prepare(Tile& tile, const RegressionInputs& inputs, Vec* weights, Workspace& work) {
  const int first = inputs.intercept, size = first + int(inputs.columns.size());
  Columns& columns = work.columns;
  columns.clear();
  for (int j = 0; j < size; ++j) columns.push_back({weights + (j + 1) * tile.rows});
  columns.push_back({reinterpret_cast<Vec*>(tile.data)});
  for (int j = first; j < size; ++j) tile.read(inputs.columns[j - first], columns[j].values());
  std::fill_n(weights, tile.rows, Vec(1.0));
  if (inputs.weights) tile.read(*inputs.weights, reinterpret_cast<double*>(weights));
  keep_complete_rows(tile, std::span(columns).subspan(first, size - first), weights);

  work.included.assign(size, Vec(1.0));
  Vec count = 0.0;
  for (std::size_t j = 0; j < inputs.included.size(); ++j)
    work.included[first + j] = tile.read(inputs.included[j]);
  for (const Lanes& flags : work.included) count += select(flags.vec() == 0.0, 0.0, 1.0);
  tile.outcome.require(tile.n > count, Status::kTooFew);
  for (int j = first; j <= size; ++j) columns[j].standardise(tile, weights, inputs.intercept);
  tile.outcome.require(columns[size].unit < kInf, Status::kConstant);
  for (Index i = 0; first && i < tile.rows; ++i)
    columns[0].rows[i] = select(weights[i] > 0.0, 1.0, 0.0);

  Lanes definite = Vec(1.0);
  for (int lane = 0; inputs.covariance && lane < tile.count; ++lane)
    definite[lane] = work.whitener.apply(tile, lane, inputs.covariance, weights, columns);
  tile.outcome.require(definite.vec() == 1.0, Status::kNoSolution);
  for (Index i = 0; inputs.weights && i < tile.rows; ++i) {
    const Vec root = sqrt(weights[i]);
    for (Column& column : columns) column.rows[i] *= root;
  }
}

// The steps of `prepare` that are left for a complete response.
void prepare_response(Tile& tile, bool centred, Column& y) {
  y = {reinterpret_cast<Vec*>(tile.data), 0.0, 1.0, tile.min, tile.max};
  const Index count = tile.rows;
  Vec *const rows = y.rows, sum = 0.0;
  for (Index i = 0; i < count; ++i) sum += rows[i] - tile.min;
  y.set_unit(centred ? tile.min + sum / tile.n : 0.0);
  const Vec centre = y.centre, unit = y.unit;
  for (Index i = 0; i < count; ++i) rows[i] = (rows[i] - centre) / unit;
  tile.outcome.require(unit < kInf, Status::kConstant);
}

}  // namespace

void regress(const Batch& batch, const RegressionInputs& inputs, const RegressionTables& out) {
  const int size = inputs.intercept + int(inputs.columns.size());
  const auto is_shared = [](const Source& column) { return column.values.columns.is_constant(); };
  const bool one_design = batch.groups == 1 && !inputs.weights && !inputs.covariance &&
                          inputs.included.empty() && std::ranges::all_of(inputs.columns, is_shared);
  const Needs needs{.arrangement = Arrangement::kWithGaps, .nanoseconds_per_value = 4.0 * size};
  for_each_tile(batch, needs, [&](Tile& tile) {
    Workspace& work = tile.state<Workspace>();
    const auto is_complete = [&] {
      return one_design && !tile.along && all(tile.outcome.ok() & (tile.n == double(tile.rows)));
    };
    const bool reuses = work.shared_rows == tile.rows && is_complete();
    if (reuses) {
      prepare_response(tile, inputs.intercept, work.columns.back());
    } else {
      prepare(tile, inputs, tile.scratch->rows((size + 1) * tile.rows + 1), work);
      work.shared_rows = is_complete() ? tile.rows : -1;
    }
    triangulate(tile, work.columns, reuses ? size : 0, work.r);
    solve(tile, inputs, work, out);
  });
}

}  // namespace hc::HC_LEVEL
