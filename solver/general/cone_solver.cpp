#include <sonclust/cone_solver.hpp>

#include "solver/general/attempts.hpp"
#include "solver/library_threads.hpp"

namespace sonclust {

using detail::general::Clock;

struct ConeSolver::State {
  explicit State(ConeSettings given) : settings(std::move(given)) {}

  ConeSettings settings;
  detail::general::PreparedProgram program{settings};
  detail::general::Attempts attempts{program, settings};
  Clock::duration setup_time{};
};

ConeSolver::ConeSolver(const ConeProgram& program, ConeSettings settings) {
  validate(settings);
  state_ = std::make_unique<State>(std::move(settings));
  update(program);
}

ConeSolver::ConeSolver(ConeSolver&&) noexcept = default;
ConeSolver& ConeSolver::operator=(ConeSolver&&) noexcept = default;
ConeSolver::~ConeSolver() = default;

void ConeSolver::update(const ConeProgram& program) {
  const detail::SerialLibraries serial;
  const auto start = Clock::now();
  state_->program.load(program);
  state_->setup_time = Clock::now() - start;
}

ConeSolution ConeSolver::solve() {
  const detail::SerialLibraries serial;
  ConeSolution solution;
  state_->attempts.solve(Clock::now() - state_->setup_time, solution);
  solution.setup_seconds = std::chrono::duration<double>(state_->setup_time).count();
  return solution;
}

ConeSolution solve(const ConeProgram& program, const ConeSettings& settings) {
  return ConeSolver(program, settings).solve();
}

}  // namespace sonclust
