#include <new>

#include <cpp11/declarations.hpp>

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#include "calls.hpp"

namespace sonclust::r {
namespace {

using Call = cpp11::sexp (*)(const Record&);

/// An error of the user's comes back as a value, from which R makes a condition.
cpp11::sexp attempt(Call call, SEXP given) {
  try {
    return record({{"value", call(Record(given))}});
  } catch (const InputError& error) {
    return record({{"refusal", error.message()}});
  } catch (const std::bad_alloc&) {
    return record({{"refusal", Message("there is not enough memory")}});
  }
}

template <Call call>
SEXP enter(SEXP given) {
  BEGIN_CPP11
  return attempt(call, given);
  END_CPP11
}

template <Call call>
R_CallMethodDef entry(const char* name) {
  return {name, reinterpret_cast<DL_FUNC>(reinterpret_cast<void (*)()>(enter<call>)), 1};
}

}  // namespace

extern "C" attribute_visible void R_init_sonclust(DllInfo* library) {
  static const R_CallMethodDef entries[] = {entry<fit_request>("fit"),
                                            entry<fit_path_request>("fit_path"),
                                            entry<verify_request>("verify"),
                                            entry<predict_rows>("predict"),
                                            entry<solve_program>("solve"),
                                            entry<solve_file>("solve_file"),
                                            {}};
  R_registerRoutines(library, nullptr, entries, nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}

}  // namespace sonclust::r
