#include "sonclust/methods/interior_point.hpp"

#include <deque>
#include <utility>

#include <sonclust/error.hpp>
#include <sonclust/framework.hpp>

#include "sonclust/methods/cone_formulation.hpp"

namespace sonclust::detail {
namespace {

/// An edge's t and lambda - |delta| have a product that falls like mu. So their ratio falls like mu
/// where the ends fuse, rises like 1 / mu where they do not, and lingers where that is undecided.
/// This compares it with the last iterate whose mu was 8 times larger, which needs no scale and no
/// tolerance. An edge is called fused only if its ratio fell like sqrt(mu) or faster: the polish
/// can join candidates that belong together, but cannot part ones that do not.
class ShrinkageHistory {
 public:
  Partition guess(const Graph& graph, double mu, std::vector<float> openness) {
    while (past_.size() > 1 && past_[1].mu >= kLag * mu) past_.pop_front();
    const double bar = past_.empty() ? 0 : std::sqrt(mu / past_.front().mu);
    Partition partition = components(graph, [&](Index e) {
      return !past_.empty() && openness[e] < bar * past_.front().openness[e];
    });
    if (past_.empty() || mu < past_.back().mu / kSpacing)
      past_.push_back({mu, std::move(openness)});
    return partition;
  }

 private:
  static constexpr double kLag = 8;
  static constexpr double kSpacing = 1.3;  // Bounds the memory when steps are short.

  struct Snapshot {
    double mu;
    std::vector<float> openness;
  };
  std::deque<Snapshot> past_;
};

StepRule rule_of(Method method) {
  if (method == Method::mehrotra) return StepRule::mehrotra;
  return method == Method::mty_narrow ? StepRule::mty_narrow : StepRule::mty;
}

}  // namespace

template <class Scalar>
Attempt run_interior_point(const Problem& problem, Run& run, const StopTest& stop_test) {
  ConeFormulation<Scalar> formulation(problem, run.resources);
  ShrinkageHistory history;
  Iterate iterate;
  iterate.extended = std::is_same_v<Scalar, Extended>;
  iterate.solution = [&] {
    Solution solution = formulation.solution();
    solution.partition = iterate.guess;
    return solution;
  };
  const Work before = run.work;
  End end = End::limit;
  const Observer observer = [&](const Iteration& iteration) {
    run.work.iterations = before.iterations + iteration.number;
    run.work.factorizations = before.factorizations + iteration.factorizations;
    iterate.number = iteration.number;
    iterate.mu = iteration.position.mu;
    iterate.step = iteration.step;
    iterate.centrality = iteration.position.centrality;
    iterate.guess = history.guess(problem.graph, iterate.mu, formulation.openness());
    if (iteration.number > 0 && stop_test(iterate)) end = End::done;
    return end != End::done && run.may_iterate(formulation.gap_at(iterate.mu));
  };
  try {
    const LoopEnd loop_end = run.options.custom_step
                                 ? follow_path(formulation, run.options.custom_step, observer)
                                 : follow_path(formulation, rule_of(run.options.method), observer);
    if (loop_end == LoopEnd::stalled) end = End::stalled;
    if (loop_end == LoopEnd::breakdown) end = End::breakdown;
  } catch (const Interrupted&) {
    end = End::limit;
  }
  return {end, iterate.solution()};
}

template Attempt run_interior_point<double>(const Problem&, Run&, const StopTest&);
template Attempt run_interior_point<Extended>(const Problem&, Run&, const StopTest&);

}  // namespace sonclust::detail
