#include "math/normal.hpp"

#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

// A ratio of polynomials from tools/special_function_fits.py, good to rounding up to 90.
Vec scaled_normal_tail(Vec z) {
  return polynomial(z, 0.5, 0.7894011942915422, 0.6152705297925768, 0.30460418267826006,
                    0.10460404848486478, 0.025748079570109262, 0.004544531265896508,
                    0.0005568528431792055, 4.335191064700536e-05, 1.6607894334916833e-06) /
         polynomial(z, 1.0, 2.376686949385931, 2.626862882362544, 1.782759748105347,
                    0.8253204087408439, 0.27337757780828215, 0.0659283615021346,
                    0.011500117688744295, 0.0013999860633026192, 0.00010866712498685514,
                    4.162981752199275e-06);
}

Tails normal_tails(Vec z) {
  const Vec size = clamp(abs(z), 0.0, 40.0),
            tail = exp(-0.5 * size * size) * scaled_normal_tail(size);
  return select(z > 0.0, Tails{1.0 - tail, tail}, Tails{tail, 1.0 - tail});
}

// The rational approximations of Wichura (1988), which are good to rounding.
Vec normal_quantile(Vec below, Vec above) {
  const Mask upper = above < below;
  const Vec tail = select(upper, above, below), q = 0.5 - tail, c = 0.180625 - q * q;
  Vec top = q * polynomial(c, 3.3871328727963666080, 133.14166789178437745, 1971.5909503065514427,
                           13731.693765509461125, 45921.953931549871457, 67265.770927008700853,
                           33430.575583588128105, 2509.0809287301226727);
  Vec bottom = polynomial(c, 1, 42.313330701600911252, 687.18700749205790830, 5394.1960214247511077,
                          21213.794301586595867, 39307.895800092710610, 28729.085735721942674,
                          5226.4952788528545610);
  if (const Mask outer = q > 0.425; any(outer)) {
    const Vec r = sqrt(-log(tail)), s = r - 1.6, t = r - 5.0;
    top =
        select(outer,
               polynomial(s, 1.42343711074968357734, 4.63033784615654529590, 5.76949722146069140550,
                          3.64784832476320460504, 1.27045825245236838258, 2.41780725177450611770e-1,
                          2.27238449892691845833e-2, 7.74545014278341407640e-4),
               top);
    bottom = select(
        outer,
        polynomial(s, 1, 2.05319162663775882187, 1.67638483018380384940, 6.89767334985100004550e-1,
                   1.48103976427480074590e-1, 1.51986665636164571966e-2, 5.47593808499534494600e-4,
                   1.05075007164441684324e-9),
        bottom);
    if (const Mask far = t > 0.0; any(far)) {
      top = select(far,
                   polynomial(t, 6.65790464350110377720, 5.46378491116411436990,
                              1.78482653991729133580, 2.96560571828504891230e-1,
                              2.65321895265761230930e-2, 1.24266094738807843860e-3,
                              2.71155556874348757815e-5, 2.01033439929228813265e-7),
                   top);
      bottom = select(far,
                      polynomial(t, 1, 5.99832206555887937690e-1, 1.36929880922735805310e-1,
                                 1.48753612908506148525e-2, 7.86869131145613259100e-4,
                                 1.84631831751005468180e-5, 1.42151175831644588870e-7,
                                 2.04426310338993978564e-15),
                      bottom);
    }
  }
  const Vec size = select(tail == 0.0, kInf, top / bottom);
  return select(upper, size, 0.0 - size);
}

}  // namespace hc::HC_LEVEL
