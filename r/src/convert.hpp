#pragma once

#include <chrono>
#include <exception>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <cpp11/list.hpp>
#include <cpp11/sexp.hpp>

#include <sonclust/error.hpp>
#include <sonclust/matrix.hpp>

// Between R's values and the library's. The R side has checked the types, and makes all text UTF-8.
namespace sonclust::r {

void convert(SEXP from, bool& to);
void convert(SEXP from, int& to);
void convert(SEXP from, double& to);
void convert(SEXP from, std::string& to);
void convert(SEXP from, std::vector<int>& to);
void convert(SEXP from, std::vector<double>& to);
void convert(SEXP from, std::vector<std::string>& to);
void convert(SEXP from, Matrix& to);
template <class Value>
void convert(SEXP from, std::optional<Value>& to) {
  convert(from, to.emplace());
}

/// A list with names. An element that is NULL counts as absent.
class Record {
 public:
  explicit Record(SEXP list) : list_(list) {}

  SEXP operator[](const char* name) const;
  bool has(const char* name) const { return (*this)[name] != R_NilValue; }
  Record part(const char* name) const { return Record((*this)[name]); }
  /// The elements of a list of records.
  std::vector<Record> parts(const char* name) const;

  /// Leaves the value as it is if the element is absent, so the defaults are the library's.
  template <class Value>
  void read(const char* name, Value& value) const {
    if (has(name)) convert((*this)[name], value);
  }
  template <class Value>
  Value get(const char* name) const {
    Value value{};
    read(name, value);
    return value;
  }

 private:
  cpp11::list list_;
};

/// The value that has this name in a list of pairs.
template <class Choices>
auto choose(const char* option, const std::string& name, const Choices& choices) {
  std::string names;
  for (const auto& [known, value] : choices) {
    if (known == name) return value;
    names.append(names.empty() ? "\"" : ", \"").append(known).append("\"");
  }
  throw InputError(Message("{} must be one of {}, not \"{}\"", option, names, name));
}

cpp11::sexp to_r(bool value);
cpp11::sexp to_r(int value);
cpp11::sexp to_r(double value);
cpp11::sexp to_r(std::string_view text);
cpp11::sexp to_r(const std::vector<bool>& values);
cpp11::sexp to_r(const std::vector<int>& values);
cpp11::sexp to_r(const std::vector<double>& values);
cpp11::sexp to_r(const std::vector<std::string>& texts);
cpp11::sexp to_r(const Matrix& matrix);
/// Its pieces of text, with the rows counted from 1. A piece that has a name is an option's value.
cpp11::sexp to_r(const Message& message);
cpp11::sexp to_r(const Notice& notice);
inline cpp11::sexp to_r(const std::string& text) { return to_r(std::string_view(text)); }
inline cpp11::sexp to_r(const cpp11::sexp& value) { return value; }
template <class Value>
cpp11::sexp to_r(const std::optional<Value>& value) {
  return value ? to_r(*value) : cpp11::sexp();
}

/// Rows or labels, counted from 1.
template <class Number>
cpp11::sexp from_one(const std::vector<Number>& numbers) {
  std::vector<int> shifted(numbers.begin(), numbers.end());
  for (int& number : shifted) ++number;
  return to_r(shifted);
}

struct Field {
  template <class Value>
  Field(const char* field_name, const Value& given) : name(field_name), value(to_r(given)) {}

  const char* name;
  cpp11::sexp value;
};

cpp11::sexp record(std::initializer_list<Field> fields);

template <class Item, class Describe>
cpp11::sexp list_of(const std::vector<Item>& items, const Describe& describe) {
  cpp11::sexp list = cpp11::safe[Rf_allocVector](VECSXP, std::ssize(items));
  for (R_xlen_t k = 0; const Item& item : items) SET_VECTOR_ELT(list, k++, describe(item));
  return list;
}

/// Lets Ctrl-C end the library's work. R's jump out of the call waits until that work has ended.
class Interrupts {
 public:
  /// For the library's callback, which comes on R's own thread.
  bool may_continue();

  template <class Work>
  auto run(const Work& work) {
    try {
      auto result = work();
      if (jump_) std::rethrow_exception(jump_);
      return result;
    } catch (const Interrupted&) {
      if (jump_) std::rethrow_exception(jump_);
      throw;
    }
  }

 private:
  std::chrono::steady_clock::time_point next_look_;
  std::exception_ptr jump_;
};

}  // namespace sonclust::r
