#include <algorithm>

#include "batch/driver.hpp"
#include "math/triangle.hpp"
#include "regression/kernels.hpp"

namespace hc::HC_LEVEL {
namespace {

// A variable over the rows that are used.
struct Column {
  Numbers values;
  double centre = 0, unit = 1, low = kInf, high = -kInf;

  // Centring first keeps a large offset, such as a year, from costing digits.
  void measure(const std::vector<Index>& rows, const Numbers& weights, bool centred) {
    double sum = 0, total = 0;
    for (const Index i : rows) low = std::min(low, values[i]), high = std::max(high, values[i]);
    for (const Index i : rows) sum += weights[i] * (values[i] - low), total += weights[i];
    centre = centred ? low + sum / total : 0;
    unit = std::max(high - centre, centre - low);
    if (!(unit > 4.5e-16 * std::abs(centre)))
      unit = kInf;  // constant: it becomes a column of zeros
  }
  double operator[](Index i) const { return (values[i] - centre) / unit; }
};

}  // namespace

void regress(const Batch& batch, const RegressionInputs& inputs, const RegressionTables& out) {
  const int count = static_cast<int>(inputs.columns.size()), first = inputs.intercept,
            size = first + count;
  for_each_series(batch, 15.0 * size, [&](Tile& tile, Index length) {
    Column y{Numbers(tile.data, tile.data + length)};
    std::vector<Column> x;
    for (const Source& source : inputs.columns) x.push_back({tile.values_of(source)});
    const Numbers weights = inputs.weights ? tile.values_of(*inputs.weights) : Numbers(length, 1.0);
    std::vector<Index> rows;
    bool finite = true;
    for (Index i = 0; i < length; ++i) {
      bool used = y.values[i] < kInf && weights[i] > 0;
      for (const Column& column : x) used &= !std::isnan(column.values[i]);
      for (const Column& column : x) finite &= !used || std::isfinite(column.values[i]);
      if (used) rows.push_back(i);
      if (!used && weights[i] != 0 && batch.propagate_missing)
        tile.outcome.require(false, Status::kMissing);
    }
    tile.n = double(rows.size());
    tile.outcome.require(finite, Status::kOutOfSupport);
    tile.outcome.require(Index(rows.size()) > size, Status::kTooFew);
    y.measure(rows, weights, inputs.intercept);
    tile.outcome.require(y.unit < kInf, Status::kConstant);

    for (Column& column : x) column.measure(rows, weights, inputs.intercept);
    Triangle triangle(size);
    Numbers row(size);
    double total = 0;
    for (const Index i : rows) {
      const double root = std::sqrt(weights[i]);
      if (first) row[0] = root;
      for (int j = 0; j < count; ++j) row[first + j] = root * x[j][i];
      triangle.add(row, root * y[i]);
      total += weights[i] * y[i] * y[i];
    }
    for (int j = 0; j < size; ++j)
      tile.outcome.require(!triangle.is_dependent(j), Status::kNoSolution);

    const auto unit = [&](int j) { return j < first ? 1.0 : x[j - first].unit; };
    Numbers b = triangle.coefficients();
    for (int j = 0; j < size; ++j) b[j] *= y.unit / unit(j);
    for (int j = 0; j < count && first; ++j) b[0] -= b[1 + j] * x[j].centre;
    if (first) b[0] += y.centre;
    for (int j = 0; j < size; ++j) {
      tile.write(out.coefficients, j, b[j]);
      Numbers column(size);
      column[j] = 1;
      column = triangle.solve(column);
      for (int i = 0; i < size; ++i) tile.write(out.root, i * size + j, column[i] / unit(i));
    }
    for (int j = 0; j < count; ++j) {
      tile.write(out.centres, j, x[j].centre);
      tile.write(out.lows, j, x[j].low);
      tile.write(out.highs, j, x[j].high);
    }
    tile.write(out.sums, 0, triangle.residual_squares * y.unit * y.unit);
    tile.write(out.sums, 1, total * y.unit * y.unit);
  });
}

}  // namespace hc::HC_LEVEL
