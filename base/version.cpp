#include <sonclust/version.hpp>

namespace sonclust {

std::string_view version() { return SONCLUST_VERSION; }

}  // namespace sonclust
