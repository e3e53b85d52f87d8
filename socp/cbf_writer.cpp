#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include <sonclust/cbf.hpp>
#include <sonclust/error.hpp>
#include <sonclust/output_file.hpp>

#include "socp/program_data.hpp"

namespace sonclust {
namespace {

using detail::ProgramData;

struct NamedCone {
  std::string_view name;
  Index size;
};

/// The format has no empty cone, no Q of size 1 and no infinite bound, which becomes a free row.
std::vector<NamedCone> named_cones(const ProgramData& data) {
  std::vector<NamedCone> named;
  Index row = 0;
  for (const auto [kind, size] : data.cones) {
    if (size > 1 && (kind == ConeKind::second_order || kind == ConeKind::rotated)) {
      named.push_back({kind == ConeKind::rotated ? "QR" : "Q", size});
    } else {
      for (Index k = 0; k < size; ++k) {
        std::string_view name = kind == ConeKind::zero ? "L=" : "L+";
        if (std::isinf(data.b[row + k])) name = "F";
        if (k == 0 || named.back().name != name) named.push_back({name, 0});
        ++named.back().size;
      }
    }
    row += size;
  }
  return named;
}

void write_vector(std::string_view keyword, const std::vector<double>& values, std::ostream& out) {
  const auto is_listed = [](double value) { return value != 0 && std::isfinite(value); };
  const auto count = std::count_if(values.begin(), values.end(), is_listed);
  if (count == 0) return;
  out << fmt::format("\n{}\n{}\n", keyword, count);
  for (std::size_t k = 0; k < values.size(); ++k) {
    if (is_listed(values[k])) out << fmt::format("{} {}\n", k, values[k]);
  }
}

}  // namespace

void write_cbf(const ConeProgram& program, std::ostream& out) {
  const ProgramData data = detail::checked_copy(program);
  if (std::any_of(data.p.values.begin(), data.p.values.end(), [](double v) { return v != 0; })) {
    throw InputError("CBF cannot hold a quadratic objective; state it with a rotated cone");
  }
  out << "VER\n1\n\nOBJSENSE\nMIN\n";
  if (data.variables() > 0) out << fmt::format("\nVAR\n{0} 1\nF {0}\n", data.variables());
  if (data.rows() > 0) {
    const std::vector<NamedCone> cones = named_cones(data);
    out << fmt::format("\nCON\n{} {}\n", data.rows(), cones.size());
    for (const auto& [name, size] : cones) out << fmt::format("{} {}\n", name, size);
  }
  write_vector("OBJACOORD", data.c, out);
  if (data.constant != 0) out << fmt::format("\nOBJBCOORD\n{}\n", data.constant);
  if (data.a.entries() > 0) out << fmt::format("\nACOORD\n{}\n", data.a.entries());
  data.a.for_each(
      [&](int i, int j, double value) { out << fmt::format("{} {} {}\n", i, j, -value); });
  write_vector("BCOORD", data.b, out);
}

void write_cbf(const ConeProgram& program, const std::filesystem::path& path) {
  OutputFile file(path);
  write_cbf(program, file.stream());
  file.commit();
}

}  // namespace sonclust
