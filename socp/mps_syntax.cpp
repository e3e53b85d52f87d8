#include "socp/mps_syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <span>
#include <unordered_map>
#include <utility>

#include "socp/text_lines.hpp"

namespace sonclust::detail {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNoBound = 1e20;
// Each row and column may become two rows of the program, and each entry two entries.
constexpr std::size_t kMostItems = std::numeric_limits<int>::max() / 8;
constexpr std::size_t kMostWarnings = 10;
// In place of the index of a constraint: the objective, and any other row of type N.
constexpr int kObjective = -1;
constexpr int kFreeRow = -2;

using Words = std::span<const std::string_view>;

enum class Section {
  none,
  objective,
  sense,
  rows,
  columns,
  rhs,
  ranges,
  bounds,
  triangle,
  square,
  end
};

struct Keyword {
  std::string_view word;
  Section section = Section::none;
  bool has_argument = false;
  std::string_view unsupported = {};  // What the section holds, if we do not solve that.
};

constexpr std::array kKeywords{
    Keyword{"NAME", Section::none, true},
    Keyword{"OBJNAME", Section::objective, true},
    Keyword{"OBJSENSE", Section::sense, true},
    Keyword{"ROWS", Section::rows},
    Keyword{"COLUMNS", Section::columns},
    Keyword{"RHS", Section::rhs},
    Keyword{"RANGES", Section::ranges},
    Keyword{"BOUNDS", Section::bounds},
    Keyword{"QUADOBJ", Section::triangle},
    Keyword{"QMATRIX", Section::square},
    Keyword{"QSECTION", Section::triangle, true},
    Keyword{"QCMATRIX", Section::square, true},
    Keyword{"ENDATA", Section::end},
    Keyword{"CSECTION", {}, true, "cones in MPS files"},
    Keyword{"SOS", {}, false, "special ordered sets"},
    Keyword{"SETS", {}, false, "special ordered sets"},
    Keyword{"INDICATORS", {}, false, "indicator constraints"},
};

/// A line's words in free format. In fixed format, where a name may hold spaces, its fields that
/// are not blank.
void split(std::string_view line, bool is_fixed, std::vector<std::string_view>& words) {
  constexpr std::array<std::size_t, 7> kStarts{0, 4, 14, 24, 39, 49, 72};
  words.clear();
  if (is_fixed) {
    for (std::size_t k = 0; k + 1 < kStarts.size() && kStarts[k] < line.size(); ++k) {
      const std::string_view field = trimmed(line.substr(kStarts[k], kStarts[k + 1] - kStarts[k]));
      if (!field.empty()) words.push_back(field);
    }
    return;
  }
  constexpr std::size_t kMostWords = 6;  // One more than a line can use.
  for (line = trimmed(line); !line.empty() && words.size() < kMostWords;) {
    words.push_back(next_word(line));
  }
}

class Parser {
 public:
  Parser(std::string_view text, bool is_fixed) : lines_(text), is_fixed_(is_fixed) {}

  Index line_number() const { return lines_.number(); }

  MpsContents parse() {
    std::vector<std::string_view> words;
    for (std::string_view line; section_ != Section::end;) {
      if (!lines_.next(line)) lines_.fail("the file ends without ENDATA");
      const bool is_indented = line.starts_with(' ') || line.starts_with('\t');
      split(line, is_fixed_ && is_indented, words);
      if (words.empty() || line[0] == '*' || words[0] == "*") continue;
      drop_comment(words);
      if (!begin_section(words, is_indented)) read_data(words);
      if (std::max({rows_.size(), columns_.size(), file_.a.size(), file_.q.size()}) > kMostItems) {
        lines_.fail(fmt::format("a file may have {} rows, columns or entries", kMostItems));
      }
    }
    if (!has_rows_) lines_.fail("the file has no ROWS");
    if (!objective_name_.empty() && row(objective_name_) != kObjective) {
      lines_.fail(fmt::format("the objective {} is not of type N", quote(objective_name_)));
    }
    finish_rows();
    warn_of_empty_intervals();
    if (warnings_ > kMostWarnings) {
      file_.warnings.push_back(fmt::format("and {} more like those", warnings_ - kMostWarnings));
    }
    return std::move(file_);
  }

 private:
  struct Row {
    char type;
    int last_column = -1;
    std::optional<double> side = {};
    std::optional<double> range = {};
  };
  struct Column {
    bool has_lower = false;
    Index line_of_upper = 0;
  };

  void warn_at(Index line, std::string_view message) {
    if (++warnings_ > kMostWarnings) return;
    file_.warnings.push_back(fmt::format("line {}: {}", line, message));
  }

  void ignore_repeated(std::string_view what, std::string_view name) {
    warn_at(lines_.number(),
            fmt::format("{} {} was given before, so this one is ignored", what, quote(name)));
  }

  [[noreturn]] void refuse(std::string_view part, std::string_view word) const {
    lines_.fail(fmt::format("{} ({}) are not supported", part, quote(word)));
  }

  void expect(bool holds, std::string_view form) const {
    if (!holds) lines_.fail(fmt::format("expected {}", form));
  }

  /// From the third word on, one that begins with $ or * and names nothing begins a comment.
  void drop_comment(std::vector<std::string_view>& words) const {
    for (std::size_t k = 2; k < words.size(); ++k) {
      const bool is_marked = words[k][0] == '$' || words[k][0] == '*';
      if (is_marked && !row_of_.contains(words[k]) && !column_of_.contains(words[k]))
        words.resize(k);
    }
  }

  double number(std::string_view word) const {
    std::optional<double> value = to_number(word);
    if (!value) {  // Fortran writes its exponent with a D.
      std::string text(word);
      std::ranges::replace_if(
          text, [](char c) { return c == 'd' || c == 'D'; }, 'e');
      value = to_number(text);
    }
    if (!value) lines_.fail(fmt::format("expected a number, but found {}", quote(word)));
    return *value;
  }

  double coefficient(std::string_view word) const {
    const double value = number(word);
    if (std::abs(value) < kNoBound) return value;
    lines_.fail(
        fmt::format("the coefficient {} is 1e20 or more, which stands for infinity", quote(word)));
  }

  double bound(std::string_view word, bool is_lower, bool is_upper) const {
    const double value = number(word);
    if (std::abs(value) < kNoBound) return value;
    if (value > 0 ? !is_lower : !is_upper) return std::copysign(kInfinity, value);
    lines_.fail(fmt::format("the bound {} is infinite, and nothing could meet it", quote(word)));
  }

  int row(std::string_view name) const {
    const auto found = row_of_.find(name);
    if (found == row_of_.end()) lines_.fail(fmt::format("the row {} is not in ROWS", quote(name)));
    return found->second;
  }

  /// A column that is new is added.
  int column(std::string_view name) {
    const auto [found, is_new] = column_of_.try_emplace(name, static_cast<int>(columns_.size()));
    if (!is_new) return found->second;
    if (section_ == Section::bounds) {
      warn_at(lines_.number(),
              fmt::format("{} is not in COLUMNS, so it is a new variable", quote(name)));
    }
    columns_.emplace_back();
    file_.column_names.push_back(name);
    file_.column_bounds.emplace_back();
    file_.c.push_back(0);
    return found->second;
  }

  /// A keyword is also a valid name, so one that has data after it begins no section.
  bool begin_section(Words words, bool is_indented) {
    if (words.size() > 1 && is_indented && section_ > Section::sense) return false;
    const std::string word = as_keyword(words[0]);
    const auto* keyword = std::ranges::find(kKeywords, word, &Keyword::word);
    if (keyword == kKeywords.end()) {
      if (words.size() > 1 || is_indented || section_ == Section::sense ||
          section_ == Section::objective)
        return false;
      lines_.fail(fmt::format("unknown section {}", quote(words[0])));
    }
    if (words.size() > 1 && !keyword->has_argument) return false;
    if (!keyword->unsupported.empty()) refuse(keyword->unsupported, words[0]);
    section_ = keyword->section;
    has_rows_ |= section_ == Section::rows;
    const bool has_value = section_ == Section::sense || section_ == Section::objective;
    if (has_value && words.size() > 1) read_data(words.subspan(1));
    if (section_ >= Section::triangle && keyword->has_argument) {
      expect(words.size() == 2, "the name of a row");
      if (row(words[1]) != kObjective) refuse("quadratic constraints", words[0]);
    }
    return true;
  }

  void read_data(Words words) {
    switch (section_) {
      case Section::objective:
        expect(words.size() == 1 && !has_rows_, "the name of the objective, before ROWS");
        objective_name_ = words[0];
        return;
      case Section::sense:
        return read_sense(words);
      case Section::rows:
        return read_row(words);
      case Section::columns:
        return read_column(words);
      case Section::rhs:
      case Section::ranges:
        return read_sides(words);
      case Section::bounds:
        return read_bound(words);
      case Section::triangle:
      case Section::square:
        return read_squares(words);
      default:
        lines_.fail(fmt::format("expected a section, but found {}", quote(words[0])));
    }
  }

  void read_sense(Words words) {
    const std::string word = as_keyword(words[0]);
    file_.maximize = word.starts_with("MAX");
    expect(words.size() == 1 && (file_.maximize || word.starts_with("MIN")), "MIN or MAX");
  }

  void read_row(Words words) {
    const std::string type = as_keyword(words[0]);
    expect(words.size() == 2 && (type == "N" || type == "E" || type == "L" || type == "G"),
           "the type N, E, L or G, and the name of a row");
    int index = static_cast<int>(rows_.size());
    if (type == "N") {
      if (objective_name_.empty()) objective_name_ = words[1];
      index = words[1] == objective_name_ ? kObjective : kFreeRow;
    }
    if (!row_of_.try_emplace(words[1], index).second) {
      lines_.fail(fmt::format("the row {} occurs twice", quote(words[1])));
    }
    if (index < 0) return;
    rows_.push_back({type[0]});
    file_.row_names.push_back(words[1]);
  }

  Row& record_of(int index) { return index == kObjective ? objective_ : rows_[index]; }

  void read_column(Words words) {
    if (words.size() == 3 && words[1] == "'MARKER'") {
      expect(words[2] == "'INTORG'" || words[2] == "'INTEND'", "the marker 'INTORG' or 'INTEND'");
      is_integer_ = words[2] == "'INTORG'";
      return;
    }
    if (is_integer_) refuse("integer variables", words[0]);
    expect(words.size() == 3 || words.size() == 5,
           "a column, and one or two rows with their values");
    const int j = column(words[0]);
    if (j + 1 < std::ssize(columns_)) {
      lines_.fail(fmt::format("the lines of the column {} are not together", quote(words[0])));
    }
    for (std::size_t k = 1; k < words.size(); k += 2) {
      const int i = row(words[k]);
      const double value = coefficient(words[k + 1]);
      if (i == kFreeRow || value == 0) continue;
      if (std::exchange(record_of(i).last_column, j) == j) {
        ignore_repeated("this column's entry in the row", words[k]);
      } else if (i == kObjective) {
        file_.c[j] = value;
      } else {
        file_.a.emplace_back(i, j, value);
      }
    }
  }

  /// The line may begin with the name of its set, which means nothing to us.
  void read_sides(Words words) {
    expect(words.size() >= 2 && words.size() <= 5, "one or two rows with their values");
    const bool is_range = section_ == Section::ranges;
    for (std::size_t k = words.size() % 2; k < words.size(); k += 2) {
      const int i = row(words[k]);
      if (i == kFreeRow || (i == kObjective && is_range)) continue;
      Row& record = record_of(i);
      const std::string_view word = words[k + 1];
      const double value = is_range          ? bound(word, false, false)
                           : i == kObjective ? coefficient(word)
                                             : bound(word, record.type != 'L', record.type != 'G');
      std::optional<double>& kept = is_range ? record.range : record.side;
      if (kept) ignore_repeated(is_range ? "the range of" : "the right side of", words[k]);
      kept = kept.value_or(value);
    }
  }

  void read_bound(Words words) {
    const std::string type = as_keyword(words[0]);
    if (type == "BV" || type == "LI" || type == "UI" || type == "SI")
      refuse("integer variables", words[0]);
    if (type == "SC") refuse("semi-continuous variables", words[0]);
    const bool is_lower = type == "LO" || type == "FX" || type == "MI" || type == "FR";
    const bool is_upper = type == "UP" || type == "FX" || type == "PL" || type == "FR";
    if (!is_lower && !is_upper)
      lines_.fail(fmt::format("unknown type of bound {}", quote(words[0])));
    const bool needs_value = type == "LO" || type == "UP" || type == "FX";
    expect(words.size() >= (needs_value ? 3 : 2) && words.size() <= 4,
           "a type, a column and a bound");
    // The name of the set may be left out, and a type that needs no value may still have one.
    const bool may_lack_set =
        column_of_.contains(words[1]) && (needs_value || !column_of_.contains(words.back()));
    const bool has_set = words.size() == 4 || (words.size() == 3 && !may_lack_set);
    expect(!needs_value || words.size() == (has_set ? 4 : 3), "a bound after the column");
    const std::string_view name = words[has_set ? 2 : 1];
    const double value = needs_value ? bound(words.back(), is_lower, is_upper) : 0;
    const int j = column(name);
    Column& record = columns_[j];
    if ((is_lower && record.has_lower) || (is_upper && record.line_of_upper > 0)) {
      return ignore_repeated("such a bound of", name);
    }
    if (is_lower) file_.column_bounds[j].lower = needs_value ? value : -kInfinity;
    if (is_upper) file_.column_bounds[j].upper = needs_value ? value : kInfinity;
    record.has_lower |= is_lower;
    if (is_upper) record.line_of_upper = lines_.number();
  }

  /// An entry of a triangle stands for its mirror image too. Of a whole matrix, only the symmetric
  /// part counts in x'Qx.
  void read_squares(Words words) {
    expect(words.size() == 3 || words.size() == 5,
           "a column, and one or two columns with their values");
    const int j = column(words[0]);
    for (std::size_t k = 1; k < words.size(); k += 2) {
      const int i = column(words[k]);
      const double share = i == j || section_ == Section::square ? 0.5 : 1;
      const double value = share * coefficient(words[k + 1]);
      if (value != 0) file_.q.insert(file_.q.end(), {{i, j, value}, {j, i, value}});
    }
  }

  void finish_rows() {
    file_.constant = -objective_.side.value_or(0);
    for (const auto& [type, last_column, given_side, range] : rows_) {
      const double side = given_side.value_or(0);
      const double width = range ? std::abs(*range) : type == 'E' ? 0 : kInfinity;
      const bool reaches_down = type == 'L' || (type == 'E' && range.value_or(0) < 0);
      file_.row_bounds.push_back(std::isinf(side) ? MpsContents::Interval{-kInfinity, kInfinity}
                                 : reaches_down   ? MpsContents::Interval{side - width, side}
                                                  : MpsContents::Interval{side, side + width});
    }
  }

  /// Some solvers drop the lower bound 0 of a variable whose upper bound is negative.
  void warn_of_empty_intervals() {
    for (std::size_t j = 0; j < columns_.size(); ++j) {
      if (columns_[j].has_lower || file_.column_bounds[j].upper >= 0) continue;
      warn_at(columns_[j].line_of_upper,
              fmt::format("the upper bound of {} is negative, but its lower bound stays 0; add a "
                          "bound MI to drop that",
                          quote(file_.column_names[j])));
    }
  }

  TextLines lines_;
  bool is_fixed_;
  Section section_ = Section::none;
  MpsContents file_;
  std::unordered_map<std::string_view, int> row_of_;
  std::unordered_map<std::string_view, int> column_of_;
  std::vector<Row> rows_;
  std::vector<Column> columns_;
  Row objective_{'N'};
  bool has_rows_ = false;
  std::string_view objective_name_;
  bool is_integer_ = false;
  std::size_t warnings_ = 0;
};

}  // namespace

std::string as_keyword(std::string_view word) {
  constexpr std::size_t kLongest = 16;
  std::string upper(word.substr(0, kLongest));
  for (char& letter : upper) {
    if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 'a' + 'A');
  }
  return upper;
}

// The formats differ only if a name has a space. Where both fail, the one that read further was
// meant.
MpsContents parse_mps_contents(std::string_view text) {
  std::optional<Parser> parser(std::in_place, text, false);
  try {
    return parser->parse();
  } catch (const InputError&) {
    const Index line = parser->line_number();
    try {
      return parser.emplace(text, true).parse();
    } catch (const InputError&) {
      if (parser->line_number() > line) throw;
    }
    throw;
  }
}

}  // namespace sonclust::detail
