#include <stdexcept>

#include "families/counts.hpp"
#include "families/exponential.hpp"
#include "families/gamma.hpp"
#include "families/gev.hpp"
#include "families/gld.hpp"
#include "families/glo.hpp"
#include "families/gno.hpp"
#include "families/gpd.hpp"
#include "families/gumbel.hpp"
#include "families/gumbel_min.hpp"
#include "families/kappa.hpp"
#include "families/logistic.hpp"
#include "families/normal.hpp"
#include "families/pearson3.hpp"
#include "families/wakeby.hpp"
#include "families/weibull.hpp"

namespace hc::HC_LEVEL {

const Family& find_family(std::string_view name) {
  static constexpr const Family* kFamilies[] = {
      &gev::kFamily,         &gumbel::kFamily,
      &gumbel_min::kFamily,  &normal::kFamily,
      &normal::kLogFamily,   &logistic::kFamily,
      &exponential::kFamily, &gamma::kFamily,
      &weibull::kFamily,     &weibull::kShiftedFamily,
      &gpd::kFamily,         &glo::kFamily,
      &gno::kFamily,         &pearson3::kFamily,
      &pearson3::kLogFamily, &kappa::kFamily,
      &wakeby::kFamily,      &gld::kFamily,
      &binomial::kFamily,    &geometric::kFamily,
      &poisson::kFamily,
  };
  for (const Family* family : kFamilies) {
    if (family->name == name) return *family;
  }
  throw std::invalid_argument("unknown family");
}

}  // namespace hc::HC_LEVEL
