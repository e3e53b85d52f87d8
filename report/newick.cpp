#include <algorithm>
#include <cmath>
#include <ostream>
#include <string_view>
#include <vector>

#include <fmt/format.h>

#include <sonclust/error.hpp>
#include <sonclust/tree.hpp>

namespace sonclust {
namespace {

/// Anything but a plain word is quoted, an underscore included: bare, it would be read as a blank.
/// The format has no way to write a control character, so each becomes a blank.
std::string newick_label(std::string_view name) {
  const auto plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '.';
  };
  if (!name.empty() && std::ranges::all_of(name, plain)) return std::string(name);
  std::string label = "'";
  for (const char c : name) {
    label += static_cast<unsigned char>(c) < ' ' || c == '\x7f' ? ' ' : c;
    if (c == '\'') label += c;
  }
  return label + "'";
}

void check_linkage(const Matrix& linkage) {
  const Index leaves = linkage.rows() + 1;
  if (leaves > 1 && linkage.cols() != 4) throw InputError("a linkage matrix must have 4 columns");
  std::vector<bool> joined(2 * leaves);
  for (Index step = 0; step < linkage.rows(); ++step) {
    for (const double id : linkage.row(step).first(2)) {
      if (!(id >= 0 && id < static_cast<double>(leaves + step)) || id != std::floor(id) ||
          joined[static_cast<Index>(id)]) {
        throw InputError(fmt::format("row {} of the linkage matrix cannot join node {}", step, id));
      }
      joined[static_cast<Index>(id)] = true;
    }
  }
}

/// A node on the way down from the root, and how many of its two children have been written.
struct Visit {
  Index node;
  int written = 0;
};

}  // namespace

void write_newick(std::ostream& out, const Tree& tree, std::span<const std::string> names) {
  const Matrix& linkage = tree.linkage;
  check_linkage(linkage);
  const Index leaves = linkage.rows() + 1;
  if (!names.empty() && std::ssize(names) != leaves) {
    throw InputError(fmt::format("there are {} names for a tree of {} rows", names.size(), leaves));
  }
  const auto height = [&](Index node) { return node < leaves ? 0 : linkage(node - leaves, 2); };
  // A tree can be as deep as it has leaves, so the stack is our own.
  for (std::vector<Visit> stack{{2 * leaves - 2}}; !stack.empty();) {
    const auto [node, written] = stack.back();
    const bool is_root = stack.size() == 1;
    const double length = is_root ? 0 : height(stack[stack.size() - 2].node) - height(node);
    // A node as high as its parent is part of the same many-way fusion.
    const bool shown = is_root || node < leaves || length != 0;
    if (node >= leaves && written < 2) {
      out << (written == 1 ? "," : shown ? "(" : "");
      ++stack.back().written;
      stack.push_back({static_cast<Index>(linkage(node - leaves, written))});
      continue;
    }
    if (node < leaves) out << (names.empty() ? std::to_string(node) : newick_label(names[node]));
    if (node >= leaves && shown) out << ')';
    if (shown && !is_root) out << fmt::format(":{:.15g}", length);
    stack.pop_back();
  }
  out << ";\n";
}

}  // namespace sonclust
