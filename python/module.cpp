// The module is private to the package. It trades in arrays and dictionaries, from which the Python
// side makes plain records that pickle.

#include "module.hpp"

#include <exception>

#include <sonclust/error.hpp>
#include <sonclust/version.hpp>

#include "convert.hpp"

namespace {

/// Raises the Python exception `type`, with each option under its bare name.
void translate(const std::exception_ptr& thrown, void* type) {
  try {
    std::rethrow_exception(thrown);
  } catch (const sonclust::InputError& error) {
    const auto bare = [](const sonclust::Message::Option& option) { return option.name; };
    const auto text = sonclust::python::to_text(error.message().text({.option = bare}));
    PyErr_SetObject(static_cast<PyObject*>(type), text.ptr());
  }
}

}  // namespace

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace sonclust;
  PyObject* input_error = PyErr_NewExceptionWithDoc("sonclust.InputError",
                                                    "Bad data, a bad option or an unusable file.",
                                                    PyExc_ValueError, nullptr);
  module.attr("InputError") = nanobind::handle(input_error);
  nanobind::register_exception_translator(translate, input_error);
  module.attr("version") = version();
  python::bind_clustering(module);
  python::bind_cones(module);
}
