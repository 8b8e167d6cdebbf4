#include "bayes/proposal.hpp"

#include <cmath>

#include "math/stencil.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// A posterior may have a second peak, or a long ridge, towards an end of the shape's range if the
// record is short or crowded at one end, or if the shape's variable is off centre or widely spread
// at the first peak.
constexpr double kShortRecord = 25, kUsualShape = 0.9, kUsualVariance = 0.15;
constexpr double kOtherStarts[] = {-3, 3};
constexpr int kNumbersEach = 18;
static_assert(kProposalNumbers % kNumbersEach == 0 &&
              kProposalNumbers / kNumbersEach > std::size(kOtherStarts));
constexpr double kLeastShare = 0.05, kAddedShare = 0.25;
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
  const auto finds_new_peak = [&](double shift) {
    const Climb top = climber.climb(density.start(shift));
    if (!top.converged || is_at_a_centre(top.point)) return false;
    add_component(density, top.point, top.value, false);
    return true;
  };
  finds_new_peak(0);
  const bool is_doubtful = empty() || density.count < kShortRecord || density.has_crowded_end() ||
                           std::abs(components_[0].centre.back()) > kUsualShape ||
                           components_[0].shape_variance() > kUsualVariance;
  if (is_doubtful && density.has_free_shape && size_ > 1) {
    for (const double shift : kOtherStarts) {
      if (!finds_new_peak(shift)) add_on_ridge(density, shift);
    }
  }
  balance();
}

// Climbs with the shape held.
void Proposal::add_on_ridge(const PosteriorDensity& density, double shift) {
  Numbers start = density.start(shift);
  const double shape = start.back();
  start.pop_back();
  const auto function = [&](const Vec* others) {
    Vec point[kMostUnknowns];
    std::copy_n(others, size_ - 1, point)[0] = shape;
    return density.log_density(point);
  };
  Climb top = Climber(function, size_ - 1, Climber::kNearTop).climb(start);
  top.point.push_back(shape);
  if (top.converged) add_component(density, top.point, top.value, true);
}

bool Proposal::is_at_a_centre(const Numbers& point) const {
  return std::ranges::any_of(components_, [&](const Component& known) {
    Vec at[kMostUnknowns], centre[kMostUnknowns];
    std::copy(point.begin(), point.end(), at);
    std::copy(known.centre.begin(), known.centre.end(), centre);
    return first_lane(known.density(at) / known.density(centre)) > 0.7;
  });
}

std::vector<double*> Proposal::Component::entries() {
  std::vector<double*> all{&share};
  for (int i = 0; i < factor.size; ++i) {
    all.push_back(&centre[i]);
    for (int j = 0; j <= i; ++j) all.push_back(&factor(i, j));
    if (i + 1 == factor.size) break;
    for (double& coefficient : shear[i]) all.push_back(&coefficient);
    all.push_back(&widening[i]);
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

void Proposal::add_component(const PosteriorDensity& density, const Numbers& peak, double value,
                             bool on_ridge) {
  const auto function = [&](const Vec* point) { return density.log_density(point); };
  Matrix curvature = expand_by_differences(function, peak, Numbers(size_, 1e-4)).curvature;
  // Along a ridge the curvature says nothing, and the shape's variable is given a spread of 1.
  const bool definite = cholesky(curvature);
  if (on_ridge) curvature(size_ - 1, size_ - 1) = 1;
  if (!(definite || on_ridge)) return;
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
  std::erase_if(components_, [](const Component& each) { return !(each.share > 1e-4); });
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

// The first terms of an exponential, which are positive too.
Vec Proposal::Component::width(int variable, Vec u) const {
  const double middle = centre.back() / std::sqrt(centre.back() * centre.back() + 4);
  return polynomial(widening[variable] * (u - middle), 1, 1, 0.5);
}

void Proposal::Component::bend(Vec* point) const {
  const Vec u = like_shape(point[factor.size - 1]);
  for (int i = 0; i + 1 < factor.size; ++i) {
    const Vec ridge = centre[i] + polynomial(u, shear[i][0], shear[i][1], shear[i][2]);
    point[i] = fma(point[i] - centre[i], width(i, u), ridge);
  }
}

Vec Proposal::Component::unbend(Vec* point) const {
  const Vec u = like_shape(point[factor.size - 1]);
  Vec volume = 1.0;
  for (int i = 0; i + 1 < factor.size; ++i) {
    const Vec ridge = centre[i] + polynomial(u, shear[i][0], shear[i][1], shear[i][2]),
              own = width(i, u);
    point[i] = (point[i] - ridge) / own + centre[i];
    volume *= own;
  }
  return volume;
}

Vec Proposal::Component::density(const Vec* point) const {
  Vec standard[kMostUnknowns], squares = 0.0;
  std::copy_n(point, factor.size, standard);
  const Vec volume = unbend(standard);
  for (int i = 0; i < factor.size; ++i) {
    standard[i] -= centre[i];
    for (int j = 0; j < i; ++j) standard[i] -= factor(i, j) * standard[j];
    standard[i] *= 1 / factor(i, i);
    squares += square(standard[i]);
  }
  static_assert(kStudentDf == 5);  // so that the power (df + size) / 2 is 3, 3.5 or 4
  const Vec base = fma(squares, 1 / kStudentDf, 1.0);
  const Vec rest = factor.size == 1 ? 1.0 : factor.size == 2 ? sqrt(base) : base;
  return (share / determinant()) / (volume * base * base * base * rest);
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
    each.bend(own);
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

// Regresses the distance from the ridge on the shape.
void Proposal::Component::fit_widening(const std::vector<DrawRow>& rows,
                                       const std::vector<Vec>& weights) {
  const int last = factor.size - 1;
  std::fill_n(widening, last, 0.0);
  Vec sum_u = 0.0, sum_uu = 0.0, distances[] = {0.0, 0.0}, products[] = {0.0, 0.0};
  for (std::size_t r = 0; r < rows.size(); ++r) {
    Vec point[kMostUnknowns];
    std::copy_n(rows[r].point, factor.size, point);
    unbend(point);
    const Vec u = like_shape(point[last]);
    sum_u += weights[r] * u, sum_uu += weights[r] * u * u;
    for (int i = 0; i < last; ++i) {
      const Vec distance = weights[r] * abs(point[i] - centre[i]);
      distances[i] += distance, products[i] += distance * u;
    }
  }
  const double mean = lane_sum(sum_u) / share, variance = lane_sum(sum_uu) / share - mean * mean;
  for (int i = 0; i < last; ++i) {
    const double slope = (lane_sum(products[i]) / lane_sum(distances[i]) - mean) / variance;
    widening[i] = std::isfinite(slope) ? slope : 0;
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
    unbend(offset);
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

void Proposal::reinforce(const std::vector<DrawRow>& rows) {
  if (components_.size() * kNumbersEach >= kProposalNumbers) return;
  Component added{kAddedShare, Numbers(size_), components_[0].factor};
  double heaviest = 0;
  for (const DrawRow& row : rows) {
    for (int lane = 0; lane < kLanes; ++lane) {
      if (!(Lanes(row.weight)[lane] > heaviest)) continue;
      heaviest = Lanes(row.weight)[lane];
      for (int i = 0; i < size_; ++i) added.centre[i] = Lanes(row.point[i])[lane];
    }
  }
  components_.push_back(std::move(added));
  balance();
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
    if (is_sheared_ && shape_varies && effective > kFewestForShear) {
      own.fit_shear(rows, weights);
      own.fit_widening(rows, weights);
    }
    own.fit_moments(rows, weights, effective / (effective + kWorthOfOld));
  }
  components_ = std::move(adapted);
  balance();
}

}  // namespace hc::HC_LEVEL
