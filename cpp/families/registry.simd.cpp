#include <stdexcept>

#include "families/gev.hpp"
#include "families/gumbel.hpp"

namespace hc::HC_LEVEL {

const Family& find_family(std::string_view name) {
  for (const Family* family : {&gumbel::kFamily, &gev::kFamily}) {
    if (family->name == name) return *family;
  }
  throw std::invalid_argument("unknown family");
}

Parameters Family::unpack(const Vec* values) const {
  Parameters parameters;
  parameters.loc = values[0];
  parameters.scale = values[1];
  for (int i = 0; i < shapes; ++i) parameters.shape[i] = values[2 + i];
  return parameters;
}

void Family::pack(const Parameters& parameters, Vec* values) const {
  values[0] = parameters.loc;
  values[1] = parameters.scale;
  for (int i = 0; i < shapes; ++i) values[2 + i] = parameters.shape[i];
}

}  // namespace hc::HC_LEVEL
