#include "bayes/proposal.hpp"

#include <cmath>

#include "math/stencil.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// A record may have a second peak at another shape if it is shorter than this, or if the first lies
// farther than this from the middle of the shape's range, in its variable.
constexpr double kShortRecord = 25, kUsualShape = 0.9;
constexpr double kOtherStarts[] = {-2.5, 2.5};
constexpr int kNumbersEach = 16;
static_assert(kProposalNumbers == kNumbersEach * (1 + std::size(kOtherStarts)));
constexpr double kLeastShare = 0.05;
constexpr double kWorthOfOld = 4;  // in effective draws, when a component is adapted
constexpr double kFewestForShear = 30, kLeastVarianceForShear = 0.01;

// It rises from -1 to 1 with the shape's variable, much as the shape does, and is quick.
Vec like_shape(Vec variable) { return variable / sqrt(fma(variable, variable, 4.0)); }

}  // namespace

Proposal::Proposal(const PosteriorDensity& density)
    : size_(density.size),
      is_sheared_(density.has_free_shape && size_ > 1 && density.has_bounded_shape()) {
  const auto function = [&](const Vec* point) { return density.log_density(point); };
  Climber climber(function, size_, Climber::kNearTop);
  const auto climb_from = [&](double shift) {
    const Climb top = climber.climb(density.start(shift));
    if (top.converged) add_peak(density, top.point, top.value);
  };
  climb_from(0);
  const bool is_doubtful = empty() || density.count < kShortRecord ||
                           std::abs(components_[0].centre.back()) > kUsualShape;
  if (is_doubtful && density.has_free_shape && size_ > 1) {
    for (const double shift : kOtherStarts) climb_from(shift);
  }
  balance();
}

std::vector<double*> Proposal::Component::entries() {
  std::vector<double*> all{&share};
  for (int i = 0; i < factor.size; ++i) {
    all.push_back(&centre[i]);
    for (int j = 0; j <= i; ++j) all.push_back(&factor(i, j));
    for (int k = 0; k < 3 && i + 1 < factor.size; ++k) all.push_back(&shear[i][k]);
  }
  return all;
}

Proposal::Proposal(int size, const Numbers& numbers) : size_(size) {
  for (int at = 0; at < kProposalNumbers && numbers[at] > 0; at += kNumbersEach) {
    Component component{0, Numbers(size), Matrix(size)};
    int next = at;
    for (double* entry : component.entries()) *entry = numbers[next++];
    components_.push_back(std::move(component));
  }
}

Numbers Proposal::numbers() const {
  Numbers all;
  for (Component component : components_) {
    const std::size_t end = all.size() + kNumbersEach;
    for (const double* entry : component.entries()) all.push_back(*entry);
    all.resize(end);
  }
  all.resize(kProposalNumbers);
  return all;
}

void Proposal::add_peak(const PosteriorDensity& density, const Numbers& peak, double value) {
  Vec at[kMostUnknowns];
  std::copy(peak.begin(), peak.end(), at);
  for (const Component& known : components_) {
    Vec centre[kMostUnknowns];
    std::copy(known.centre.begin(), known.centre.end(), centre);
    if (first_lane(known.density(at) / known.density(centre)) > 0.7) return;  // the same peak
  }
  const auto function = [&](const Vec* point) { return density.log_density(point); };
  Matrix curvature = expand_by_differences(function, peak, Numbers(size_, 1e-4)).curvature;
  if (!cholesky(curvature)) return;
  Component component{0, peak, Matrix(size_)};
  for (int j = 0; j < size_; ++j) {
    Numbers column(size_);
    column[j] = 1;
    solve_cholesky(curvature, column);
    for (int i = 0; i < size_; ++i) component.factor(i, j) = column[i];
  }
  if (!cholesky(component.factor)) return;
  if (empty()) first_value_ = value;
  // Laplace's approximation to the mass of the peak.
  component.share =
      std::exp(std::clamp(value - first_value_, -50.0, 50.0)) * component.determinant();
  components_.push_back(std::move(component));
}

// Drops the components that hold next to nothing, and gives each of the rest enough draws.
void Proposal::balance() {
  const auto normalise = [&] {
    double total = 0;
    for (const Component& each : components_) total += each.share;
    for (Component& each : components_) each.share /= total;
  };
  normalise();
  std::erase_if(components_, [](const Component& each) { return !(each.share > 1e-6); });
  for (Component& each : components_) each.share = std::max(each.share, kLeastShare);
  normalise();
}

double Proposal::Component::determinant() const {
  double product = 1;
  for (int i = 0; i < factor.size; ++i) product *= factor(i, i);
  return product;
}

double Proposal::Component::shape_variance() const {
  double sum = 0;
  for (int j = 0; j < factor.size; ++j) sum += std::pow(factor(factor.size - 1, j), 2);
  return sum;
}

void Proposal::Component::bend(Vec* point, double sign) const {
  const Vec u = like_shape(point[factor.size - 1]);
  for (int i = 0; i + 1 < factor.size; ++i)
    point[i] = fma(sign, polynomial(u, shear[i][0], shear[i][1], shear[i][2]), point[i]);
}

Vec Proposal::Component::density(const Vec* point) const {
  Vec standard[kMostUnknowns], squares = 0.0;
  std::copy_n(point, factor.size, standard);
  bend(standard, -1);
  for (int i = 0; i < factor.size; ++i) {
    standard[i] -= centre[i];
    for (int j = 0; j < i; ++j) standard[i] -= factor(i, j) * standard[j];
    standard[i] *= 1 / factor(i, i);
    squares += square(standard[i]);
  }
  static_assert(kStudentDf == 5);  // so that the power (df + size) / 2 is 3, 3.5 or 4
  const Vec base = fma(squares, 1 / kStudentDf, 1.0);
  const Vec rest = factor.size == 1 ? 1.0 : factor.size == 2 ? sqrt(base) : base;
  return (share / determinant()) / (base * base * base * rest);
}

Vec Proposal::density(const Vec* point) const {
  Vec sum = 0.0;
  for (const Component& each : components_) sum += each.density(point);
  return sum;
}

void Proposal::draw(const BasePoint& base, Vec* point) const {
  const Vec* student = base.student + (kMostUnknowns - size_);
  std::fill_n(point, size_, Vec(0.0));
  double passed = 0;
  for (const Component& each : components_) {
    Vec own[kMostUnknowns];
    for (int i = 0; i < size_; ++i) {
      own[i] = each.centre[i];
      for (int j = 0; j <= i; ++j) own[i] = fma(each.factor(i, j), student[j], own[i]);
    }
    each.bend(own, 1);
    for (int i = 0; i < size_; ++i)
      point[i] = select(base.for_component >= passed, own[i], point[i]);
    passed += each.share;
  }
}

// Weighted least squares. It is of the offsets from the centre, which therefore stays.
void Proposal::Component::fit_shear(const std::vector<DrawRow>& rows,
                                    const std::vector<Vec>& weights) {
  const int last = factor.size - 1;
  Vec powers[5] = {0.0, 0.0, 0.0, 0.0, 0.0}, products[kMostUnknowns - 1][3];
  for (auto& each : products) std::fill_n(each, 3, Vec(0.0));
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const Vec u = like_shape(rows[r].point[last]);
    Vec term = weights[r];
    for (int k = 0; k < 5; ++k, term *= u) {
      powers[k] += term;
      for (int i = 0; i < last && k < 3; ++i)
        products[i][k] += term * (rows[r].point[i] - centre[i]);
    }
  }
  FixedMatrix<3> normal;
  for (int j = 0; j < 3; ++j) {
    for (int k = 0; k < 3; ++k) normal(j, k) = lane_sum(powers[j + k]);
  }
  if (FixedMatrix<3> copy = normal; !cholesky(copy)) return;
  for (int i = 0; i < last; ++i) {
    for (int k = 0; k < 3; ++k) shear[i][k] = lane_sum(products[i][k]);
    solve(normal, shear[i]);
  }
}

// Takes the moments of a blend: the draws with the share `trust`, and the old component.
void Proposal::Component::fit_moments(const std::vector<DrawRow>& rows,
                                      const std::vector<Vec>& weights, double trust) {
  const int size = factor.size;
  Vec first[kMostUnknowns], second[packed(kMostUnknowns, 0)];
  std::fill_n(first, size, Vec(0.0));
  std::fill_n(second, packed(size, 0), Vec(0.0));
  for (std::size_t r = 0; r < rows.size(); ++r) {
    Vec offset[kMostUnknowns];
    std::copy_n(rows[r].point, size, offset);
    bend(offset, -1);
    for (int i = 0; i < size; ++i) {
      offset[i] -= centre[i];
      first[i] += weights[r] * offset[i];
      for (int j = 0; j <= i; ++j) second[packed(i, j)] += weights[r] * offset[i] * offset[j];
    }
  }
  Numbers move(size);
  Matrix covariance(size);
  for (int i = 0; i < size; ++i) {
    move[i] = trust * lane_sum(first[i]) / share;
    for (int j = 0; j <= i; ++j) {
      double old = 0;
      for (int k = 0; k <= j; ++k) old += factor(i, k) * factor(j, k);
      covariance(i, j) =
          trust * lane_sum(second[packed(i, j)]) / share + (1 - trust) * old - move[i] * move[j];
    }
  }
  if (!cholesky(covariance)) return;
  factor = covariance;
  for (int i = 0; i < size; ++i) centre[i] += move[i];
}

void Proposal::adapt(const std::vector<DrawRow>& rows) {
  std::vector<Component> adapted = components_;
  std::vector<Vec> weights(rows.size());
  for (Component& own : adapted) {
    Vec mass = 0.0, squares = 0.0;
    for (std::size_t r = 0; r < rows.size(); ++r) {
      weights[r] = rows[r].weight;
      if (adapted.size() > 1) weights[r] *= own.density(rows[r].point) / rows[r].proposed;
      mass += weights[r], squares += square(weights[r]);
    }
    own.share = lane_sum(mass);
    const double effective = own.share * own.share / lane_sum(squares);
    const bool shape_varies = own.shape_variance() > kLeastVarianceForShear;
    if (is_sheared_ && shape_varies && effective > kFewestForShear) own.fit_shear(rows, weights);
    own.fit_moments(rows, weights, effective / (effective + kWorthOfOld));
  }
  components_ = std::move(adapted);
  balance();
}

}  // namespace hc::HC_LEVEL
