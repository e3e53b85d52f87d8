#include <sonclust/cone_solver.hpp>

#include "solver/general/attempts.hpp"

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
  const auto start = Clock::now();
  state_->program.load(program);
  state_->setup_time = Clock::now() - start;
}

ConeSolution ConeSolver::solve() {
  ConeSolution solution;
  solve_into(solution);
  return solution;
}

void ConeSolver::solve_into(ConeSolution& solution, ConeStart start) {
  state_->attempts.solve(Clock::now() - state_->setup_time, start, solution);
  solution.setup_seconds = std::chrono::duration<double>(state_->setup_time).count();
}

ConeSolution solve(const ConeProgram& program, const ConeSettings& settings) {
  return ConeSolver(program, settings).solve();
}

}  // namespace sonclust
