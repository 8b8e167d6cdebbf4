// A power series and Legendre's continued fraction serve in the two tails (DLMF 8.7, 8.9). Near the
// mean of a large shape both are slow, and Temme's uniform form takes over (8.12). The fitted
// coefficients come from tools/special_function_fits.py.
#include "math/incomplete_gamma.hpp"

#include "math/normal.hpp"
#include "math/special.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr int kLargeShape = 10;
constexpr double kWidestEta = 1.2;
constexpr double kInverseRootTwoPi = std::numbers::inv_sqrtpi / std::numbers::sqrt2;
// Below this shape the upper tail is too small to be had as a complement. Such shapes, and the
// quantiles of tails that could underflow on the way, go to the scalar functions.
constexpr double kLeastShape = 0.05, kLeastTail = 1e-100, kLeastValue = 1e-290;
// Beyond this the first guess is close in any tail, and the scalar functions lose digits.
constexpr double kHugeShape = 1e4;
// Each lane stops at its own check, so its result does not depend on the others.
constexpr int kBetweenChecks = 6;

// T, where the upper tail is P(Z > z) + T density(z) / sqrt(a), and z = eta sqrt(a).
Vec temme_remainder(Vec eta, Vec inverse_shape) {
  const Vec e = eta * (1 / kWidestEta), e2 = e * e, w = fma(inverse_shape, 2 * kLargeShape, -1.0);
  Vec sum = fma(polynomial(e2, 1.2959902278311949e-14), e, polynomial(e2, -2.4778262114388236e-14));
  sum = fma(
      sum, w,
      fma(polynomial(e2, 3.25885971152459e-13, 3.2008310932649176e-13, -1.2641291569995068e-13), e,
          polynomial(e2, 4.3421572452282274e-14, -5.294486656156948e-13, 7.410505644292641e-14)));
  sum = fma(sum, w,
            fma(polynomial(e2, -9.687734855144794e-12, 2.4416186359449233e-12,
                           1.9568493316856506e-12, -5.116863830338581e-13),
                e,
                polynomial(e2, 9.392084954660527e-12, 3.0156322697799825e-12,
                           -3.762208177903189e-12, 2.8767923166399794e-13)));
  sum =
      fma(sum, w,
          fma(polynomial(e2, -8.96165023159505e-11, -9.978538796514939e-11, 1.2352717789031003e-11,
                         8.495614287520374e-12, -1.5972380859663489e-12),
              e,
              polynomial(e2, -5.133156612655401e-11, 1.5231024284354084e-10, 2.5781404983680163e-11,
                         -1.7940202192307645e-11, 7.743674294784972e-13)));
  sum =
      fma(sum, w,
          fma(polynomial(e2, 5.587370402526481e-09, -5.406255351225077e-10, -5.845579137732976e-10,
                         4.2184552444597457e-11, 2.84314755200073e-11, -4.037257080087181e-12),
              e,
              polynomial(e2, -5.781001299739307e-09, -1.9911075185882983e-09,
                         1.0366933974159148e-09, 1.378268055322027e-10, -5.668336176035087e-11,
                         -4.653349123297316e-12, 2.0274356162725296e-12)));
  sum =
      fma(sum, w,
          fma(polynomial(e2, 5.7462307002223895e-08, 5.6701592675526116e-08,
                         -2.4992541647540286e-09, -2.4525702562038807e-09, 1.0772130611212253e-10,
                         7.73430973337172e-11, -8.552700878954393e-12),
              e,
              polynomial(e2, 5.875350810370962e-08, -9.386541121678172e-08, -1.5775676540604168e-08,
                         4.8465320380862095e-09, 5.545730470523032e-10, -1.5836619456671837e-10,
                         -1.3599342933139531e-11, 4.294131076798217e-12)));
  sum = fma(sum, w,
            fma(polynomial(e2, -7.905863193583434e-06, 1.8100052236298835e-07,
                           3.253331470960946e-07, -7.230990261197768e-09, -7.9501897306144e-09,
                           2.050986259896995e-10, 1.7675039528265163e-10, -1.549908755360107e-11),
                e,
                polynomial(e2, 1.054428863430712e-05, 2.509596223287925e-06, -6.09827146874869e-07,
                           -8.171042793114424e-08, 1.6740170934101645e-08, 1.7776205974622784e-09,
                           -3.7208006373782863e-10, -3.157465212892168e-11, 7.89366303223042e-12)));
  sum =
      fma(sum, w,
          fma(polynomial(e2, -0.00022429470938590935, -8.536531012727013e-05, 6.05773630107075e-07,
                         1.3634496407609202e-06, -1.4943408696601148e-08, -2.113685622622001e-08,
                         2.8736062971990893e-10, 3.488350518369929e-10, -2.454006979135299e-11),
              e,
              polynomial(e2, -7.170308734031838e-05, 0.00019576827468084144, 2.0165003387522465e-05,
                         -2.879428349428648e-06, -3.149623375218342e-07, 4.661183536514066e-08,
                         4.751537411683429e-09, -8.313574103251369e-10, -1.0453561761007164e-11)));
  sum = fma(sum, w,
            fma(polynomial(e2, 0.0997836629491295, 0.0019145108296105184, -0.0004445214632035891,
                           -6.462667635210209e-06, 4.2740281362457264e-06, 2.851829579830034e-08,
                           -4.6676929741369004e-08, -1.4799605070343996e-10, 6.006188800650883e-10,
                           -3.121520136101758e-11),
                e,
                polynomial(e2, -0.3334155162354544, -0.021140166380374883, 0.0007521866183657113,
                           0.0001142355522264132, -8.303262459724845e-06, -1.0490101742819776e-06,
                           9.633239694862191e-08, 1.1279063838647829e-08, -1.3373139405474964e-09,
                           -3.945413490903595e-11)));
  return sum;
}

// 1 / Gamma(a), for a shape that is not large.
Vec inverse_gamma(Vec a) {
  const Vec whole = floor(a), e = a - whole, e2 = e * e;
  Vec product = 1.0;
  for (int k = 1; k < kLargeShape; ++k) product *= select(whole >= k, e + k, 1.0);
  return a *
         fma(fma(polynomial(e2, -0.655878071520254, 0.1665386113820472, -0.009621971574559659,
                            -0.0011651692147261472, 0.00012803559009556326, -1.2899723563212623e-06,
                            -2.3653170507823626e-07, -6.992674030997718e-10),
                 e,
                 polynomial(e2, 0.5772156649015329, -0.04200263503408799, -0.04219773455120637,
                            0.0072189435772744654, -0.00021523596538407523, -2.010688466344845e-05,
                            1.1740724102205754e-06, 2.2424850163772112e-08)),
             e, 1.0) /
         product;
}

// 1 + x / (a + 1) + x^2 / ((a + 1)(a + 2)) + ..., over a common denominator. All is in units of
// a + 1, so that nothing overflows.
Vec lower_series(Vec a, Vec x, Mask running) {
  const Vec unit = 1.0 / (a + 1.0), ratio = select(running, x * unit, 0.0);
  Vec above = 1.0, below = 1.0, power = 1.0, factor = 1.0, top = 1.0, bottom = 1.0;
  while (any(running)) {
    for (int j = 0; j < kBetweenChecks; ++j, factor += unit) {
      power *= ratio;
      above = fma(above, factor, power);
      below *= factor;
    }
    top = select(running, above, top), bottom = select(running, below, bottom);
    running &= power > 5e-16 * above;
  }
  return top / bottom;
}

// 1 / (x + 1 - a - 1 (1 - a) / (x + 3 - a - 2 (2 - a) / ...)), in units of x + 1 - a.
Vec upper_fraction(Vec a, Vec x, Mask running) {
  const Vec unit = select(running, 1.0 / (x + 1.0 - a), 0.0), two = 2.0 * unit, fall = two * unit;
  Vec above = 1.0, earlier_above = 0.0, below = 1.0, earlier_below = 1.0, top = 1.0, bottom = 1.0;
  Vec numerator = 0.0, change = (a - 1.0) * unit * unit, denominator = 1.0;
  while (any(running)) {
    for (int j = 0; j < kBetweenChecks; ++j, change -= fall) {
      numerator += change, denominator += two;
      const Vec next_above = fma(denominator, above, numerator * earlier_above);
      const Vec next_below = fma(denominator, below, numerator * earlier_below);
      earlier_above = above, earlier_below = below, above = next_above, below = next_below;
    }
    top = select(running, above, top), bottom = select(running, below, bottom);
    const Vec cross = above * earlier_below;
    running &= abs(cross - earlier_above * below) > 2e-15 * cross;
  }
  return unit * top / bottom;
}

// The change of ln x that moves the probability by t times its slope, by Taylor's series of the
// inverse function. With h = a - x, each derivative follows from slope' = h slope.
Vec inverse_series(Vec t, Vec h, Vec x) {
  const Vec p = h * t, q = x * t * t, p2 = p * p;
  const Vec plain = polynomial(p, 1, -1. / 2, 1. / 3, -1. / 4, 1. / 5, -1. / 6);
  const Vec in_q = polynomial(t, 120, 30, 6, 1) - p * polynomial(t, 210, 66, 16) +
                   p2 * (fma(t, 101.0, 276.0) - 326.0 * p) + q * (fma(t, 25.0, 42.0) - 127.0 * p);
  return t * fma(q * (1.0 / 720), in_q, plain);
}

}  // namespace

IncompleteGamma::IncompleteGamma(Vec shape)
    : a_(shape),
      inverse_(1.0 / shape),
      spread_(sqrt(inverse_)),
      factor_(0.0),
      large_(shape >= kLargeShape),
      usual_((shape >= kLeastShape) & (shape < kInf)) {
  if (any(large_)) {
    // exp of minus Stirling's series, which is under 0.01.
    const Vec rest = inverse_ * polynomial(inverse_ * inverse_, 1. / 12, -1. / 360, 1. / 1260,
                                           -1. / 1680, 1. / 1188, -691. / 360360, 1. / 156);
    factor_ = kInverseRootTwoPi * a_ * spread_ *
              polynomial(rest, 1, -1, 1. / 2, -1. / 6, 1. / 24, -1. / 120, 1. / 720);
  }
  if (!all(large_)) factor_ = select(large_, factor_, inverse_gamma(select(large_, 1.0, a_)));
}

// For an x that is well within the range of a double.
IncompleteGamma::Local IncompleteGamma::evaluate(Place place, Mask lanes) const {
  const Vec x = place.x, u = place.excess, ratio = x * inverse_;
  const Vec logarithm = inlined::log_of_normal(select(large_, ratio, x), 0.0);
  Vec exponent = fma(a_, logarithm, -x), eta = kInf;
  if (any(large_)) {
    // eta^2 / 2 = u - ln(1 + u). Near 0 it comes from the series of ln(1 + u) in u / (2 + u).
    const Vec t = u / (2.0 + u), t2 = t * t;
    const Vec odd =
        polynomial(t2, 2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11, 2. / 13, 2. / 15, 2. / 17, 2. / 19);
    const Vec half_square = select(abs(u) < 0.25, t * (u - t2 * odd), (ratio - 1.0) - logarithm);
    exponent = select(large_, -a_ * half_square, exponent);
    eta = select(large_, sqrt(2.0 * half_square), kInf);
  }
  const Vec weight = exp(exponent), slope = factor_ * weight;
  const Mask central = eta <= kWidestEta;
  const Mask upper = (large_ & (u > 0.0)) | ((!large_) & (x > min(fma(4.0, a_, 1.0), a_ + 3.0)));
  Vec tail = 0.0;
  if (any(lanes & central)) {
    const Vec side = select(upper, 1.0, -1.0), size = min(eta, kWidestEta);
    const Vec shift = side * kInverseRootTwoPi * spread_ * temme_remainder(side * size, inverse_);
    tail = weight * (scaled_normal_tail(min(size * a_ * spread_, 90.0)) + shift);
  }
  const Mask outer = lanes & (!central) & (slope > 0.0);
  if (const Mask low = outer & !upper; any(low))
    tail = select(low, slope * inverse_ * lower_series(a_, x, low), tail);
  if (const Mask high = outer & upper; any(high))
    tail = select(high, slope * upper_fraction(a_, x, high), tail);
  tail = select(central | outer, tail, 0.0);
  return {select(upper, Tails{1.0 - tail, tail}, Tails{tail, 1.0 - tail}), slope};
}

Tails IncompleteGamma::tails(Place place) const {
  const Vec x = place.x;
  const Mask inside = usual_ & (x > kLeastValue) & (x < 1 / kLeastValue);
  const Tails p = evaluate(place, inside).p;
  if (all(inside)) return p;
  const auto scalar = [&](bool upper) {
    return each_lane([=](double at, double a) { return special::gamma_tail(upper, at, a); }, x,
                     select(inside, kNaN, a_));
  };
  return select(inside, p, Tails{scalar(false), scalar(true)});
}

IncompleteGamma::Place IncompleteGamma::first_guess(Tails p) const {
  // The cube root of Wilson and Hilferty (1931), with two more terms of its expansion.
  const Vec z = normal_quantile(p.below, p.above), s = spread_, z2 = z * z;
  const Vec further = fma(s, polynomial(z2, -7, 4, 1) * (1.0 / 1215), z * (3.0 - z2) * (1.0 / 324));
  const Vec d = max(
      s * fma(s, fma(s, select(abs(z) * s < 4.0, further, 0.0), -1.0 / 9), z * (1.0 / 3)), -0.95);
  const Vec root = 1.0 + d;
  const Place guess{a_ * root * root * root, d * polynomial(d, 3, 3, 1)};
  const Mask low = guess.x < 0.3 * fma(0.5, a_, 1.0);
  if (!any(low)) return guess;

  // Near 0 the probability is x^a / Gamma(a + 1), times a series that is inverted here.
  const Vec leading =
      select(large_, a_ * (1 / std::numbers::e), 1.0) * exp(log(p.below * a_ / factor_) * inverse_);
  const Vec r = min(leading / (a_ + 1.0), 0.5);
  const Vec x = leading * fma(r, fma(r, (1.5 * a_ + 2.5) / (a_ + 2.0) + 3.0 * r, 1.0), 1.0);
  return {select(low, x, guess.x), select(low, fma(x, inverse_, -1.0), guess.excess)};
}

IncompleteGamma::Place IncompleteGamma::quantile(Tails p) const {
  const Mask upper = p.above < p.below;
  const Vec wanted = select(upper, p.above, p.below), side = select(upper, -1.0, 1.0);
  Place at = first_guess(p);
  Mask running =
           usual_ & (wanted > select(a_ > kHugeShape, 0.0, kLeastTail)) & (at.x > kLeastValue),
       found(false);
  for (int round = 0; round < 16 && any(running); ++round) {
    const Local local = evaluate(at, running);
    const Vec tail = select(upper, local.p.above, local.p.below), h = -a_ * at.excess;
    const Vec t = side * (wanted - tail) / local.slope;
    const Vec size = abs(t) * (abs(h) + sqrt(at.x) + 0.3);
    Vec step = inverse_series(t, h, at.x);
    // Both tails are log-concave in ln x, so Newton's steps on their logarithms cannot go astray.
    if (const Mask far = running & !(size < 0.5); any(far))
      step = select(far, min(side * log(wanted / tail) * tail / local.slope, 1.5), step);
    Vec change = step * polynomial(step, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040);
    if (const Mask wide = running & (abs(step) > 0.04); any(wide))
      change = select(wide, expm1(step), change);
    at = {select(running, fma(at.x, change, at.x), at.x),
          select(running, fma(at.x * inverse_, change, at.excess), at.excess)};
    found |= running & (size < 0.012);
    running &= (!found) & (at.x > kLeastValue);
  }
  if (all(found)) return at;
  const Vec x = each_lane(
      [](double tail, double sign, double a) { return special::gamma_quantile(tail, sign < 0, a); },
      wanted, side, select(found, kNaN, a_));
  return {select(found, at.x, x), select(found, at.excess, (x - a_) * inverse_)};
}

}  // namespace hc::HC_LEVEL
