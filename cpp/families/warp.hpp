// Families made by bending a parent Y into Z = (e^(shape Y) - 1) / shape.
#pragma once

#include "families/likelihood_sum.hpp"
#include "math/gamma.hpp"

namespace hc::HC_LEVEL::warp {

// Where to scan the likelihood of a family whose shape must exceed -1.
inline constexpr double kShapeGrid[] = {-0.99, -0.95, -0.9, -0.8, -0.65, -0.5, -0.3, 0.0, 0.3,
                                        0.6,   0.9,   1.2,  1.6,  2.0,   2.5,  3.2,  4.0, 5.0};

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

// y = ln(1 + shape z) / shape and ln(1 + shape z), as functions of (z, shape).
class Unbend {
 public:
  struct Result {
    Jet<2> y, log_stretch;
  };

  explicit Unbend(Vec shape) : shape_(shape), inverse_(1.0 / shape) {}

  HC_INLINE Result operator()(Vec z) const {
    const Vec u = shape_ * z, r = 1.0 / (1.0 + u), log_stretch = inlined::log1p(u);
    const Vec zr = z * r, zr2 = zr * zr, sr = shape_ * r;
    // Each derivative in the shape follows from the one before by a division that cancels at
    // small u. There the last comes from its series, and the same relations run backwards.
    const Mask near = abs(u) < 0.01;
    const Vec direct_y = log_stretch * inverse_, direct_first = (zr - direct_y) * inverse_;
    const Vec series = z * z * z * polynomial(u, 2. / 3, -1.5, 2.4, -10. / 3, 30. / 7, -5.25);
    const Vec second = select(near, series, fma(-2.0, direct_first, -zr2) * inverse_);
    const Vec first = select(near, -0.5 * fma(shape_, series, zr2), direct_first);
    const Vec y = select(near, fma(-shape_, first, zr), direct_y);
    return {{y, {r, first}, {-sr * r, -zr * r, second}},
            {log_stretch, {sr, zr}, {-sr * sr, r * r, -zr2}}};
  }

 private:
  Vec shape_, inverse_;
};

// `Parent` gives the parent's log-density with its derivatives.
template <Derivatives (*Parent)(Vec)>
struct Density {
  static constexpr int kShapes = 1;
  Unbend unbend;

  explicit Density(const Vec* shape) : unbend(shape[0]) {}

  HC_INLINE Jet<2> operator()(Vec z) const {
    const auto [y, log_stretch] = unbend(z);
    return chain(Parent(y.value), y) - log_stretch;
  }
};

}  // namespace hc::HC_LEVEL::warp
