// The module is private to the package. It trades in arrays and dictionaries, from which the Python
// side makes plain records that pickle.

#include "module.hpp"

#include <nanobind/stl/string_view.h>

#include <sonclust/error.hpp>
#include <sonclust/version.hpp>

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace sonclust;
  const nanobind::exception<InputError> input_error(module, "InputError", PyExc_ValueError);
  input_error.attr("__module__") = "sonclust";
  input_error.attr("__doc__") = "Bad data, a bad option or an unusable file.";
  module.attr("version") = version();
  python::bind_clustering(module);
  python::bind_cones(module);
}
