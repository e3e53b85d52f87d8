#include "convert.hpp"

#include <algorithm>
#include <variant>

#include <cpp11/doubles.hpp>
#include <cpp11/integers.hpp>
#include <cpp11/strings.hpp>

namespace sonclust::r {
namespace {

cpp11::sexp allocate(SEXPTYPE type, R_xlen_t length) {
  return cpp11::safe[Rf_allocVector](type, length);
}

void set_names(SEXP values, const std::vector<std::string>& names) {
  const cpp11::sexp texts = to_r(names);
  cpp11::safe[Rf_setAttrib](values, R_NamesSymbol, texts.data());
}

}  // namespace

void convert(SEXP from, bool& to) { to = cpp11::as_cpp<bool>(from); }
void convert(SEXP from, int& to) { to = cpp11::as_cpp<int>(from); }
void convert(SEXP from, double& to) { to = cpp11::as_cpp<double>(from); }
void convert(SEXP from, std::string& to) { to = cpp11::as_cpp<const char*>(from); }

void convert(SEXP from, std::vector<int>& to) {
  to.resize(cpp11::integers(from).size());
  std::copy_n(cpp11::safe[INTEGER_RO](from), to.size(), to.begin());
}

void convert(SEXP from, std::vector<double>& to) {
  to.resize(cpp11::doubles(from).size());
  std::copy_n(cpp11::safe[REAL_RO](from), to.size(), to.begin());
}

void convert(SEXP from, std::vector<std::string>& to) {
  to.resize(cpp11::strings(from).size());
  const SEXP* cells = cpp11::safe[STRING_PTR_RO](from);
  for (std::size_t k = 0; k < to.size(); ++k) to[k] = cells[k] == NA_STRING ? "" : CHAR(cells[k]);
}

void convert(SEXP from, Matrix& to) {
  std::vector<double> by_column;
  convert(from, by_column);
  if (Rf_isMatrix(from) == FALSE) throw InputError("a matrix was expected");
  to = Matrix(Rf_nrows(from), Rf_ncols(from));
  for (Index i = 0; i < to.rows(); ++i) {
    for (Index j = 0; j < to.cols(); ++j) to(i, j) = by_column[j * to.rows() + i];
  }
}

SEXP Record::operator[](const char* name) const {
  SEXP names = Rf_getAttrib(list_, R_NamesSymbol);
  for (R_xlen_t k = 0; k < Rf_xlength(names); ++k) {
    if (std::string_view(name) == CHAR(STRING_ELT(names, k))) return list_[k];
  }
  return R_NilValue;
}

std::vector<Record> Record::parts(const char* name) const {
  std::vector<Record> records;
  if (!has(name)) return records;
  for (SEXP one : cpp11::list((*this)[name])) records.emplace_back(one);
  return records;
}

cpp11::sexp to_r(bool value) { return cpp11::as_sexp(value); }
cpp11::sexp to_r(int value) { return cpp11::as_sexp(value); }
cpp11::sexp to_r(double value) { return cpp11::as_sexp(value); }
cpp11::sexp to_r(std::string_view text) { return to_r(std::vector{std::string(text)}); }

cpp11::sexp to_r(const std::vector<bool>& values) {
  cpp11::sexp made = allocate(LGLSXP, std::ssize(values));
  std::copy(values.begin(), values.end(), LOGICAL(made));
  return made;
}

cpp11::sexp to_r(const std::vector<int>& values) {
  cpp11::sexp made = allocate(INTSXP, std::ssize(values));
  std::ranges::copy(values, INTEGER(made));
  return made;
}

cpp11::sexp to_r(const std::vector<double>& values) {
  cpp11::sexp made = allocate(REALSXP, std::ssize(values));
  std::ranges::copy(values, REAL(made));
  return made;
}

cpp11::sexp to_r(const std::vector<std::string>& texts) {
  cpp11::sexp made = allocate(STRSXP, std::ssize(texts));
  for (R_xlen_t k = 0; const std::string& text : texts) {
    SET_STRING_ELT(made, k++, cpp11::safe[Rf_mkCharCE](text.c_str(), CE_UTF8));
  }
  return made;
}

cpp11::sexp to_r(const Matrix& matrix) {
  cpp11::sexp made = cpp11::safe[Rf_allocMatrix](REALSXP, static_cast<int>(matrix.rows()),
                                                 static_cast<int>(matrix.cols()));
  double* cell = REAL(made);
  for (Index j = 0; j < matrix.cols(); ++j) {
    for (Index i = 0; i < matrix.rows(); ++i) *cell++ = matrix(i, j);
  }
  return made;
}

cpp11::sexp to_r(const Message& message) {
  std::vector<std::string> pieces;
  std::vector<std::string> options;
  for (Message::Part part : message.parts()) {
    if (auto* row = std::get_if<Message::Row>(&part)) ++row->number;
    if (auto* place = std::get_if<Message::Place>(&part)) ++place->row;
    const auto* option = std::get_if<Message::Option>(&part);
    pieces.push_back(option != nullptr ? option->value : Message("{}", part).text());
    options.push_back(option != nullptr ? option->name : "");
  }
  cpp11::sexp made = to_r(pieces);
  set_names(made, options);
  return made;
}

cpp11::sexp to_r(const Notice& notice) {
  return record({{"code", notice.code},
                 {"message", notice.message},
                 {"rows", from_one(notice.rows)},
                 {"column", notice.column},
                 {"option", notice.option},
                 {"is_warning", notice.is_warning}});
}

cpp11::sexp record(std::initializer_list<Field> fields) {
  cpp11::sexp made = allocate(VECSXP, std::ssize(fields));
  std::vector<std::string> names;
  for (const Field& field : fields) {
    SET_VECTOR_ELT(made, std::ssize(names), field.value);
    names.emplace_back(field.name);
  }
  set_names(made, names);
  return made;
}

bool Interrupts::may_continue() {
  const auto now = std::chrono::steady_clock::now();
  if (jump_ || now < next_look_) return !jump_;
  next_look_ = now + std::chrono::milliseconds(20);
  try {
    cpp11::check_user_interrupt();
  } catch (const cpp11::unwind_exception&) {
    jump_ = std::current_exception();
  }
  return !jump_;
}

}  // namespace sonclust::r
