#include <algorithm>

#include "batch/driver.hpp"
#include "regression/kernels.hpp"
#include "regression/subspace.hpp"

namespace hc::HC_LEVEL {
namespace {

// A variable, which `gather` reduces to the rows that are used.
struct Column {
  Numbers values;
  double centre = 0, unit = 1, low = kInf, high = -kInf;

  // Centring first keeps a large offset, such as a year, from costing digits.
  void gather(const std::vector<Index>& rows, const Numbers& weights, bool centred) {
    double sum = 0, total = 0;
    for (const Index i : rows) low = std::min(low, values[i]), high = std::max(high, values[i]);
    for (const Index i : rows) sum += weights[i] * (values[i] - low), total += weights[i];
    centre = centred ? low + sum / total : 0;
    unit = std::max(high - centre, centre - low);
    // A constant becomes a column of zeros.
    if (!(unit > 4.5e-16 * std::abs(centre))) unit = kInf;
    for (std::size_t k = 0; k < rows.size(); ++k) values[k] = (values[rows[k]] - centre) / unit;
    values.resize(rows.size());
  }
};

// Makes correlated errors independent. Series with the same gaps share the factor.
class Whitener {
 public:
  bool prepare(const double* covariance, Index width, const std::vector<Index>& positions) {
    if (positions == positions_) return definite_;
    positions_ = positions;
    factor_ = Matrix(static_cast<int>(positions.size()));
    for (int i = 0; i < factor_.size; ++i) {
      for (int j = 0; j <= i; ++j) factor_(i, j) = covariance[positions[i] * width + positions[j]];
    }
    return definite_ = cholesky(factor_);
  }

  void apply(Numbers& values) const {
    for (int i = 0; i < factor_.size; ++i) {
      for (int j = 0; j < i; ++j) values[i] -= factor_(i, j) * values[j];
      values[i] /= factor_(i, i);
    }
  }

 private:
  std::vector<Index> positions_;
  Matrix factor_{0};
  bool definite_ = true;
};

std::vector<Index> complete_rows(Tile& tile, const Column& y, const std::vector<Column>& x,
                                 const Numbers& weights) {
  std::vector<Index> rows;
  bool finite = true, complete = true;
  for (Index i = 0; i < Index(y.values.size()); ++i) {
    bool used = y.values[i] < kInf && weights[i] > 0;
    for (const Column& column : x) used &= !std::isnan(column.values[i]);
    for (const Column& column : x) finite &= !used || std::isfinite(column.values[i]);
    if (used) rows.push_back(i);
    complete &= used || weights[i] == 0;
  }
  tile.n = double(rows.size());
  tile.outcome.require(complete || !tile.batch->propagate_missing, Status::kMissing);
  tile.outcome.require(finite, Status::kOutOfSupport);
  return rows;
}

}  // namespace

void regress(const Batch& batch, const RegressionInputs& inputs, const RegressionTables& out) {
  const int count = static_cast<int>(inputs.columns.size()), first = inputs.intercept,
            size = first + count;
  for_each_series(batch, 15.0 * size, [&](Tile& tile, Index length) {
    Column y{Numbers(tile.data, tile.data + length)};
    std::vector<Column> x;
    for (const Source& source : inputs.columns) x.push_back({tile.values_of(source)});
    const Numbers weights = inputs.weights ? tile.values_of(*inputs.weights) : Numbers(length, 1.0);
    const std::vector<Index> rows = complete_rows(tile, y, x, weights);
    Constraints rules{first, std::vector<bool>(size, true), inputs.nonnegative, inputs.total,
                      Numbers(size)};
    for (std::size_t j = 0; j < inputs.included.size(); ++j)
      rules.included[first + j] = first_lane(tile.read(inputs.included[j])) != 0;
    tile.outcome.require(
        Index(rows.size()) > std::count(rules.included.begin(), rules.included.end(), true),
        Status::kTooFew);
    y.gather(rows, weights, inputs.intercept);
    tile.outcome.require(y.unit < kInf, Status::kConstant);
    for (Column& column : x) column.gather(rows, weights, inputs.intercept);
    if (first) x.insert(x.begin(), {Numbers(rows.size(), 1.0)});

    if (inputs.covariance) {
      std::vector<Index> positions;
      for (const Index i : rows)
        positions.push_back(batch.span(tile.first / batch.columns).position(i));
      Whitener& whitener = tile.state<Whitener>();
      tile.outcome.require(whitener.prepare(inputs.covariance, batch.length, positions),
                           Status::kNoSolution);
      whitener.apply(y.values);
      for (Column& column : x) whitener.apply(column.values);
    }
    Triangle triangle(size);
    Numbers row(size);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const double root = std::sqrt(weights[rows[k]]);
      for (int j = 0; j < size; ++j) row[j] = root * x[j].values[k];
      triangle.add(row, root * y.values[k]);
    }
    double total = triangle.residual_squares;
    for (int j = first; j < size; ++j) total += triangle.response(j) * triangle.response(j);

    for (int j = 0; j < size; ++j) rules.share[j] = y.unit / x[j].unit;
    SubspaceFit fit = solve_constrained(triangle, rules);
    tile.outcome.require(fit.independent, Status::kNoSolution);
    tile.outcome.require(fit.converged, Status::kNotConverged);
    Numbers& b = fit.coefficients;
    for (int j = 0; j < size; ++j) b[j] *= rules.share[j];
    for (int j = 1; j < size && first; ++j) b[0] -= b[j] * x[j].centre;
    if (first) b[0] += y.centre;
    const double squares = total * y.unit * y.unit;
    tile.outcome.require(
        std::all_of(b.begin(), b.end(), [](double each) { return std::isfinite(each); }) &&
            std::isnormal(squares),
        Status::kNoSolution);
    for (int j = 0; j < size; ++j) {
      tile.write(out.coefficients, j, b[j]);
      for (int i = 0; i < size; ++i) tile.write(out.root, i * size + j, fit.root(i, j) / x[i].unit);
    }
    for (int j = 0; j < count; ++j) {
      tile.write(out.centres, j, x[first + j].centre);
      tile.write(out.lows, j, x[first + j].low);
      tile.write(out.highs, j, x[first + j].high);
    }
    tile.write(out.sums, 0, fit.residual_squares * y.unit * y.unit);
    tile.write(out.sums, 1, squares);
    tile.write(out.sums, 2, fit.free);
  });
}

}  // namespace hc::HC_LEVEL
