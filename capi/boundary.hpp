#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <sonclust/sonclust.h>
#include <sonclust/error.hpp>

// What every function of the C interface does with its arguments and its exceptions.
namespace sonclust::capi {

/// Writes an option as the field of a struct.
Message::Spelling field_spelling();

/// Keeps the message of the exception that is being handled, and returns its code.
sonclust_code keep_error() noexcept;

template <class Work>
sonclust_code guarded(const Work& work) noexcept {
  try {
    work();
    return SONCLUST_OK;
  } catch (...) {
    return keep_error();
  }
}

template <class Value>
Value& required(Value* pointer, std::string_view name) {
  if (pointer == nullptr) throw InputError(Message("{} is NULL", name));
  return *pointer;
}

/// The same for work that returns a pointer to its result.
template <class Result, class Work>
sonclust_code guarded(Result** result, const Work& work) noexcept {
  return guarded([&] {
    required(result, "the pointer for the result") = nullptr;
    *result = work();
  });
}

/// Copies a caller's struct, which may be that of an earlier or a later release, over a zeroed one.
void copy_struct(const void* given, std::span<std::byte> known, std::string_view name);

/// Null gives the defaults.
template <class Struct>
Struct read_struct(const Struct* given, std::string_view name) {
  Struct known{};
  if (given != nullptr) copy_struct(given, std::as_writable_bytes(std::span(&known, 1)), name);
  return known;
}

/// Throws InputError unless the library's indices can hold the count.
int checked_count(Index count, std::string_view name);

template <class Value>
std::span<const Value> view(const Value* values, Index count, std::string_view name) {
  if (count < 0) throw InputError(Message("{} cannot have {} entries", name, count));
  if (count > 0) required(values, name);
  return {values, static_cast<std::size_t>(count)};
}

template <class Value>
std::vector<Value> to_vector(const Value* values, Index count, std::string_view name) {
  const std::span<const Value> given = view(values, count, name);
  return {given.begin(), given.end()};
}

/// The value with this name, from a list of pairs whose first is the default.
template <class Choices>
auto choose(const char* given, const Choices& choices, std::string_view option) {
  std::string names;
  for (const auto& [name, value] : choices) {
    if (given == nullptr || name == given) return value;
    names.append(names.empty() ? "" : ", ").append(name);
  }
  throw InputError(Message("{} must be one of {}, not \"{}\"", option, names, given));
}

/// A field that is 0 leaves the default.
template <class Target, class Value>
void set_unless_zero(Target& target, Value value) {
  if (value != 0) target = value;
}

}  // namespace sonclust::capi
