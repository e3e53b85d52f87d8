#pragma once

#include <nanobind/nanobind.h>

namespace sonclust::python {

namespace nb = nanobind;

void bind_clustering(nb::module_& module);
void bind_cones(nb::module_& module);

}  // namespace sonclust::python
