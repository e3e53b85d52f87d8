#pragma once

#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include <algorithm>
#include <initializer_list>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <sonclust/error.hpp>
#include <sonclust/matrix.hpp>

#include "module.hpp"

namespace sonclust::python {

/// The attribute `name` of a record, or an InputError that names it.
template <class Value>
Value field(nb::handle record, const char* name) {
  Value value;
  const nb::object given = record.attr(name);
  // NumPy's scalars, and its arrays of no dimension, stand for Python's own.
  const auto is_scalar = [&] { return nb::getattr(given, "ndim", nb::none()).equal(nb::int_(0)); };
  if (!nb::try_cast(given, value) && !(is_scalar() && nb::try_cast(given.attr("item")(), value))) {
    throw InputError(
        Message("{} has the wrong type or shape, or is out of range", Message::Option{name}));
  }
  return value;
}

template <class Element, int kDimensions>
using Array = nb::ndarray<const Element, nb::ndim<kDimensions>, nb::c_contig, nb::device::cpu>;

template <class Element>
std::vector<Element> vector_field(nb::handle record, const char* name) {
  const auto array = field<Array<Element, 1>>(record, name);
  return std::vector<Element>(array.data(), array.data() + array.size());
}

inline Matrix to_matrix(const Array<double, 2>& array) {
  return {static_cast<Index>(array.shape(0)), static_cast<Index>(array.shape(1)),
          std::vector(array.data(), array.data() + array.size())};
}

inline Matrix matrix_field(nb::handle record, const char* name) {
  return to_matrix(field<Array<double, 2>>(record, name));
}

/// The value whose name is `given`, or an InputError that lists the names.
template <class Value, class Choices = std::initializer_list<std::pair<const char*, Value>>>
Value choose(const Message& what, const std::string& given, const Choices& choices) {
  std::string names;
  for (const auto& [name, value] : choices) {
    if (given == name) return value;
    names.append(names.empty() ? "'" : ", '").append(name).append("'");
  }
  throw InputError(Message("{} must be one of {}, not '{}'", what, names, given));
}

template <class Value, class Choices = std::initializer_list<std::pair<const char*, Value>>>
Value choice_field(nb::handle record, const char* name, const Choices& choices) {
  return choose<Value>(Message("{}", Message::Option{name}), field<std::string>(record, name),
                       choices);
}

/// A message may quote a file's name, which need not be UTF-8.
inline nb::object to_text(const std::string& text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

/// A NumPy array that owns a copy of the values.
template <class Element>
nb::object to_array(const auto& values, std::initializer_list<std::size_t> shape) {
  auto copy = std::make_unique<Element[]>(values.size());
  std::copy(values.begin(), values.end(), copy.get());
  const nb::capsule owner(copy.get(),
                          [](void* data) noexcept { delete[] static_cast<Element*>(data); });
  return nb::ndarray<nb::numpy, Element>(copy.release(), shape, owner).cast();
}

template <class Values>
nb::object to_array(const Values& values) {
  return to_array<typename Values::value_type>(values, {static_cast<std::size_t>(values.size())});
}

/// The array takes over the matrix, which may fill most of the memory.
inline nb::object to_array(Matrix matrix) {
  auto kept = std::make_unique<Matrix>(std::move(matrix));
  const nb::capsule owner(kept.get(),
                          [](void* data) noexcept { delete static_cast<Matrix*>(data); });
  Matrix& held = *kept.release();
  const auto rows = static_cast<std::size_t>(held.rows());
  const auto cols = static_cast<std::size_t>(held.cols());
  return nb::ndarray<nb::numpy, double>(held.values().data(), {rows, cols}, owner).cast();
}

}  // namespace sonclust::python
