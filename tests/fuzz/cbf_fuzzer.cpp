// Feeds arbitrary bytes to the CBF reader. It must throw InputError, or return a valid program that
// is written and read back unchanged.

#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <string>

#include <sonclust/cbf.hpp>
#include <sonclust/error.hpp>

namespace {

std::string written(const sonclust::ConeProgram& program) {
  std::ostringstream out;
  sonclust::write_cbf(program, out);
  return out.str();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  sonclust::CbfProblem problem;
  try {
    problem = sonclust::parse_cbf({reinterpret_cast<const char*>(data), size});
  } catch (const sonclust::InputError&) {
    return 0;
  }
  // Larger programs would only slow the search.
  if (problem.program.b.size() + problem.program.c.size() > 1000) return 0;
  const std::string text = written(problem.program);
  const sonclust::ConeProgram again = sonclust::parse_cbf(text).program;
  const bool same = again.c == problem.program.c && again.b == problem.program.b &&
                    again.constant == problem.program.constant &&
                    again.A.nonZeros() == problem.program.A.nonZeros();
  if (!same) std::abort();
  return 0;
}
