#pragma once

#include <sonclust/certificate.hpp>

#include "module.hpp"

namespace sonclust::python {

// Each is read from the attributes of the records in _certificate.py, and written as a dictionary
// of their fields.

std::vector<Edge> read_edges(nb::handle record);
Model read_model(nb::handle record);
Proof read_proof(nb::handle record);

nb::dict to_dict(Model model);
nb::dict to_dict(Proof proof);

}  // namespace sonclust::python
