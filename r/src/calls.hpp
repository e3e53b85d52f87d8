#pragma once

#include "convert.hpp"

// What R can call. Each takes a list, and returns plain values, which saveRDS() can keep.
namespace sonclust::r {

cpp11::sexp fit_request(const Record& given);
cpp11::sexp fit_path_request(const Record& given);
cpp11::sexp verify_request(const Record& given);
cpp11::sexp predict_rows(const Record& given);
cpp11::sexp solve_program(const Record& given);
cpp11::sexp solve_file(const Record& given);

}  // namespace sonclust::r
