#include "boundary.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <new>

#include <sonclust/version.hpp>

namespace sonclust::capi {
namespace {

// No struct will grow past this, so a larger size was never set.
constexpr std::size_t kLargestStruct = 4096;

thread_local std::string error_text;
thread_local const char* error_message = "";

sonclust_code keep(sonclust_code code, std::string text) {
  error_text = std::move(text);
  error_message = error_text.c_str();
  return code;
}

}  // namespace

Message::Spelling field_spelling() {
  return {.option = [](const Message::Option& option) {
    std::string name = option.name == "knn" ? "neighbors" : option.name;
    std::ranges::replace(name, '-', '_');
    return option.value.empty() ? name : name.append(" = ").append(option.value);
  }};
}

sonclust_code keep_error() noexcept {
  try {
    try {
      throw;
    } catch (const InputError& error) {
      return keep(SONCLUST_ERROR_INPUT, error.message().text(field_spelling()));
    } catch (const Interrupted& error) {
      return keep(SONCLUST_ERROR_INTERRUPTED, error.what());
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::length_error&) {
      throw;
    } catch (const std::exception& error) {
      return keep(SONCLUST_ERROR_INTERNAL, error.what());
    } catch (...) {
      return keep(SONCLUST_ERROR_INTERNAL, "an unknown exception was thrown");
    }
  } catch (...) {  // Memory ran out, in the work or in keeping its message.
    error_message = "out of memory";
    return SONCLUST_ERROR_MEMORY;
  }
}

void copy_struct(const void* given, std::span<std::byte> known, std::string_view name) {
  std::size_t size = 0;
  std::memcpy(&size, given, sizeof size);
  if (size == 0 || size > kLargestStruct || size % sizeof size != 0) {
    throw InputError(Message("{}.size is {}; set it to the sizeof of the struct", name, size));
  }
  const std::span bytes(static_cast<const std::byte*>(given), size);
  const std::size_t shared = std::min(size, known.size());
  if (std::ranges::any_of(bytes.subspan(shared), [](std::byte b) { return b != std::byte{}; })) {
    throw InputError(Message("{} sets a field that sonclust {} does not have", name, version()));
  }
  std::ranges::copy(bytes.first(shared), known.begin());
}

int checked_count(Index count, std::string_view name) {
  if (count >= 0 && count < std::numeric_limits<int>::max()) return static_cast<int>(count);
  throw InputError(Message("{} must be from 0 to 2^31 - 2, but is {}", name, count));
}

}  // namespace sonclust::capi

const char* sonclust_error_message() { return sonclust::capi::error_message; }

const char* sonclust_version() { return sonclust::version().data(); }
