#include "socp/cbf_syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <tuple>

#include "socp/text_lines.hpp"

namespace sonclust::detail {
namespace {

constexpr int kLargestCount = std::numeric_limits<int>::max();
constexpr int kNewestVersion = 4;

/// The lines that are neither blank nor comments, a word at a time.
class Lines : public TextLines {
 public:
  using TextLines::TextLines;

  /// Moves on from a line that has been read to its end. False at the end of the file.
  bool advance() {
    if (!line_.empty()) fail(fmt::format("unexpected {} at the end of the line", quote(line_)));
    while (line_.empty() && next(line_)) {
      line_ = trimmed(line_);
      if (line_.starts_with('#')) line_ = {};
    }
    return !line_.empty();
  }

  void advance_within(std::string_view keyword) {
    if (!advance()) fail(fmt::format("the file ends inside {}", keyword));
  }

  std::string_view word(std::string_view what) {
    if (line_.empty()) fail(fmt::format("{} is missing", what));
    return next_word(line_);
  }

  int integer(std::string_view what, int largest) {
    const std::string_view text = word(what);
    const char* last = text.data() + text.size();
    Index value = 0;
    const auto [end, error] = std::from_chars(without_plus(text).data(), last, value);
    if (end != last) fail(fmt::format("expected {}, but found {}", what, quote(text)));
    if (error == std::errc() && value >= 0 && value <= largest) return static_cast<int>(value);
    if (largest < 0) fail(fmt::format("found {}, but none is declared", what));
    fail(fmt::format("{} must be from 0 to {}, not {}", what, largest, quote(text)));
  }

  double real() {
    const std::string_view text = word("a number");
    const std::optional<double> value = to_number(text);
    if (!value || !std::isfinite(*value)) {
      fail(fmt::format("expected a finite number, but found {}", quote(text)));
    }
    return *value;
  }

 private:
  std::string_view line_;
};

/// What a keyword or a cone's name stands for, if it is a part of the format that we do not solve.
std::optional<std::string_view> unsupported_part(std::string_view name) {
  if (name == "INT") return "integer variables";
  for (const std::string_view keyword :
       {"PSDVAR", "PSDCON", "OBJFCOORD", "FCOORD", "HCOORD", "DCOORD", "SVECPSD"}) {
    if (name == keyword) return "semidefinite cones";
  }
  if (name == "EXP" || name == "EXP*") return "exponential cones";
  if (name.starts_with("POW") || name.find(":POW") != std::string_view::npos) return "power cones";
  return std::nullopt;
}

[[noreturn]] void refuse(const Lines& lines, std::string_view name, std::string_view category) {
  if (const auto part = unsupported_part(name)) {
    lines.fail(fmt::format("{} ({}) are not supported", *part, quote(name)));
  }
  lines.fail(fmt::format("unknown {} {}", category, quote(name)));
}

CbfDomain read_domain(Lines& lines) {
  constexpr std::array<std::string_view, 6> kNames{"F", "L+", "L-", "L=", "Q", "QR"};
  const std::string_view name = lines.word("a cone");
  const auto* found = std::find(kNames.begin(), kNames.end(), name);
  if (found == kNames.end()) refuse(lines, name, "cone");
  return static_cast<CbfDomain>(found - kNames.begin());
}

CbfCones read_cones(Lines& lines, std::string_view keyword) {
  lines.advance_within(keyword);
  CbfCones cones{lines.integer("the total size", kLargestCount), lines.number(), {}};
  Index covered = 0;
  for (int left = lines.integer("the number of cones", kLargestCount); left > 0; --left) {
    lines.advance_within(keyword);
    const CbfDomain domain = read_domain(lines);
    const int size = lines.integer("the size of a cone", kLargestCount);
    if (domain == CbfDomain::rotated && size == 1) lines.fail("a QR cone needs at least 2 entries");
    cones.blocks.push_back({domain, size});
    covered += size;
  }
  if (covered != cones.total) {
    fail_at(cones.line, fmt::format("{} declares {} entries, but its cones cover {}", keyword,
                                    cones.total, covered));
  }
  return cones;
}

/// `rows` or `columns` is null if the block's lines have no such index.
std::vector<CbfEntry> read_entries(Lines& lines, std::string_view keyword, const CbfCones* rows,
                                   const CbfCones* columns) {
  lines.advance_within(keyword);
  std::vector<CbfEntry> entries;
  for (int left = lines.integer("the number of entries", kLargestCount); left > 0; --left) {
    lines.advance_within(keyword);
    const int row = rows ? lines.integer("the index of a constraint", rows->total - 1) : 0;
    const int column = columns ? lines.integer("the index of a variable", columns->total - 1) : 0;
    entries.push_back({row, column, lines.real(), lines.number()});
  }
  std::sort(entries.begin(), entries.end(), [](const CbfEntry& a, const CbfEntry& b) {
    return std::tie(a.column, a.row, a.line) < std::tie(b.column, b.row, b.line);
  });
  for (std::size_t k = 1; k < entries.size(); ++k) {
    if (entries[k].row == entries[k - 1].row && entries[k].column == entries[k - 1].column) {
      fail_at(entries[k].line,
              fmt::format("{} repeats the coordinate of line {}", keyword, entries[k - 1].line));
    }
  }
  return entries;
}

void read_version(Lines& lines) {
  if (!lines.advance() || lines.word("VER") != "VER") lines.fail("a CBF file must begin with VER");
  lines.advance_within("VER");
  const int version = lines.integer("the version", kLargestCount);
  if (version < 1 || version > kNewestVersion) {
    lines.fail(fmt::format("version {} is not one of 1 to {}", version, kNewestVersion));
  }
}

bool read_sense(Lines& lines) {
  lines.advance_within("OBJSENSE");
  const std::string_view sense = lines.word("MIN or MAX");
  if (sense != "MIN" && sense != "MAX") {
    lines.fail(fmt::format("expected MIN or MAX, but found {}", quote(sense)));
  }
  return sense == "MAX";
}

void read_block(Lines& lines, std::string_view keyword, CbfContents& file) {
  if (keyword == "OBJSENSE") {
    file.maximize = read_sense(lines);
  } else if (keyword == "VAR") {
    file.variables = read_cones(lines, keyword);
  } else if (keyword == "CON") {
    file.constraints = read_cones(lines, keyword);
  } else if (keyword == "OBJACOORD") {
    file.c = read_entries(lines, keyword, nullptr, &file.variables);
  } else if (keyword == "ACOORD") {
    file.a = read_entries(lines, keyword, &file.constraints, &file.variables);
  } else if (keyword == "BCOORD") {
    file.b = read_entries(lines, keyword, &file.constraints, nullptr);
  } else if (keyword == "OBJBCOORD") {
    lines.advance_within(keyword);
    file.constant = lines.real();
  } else {
    refuse(lines, keyword, "keyword");
  }
}

}  // namespace

CbfContents parse_cbf_contents(std::string_view text) {
  Lines lines(text);
  read_version(lines);
  CbfContents file;
  std::vector<std::string_view> seen{"VER"};
  const auto was_seen = [&](std::string_view keyword) {
    return std::find(seen.begin(), seen.end(), keyword) != seen.end();
  };
  while (lines.advance()) {
    const std::string_view keyword = lines.word("a keyword");
    if (keyword == "CHANGE") break;  // What follows is another problem.
    if (was_seen(keyword)) lines.fail(fmt::format("{} occurs twice", keyword));
    read_block(lines, keyword, file);
    seen.push_back(keyword);
  }
  if (!was_seen("OBJSENSE")) lines.fail("the problem ends without OBJSENSE");
  return file;
}

}  // namespace sonclust::detail
