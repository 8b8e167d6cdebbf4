// Families made by bending a parent Y into Z = (e^(shape Y) - 1) / shape.
#pragma once

#include "families/bound_form.hpp"
#include "families/likelihood_sum.hpp"
#include "families/shared.hpp"
#include "math/gamma.hpp"

namespace hc::HC_LEVEL::warp {

// Where to scan the likelihood of a family whose shape must exceed -1.
inline constexpr double kShapeGrid[] = {-0.99, -0.95, -0.9, -0.8, -0.65, -0.5, -0.3, 0.0, 0.3,
                                        0.6,   0.9,   1.3,  1.8,  2.4,   3.1,  4.0,  5.0};

template <const Family& Parent>
Tails tails(Vec z, const Vec* shape) {
  return Parent.tails(log1p_over(z, shape[0]), shape + 1);
}

template <const Family& Parent>
Vec quantile(Tails p, const Vec* shape) {
  return expm1_over(Parent.quantile(p, shape + 1), shape[0]);
}

template <const Family& Parent>
Interval support(const Vec* shape) {
  const Interval y = Parent.support(shape + 1);
  return {expm1_over(y.low, shape[0]), expm1_over(y.high, shape[0])};
}

template <const Family& Parent>
Vec log_density(Vec z, const Vec* shape) {
  // Far out, the parents' log-densities fall as -|y| or faster. A huge finite y in place of an
  // infinite one therefore gives the right limit at a bound: 0, finite or infinite.
  const Vec y = clamp(log1p_over(z, shape[0]), -1e150, 1e150);
  const Vec value = Parent.log_density(y, shape + 1) - shape[0] * y;
  const Vec limit = select(abs(value) > 1e100, value * kInf, value);
  return select((shape[0] * z < -1.0) | (abs(z) == kInf), -kInf, limit);
}

template <const Family& Parent>
Vec entropy(const Vec* shape) {
  return Parent.entropy(shape + 1) + shape[0] * Parent.moments(shape + 1).mean;
}

// The moments of Z, from the differences of the parent's cumulant generating function at step
// `shape`. The moment of order k exists if k `tail` < 1.
inline Moments moments(const Differences& cgf, Vec shape, Vec tail) {
  // E[e^(k shape Y)] over the k-th power of its mean is u, u^3 v and u^6 v^4 w for k = 2, 3, 4.
  // Written in a = (u - 1) / shape^2 and so on, nothing cancels near shape 0.
  const Vec s2 = shape * shape, s3 = s2 * shape;
  const Vec a = expm1_over(cgf.second, s2), b = expm1_over(cgf.third, s3);
  const Vec c = expm1_over(cgf.fourth, s2 * s2);
  const Vec u = fma(s2, a, 1.0), v = exp(s3 * cgf.third), u3 = u * u * u;
  Vec third = shape * a * a * (2.0 + u) + u3 * b;
  Vec fourth = a * a * polynomial(u, -3, 0, 3, 2, 1) +
               4.0 * shape * a * b * u3 * polynomial(u, 1, 1, 1) +
               u3 * u3 * (s2 * b * b * polynomial(v, 3, 2, 1) + square(v * v) * c);
  // Far from shape 0 it is the plain form that does not cancel.
  const Mask far = u > 2.0;
  const Vec raw_third = u3 * v;
  const Vec raw_fourth = exp(s2 * (6.0 * cgf.second + 4.0 * shape * cgf.third + s2 * cgf.fourth));
  third = select(far, (raw_third - 3.0 * u + 2.0) / s3, third);
  fourth = select(far, (raw_fourth - 4.0 * raw_third + 6.0 * u - 3.0) / (s2 * s2), fourth);
  return {select(tail >= 1.0, shape * kInf, expm1_over(cgf.first, shape)),
          select(2.0 * tail >= 1.0, kInf, exp(2.0 * shape * cgf.first) * a),
          select(3.0 * tail >= 1.0, kNaN, third / (a * sqrt(a))),
          select(4.0 * tail >= 1.0, kNaN, fourth / (a * a) - 3.0)};
}

// y = ln(1 + shape z) / shape, as a function of (z, shape).
template <class Real>
class Unbend {
 public:
  // A shape of 0 becomes one that is too small to matter, and can be divided by.
  explicit Unbend(Vec given)
      : shape(select(abs(given) < kLeast, kLeast, given)), inverse_(1.0 / shape) {}

  const Real shape;

  // The logarithm here is y, and r is its derivative in z.
  HC_INLINE Stretch<Real> stretch(Real z) const {
    const Stretch<Real> own = stretch_of(z, shape);
    return {z, own.r, own.logarithm * inverse_};
  }

  // y, and its derivatives in the shape.
  HC_INLINE DerivativesOf<Real> in_shape(Real z, Real y, Real zr) const {
    // Each derivative follows from the one before by a division that cancels at small u. There the
    // last comes from its series, and the same relation runs backwards.
    const Real u = shape * z, zr2 = zr * zr, first = (zr - y) * inverse_;
    const auto near = abs(u) < (kIsRough<Real> ? 0.1 : 0.01);
    const Real u2 = u * u, even = polynomial(u2, 2. / 3, 2.4, 30. / 7);
    const Real series = z * z * z * fma(polynomial(u2, -1.5, -10. / 3, -5.25), u, even);
    return {y, select(near, -0.5 * fma(shape, series, zr2), first),
            select(near, series, fma(2.0, first, zr2) * -inverse_)};
  }

  struct Result {
    Jet<2, Real> y, log_stretch;  // the second is ln(1 + shape z)
  };

  HC_INLINE Result operator()(Real z) const {
    const Stretch<Real> own = stretch(z);
    const Real r = own.r, zr = z * r, sr = shape * r;
    const auto [y, first, second] = in_shape(z, own.logarithm, zr);
    return {{y, {r, first}, {-sr * r, -zr * r, second}},
            {shape * y, {sr, zr}, {-sr * sr, r * r, -zr * zr}}};
  }

 private:
  static constexpr double kLeast = kIsRough<Real> ? 1e-10 : 1e-50;
  const Real inverse_;
};

// The log-density is ln f(y) - shape y, where `Parent` gives ln f with its derivatives.
template <class Real, DerivativesOf<Real> (*Parent)(Real)>
struct Density {
  static constexpr int kShapes = 1;
  Unbend<Real> unbend;

  explicit Density(const Vec* shape) : unbend(shape[0]) {}

  HC_INLINE Stretch<Real> first_stage(Real z) const { return unbend.stretch(z); }
  HC_INLINE auto second_stage(const Stretch<Real>& own) const { return Parent(own.logarithm); }

  HC_INLINE Jet<2, Real> operator()(const Stretch<Real>& own, const DerivativesOf<Real>& f) const {
    const Real shape = unbend.shape, z = own.z, y = own.logarithm, r = own.r, zr = z * r;
    const auto bend = unbend.in_shape(z, y, zr);
    const Real pull = f.first - shape, curved = fma(f.second, bend.first, -1.0);
    return {fma(-shape, y, f.value),
            {pull * r, pull * bend.first - y},
            {fma(-shape, pull, f.second) * (r * r), (curved - pull * zr) * r,
             fma(pull, bend.second, (curved - 1.0) * bend.first)}};
  }
};

// With v as in LogDistance, the parent's variable is y = v / shape + shift, and a value adds
// ln f(y) - v - ln |shape| to the log-likelihood.
template <const Family& Parent, DerivativesOf<Rough> (*LogDensity)(Rough)>
void bound_likelihood(const Distances& distances, const Vec* point, Expansion& out) {
  const LogDistance log_distance(distances, point);
  const Vec k = 1.0 / point[2], n = distances.above_low.n;
  const Rough rate(k), shift(point[1]);
  const auto parent = [&](Rough v) HC_HOT {
    const Rough y = fma(v, rate, shift);
    return LogDensity(Parent.starts_at_loc ? max(y, 0.0) : y);
  };
  const auto terms = [&](Index i, Rough value, const auto& f, Rough* term) HC_HOT {
    const auto v = log_distance.with_derivatives(i, value);
    const Rough q = v.value * rate, moved = v.first * rate;
    const Rough pull = fma(f.first, rate, -1.0), curved = f.second * moved;
    term[0] = f.value - v.value;
    term[1] = pull * v.first;
    term[2] = f.first;
    term[3] = f.first * q;
    term[4] = fma(curved, moved, pull * v.second);
    term[5] = curved;
    term[6] = f.second;
    term[7] = fma(curved, q, f.first * moved);
    term[8] = f.second * q;
  };
  const auto sums = staged_sums<Rough, 9>(
      distances.above_low, [&](Index i) HC_HOT { return log_distance(i); }, parent, terms);
  out.value = sums[0] - n * log(abs(point[2]));
  out.gradient[0] = sums[1], out.gradient[1] = sums[2], out.gradient[2] = -k * (sums[3] + n);
  out.hessian[0] = sums[4], out.hessian[1] = sums[5], out.hessian[2] = sums[6];
  out.hessian[3] = -k * sums[7], out.hessian[4] = -k * sums[8], out.hessian[5] = 0.0;
  log_distance.add_jacobian(out);
}

template <const Family& Parent, DerivativesOf<Rough> (*LogDensity)(Rough)>
inline constexpr BoundForm kBoundForm{
    .likelihood = bound_likelihood<Parent, LogDensity>,
    .has_shift = true,
    .depth =
        [](Vec shape, Vec chance) {
          const Tails end =
              select(shape > 0.0, Tails{chance, 1.0 - chance}, Tails{1.0 - chance, chance});
          return abs(shape * Parent.quantile(end, nullptr));
        },
    .log_scale = [](Vec shift, Vec shape) { return log(abs(shape)) - shape * shift; },
    .bound_rate = 1,
};

}  // namespace hc::HC_LEVEL::warp
