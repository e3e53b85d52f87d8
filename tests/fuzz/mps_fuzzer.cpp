// Feeds arbitrary bytes to the reader of MPS and QPS files. It must throw InputError, or return a
// valid program with a name for each variable and each multiplier.

#include <cstdint>
#include <cstdlib>
#include <string>

#include <sonclust/error.hpp>
#include <sonclust/problem_file.hpp>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  sonclust::ProblemFile problem;
  try {
    // The comment settles the format.
    problem = sonclust::parse_problem("*\n" + std::string(data, data + size));
  } catch (const sonclust::InputError&) {
    return 0;
  }
  sonclust::validate(problem.program);
  const bool fits = std::ssize(problem.variable_names) == problem.program.c.size() &&
                    std::ssize(problem.constraint_names) == problem.multipliers.rows() &&
                    problem.multipliers.cols() == problem.program.b.size();
  if (!fits) std::abort();
  return 0;
}
