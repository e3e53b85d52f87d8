#pragma once

#include <utility>

#include <fmt/format.h>

#include <sonclust/error.hpp>

namespace sonclust::detail::checker {

template <class... Values>
[[noreturn]] void refuse(fmt::format_string<Values...> message, Values&&... values) {
  throw InputError(fmt::format(message, std::forward<Values>(values)...));
}

}  // namespace sonclust::detail::checker
