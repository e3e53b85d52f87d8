// The test on a line. With one feature the optimality conditions are linear, so they are checked as
// they stand, in exact arithmetic. docs/certificate.md states them.

#include <limits>
#include <vector>

#include "certify/checks.hpp"
#include "certify/dyadic.hpp"
#include "certify/float_environment.hpp"
#include "certify/graph.hpp"
#include "certify/refuse.hpp"

namespace sonclust::detail::checker {
namespace {

constexpr Index kStepsBetweenCheckpoints = 1 << 14;

/// Some points that share a position x, which needs the force `weight x - moment` from branches.
struct Mass {
  Dyadic weight;
  Dyadic moment;

  void operator+=(const Mass& other) {
    weight += other.weight;
    moment += other.moment;
  }
};

/// The difference of the positions at which they need no force, times both weights.
Dyadic cross(const Mass& a, const Mass& b) { return a.moment * b.weight - b.moment * a.weight; }

class LineTest {
 public:
  LineTest(const Model& model, const Proof& proof, Index feature, Workers& workers)
      : model_(model),
        labels_(proof.labels),
        lambda_(proof.lambda),
        feature_(feature),
        workers_(workers),
        findings_(proof, /*all_or_nothing=*/true),
        points_(model.points.rows()),
        candidates_(proof.claimed.size()) {}

  Findings run(const LineWitness& witness) && {
    add_data();
    add_given_flows(witness);
    for_each_point(model_, [&](int i) { candidates_[labels_[i]] += points_[i]; });
    check_separation(witness);
    if (branches_span()) check_branches();
    if (!findings_.is_lost()) locate_centroids();
    return std::move(findings_);
  }

 private:
  void step() {
    if (++steps_ % kStepsBetweenCheckpoints != 0) return;
    const StandardArithmetic restored_afterwards;
    workers_.checkpoint();
  }

  bool is_inner(Link edge) const { return labels_[edge.i] == labels_[edge.j]; }

  Dyadic weight(Link edge) const {
    if (!model_.multiplicative) return model_.edges[edge.number].weight;
    return Dyadic(model_.weights[edge.i]) * model_.weights[edge.j];
  }

  void add_data() {
    for (int row = 0; row < model_.points.rows(); ++row) {
      const Dyadic r = model_.weights[row];
      points_[first_row(model_, row)] += {r, r * model_.points(row, feature_)};
    }
  }

  Dyadic clipped_chord(const LineWitness& witness, Index chord) const {
    Dyadic delta = witness.chord_delta[chord];
    if (!witness.chord_delta_low.empty()) delta += witness.chord_delta_low[chord];
    if (lambda_ < abs(delta)) return delta.sign() > 0 ? lambda_ : -lambda_;
    return delta;
  }

  /// Of all edges but the branches, which it gathers.
  void add_given_flows(const LineWitness& witness) {
    Index outer = 0;
    Index inner = 0;
    Index chords = 0;
    for_each_edge(model_, [&](Link edge) {
      step();
      if (is_inner(edge) && witness.tree[inner++]) return branches_.push_back(edge);
      const Dyadic delta = is_inner(edge)               ? clipped_chord(witness, chords++)
                           : witness.signs[outer++] > 0 ? -lambda_
                                                        : lambda_;
      const Dyadic flow = weight(edge) * delta;
      points_[edge.i].moment += flow;
      points_[edge.j].moment -= flow;
    });
  }

  void check_separation(const LineWitness& witness) {
    Index outer = 0;
    for_each_edge(model_, [&](Link edge) {
      if (is_inner(edge)) return;
      step();
      const int k = labels_[edge.i];
      const int l = labels_[edge.j];
      const int sign = cross(candidates_[k], candidates_[l]).sign();
      if (sign == witness.signs[outer++]) return;
      findings_.note(k, Outcome::failed, [&] {
        return Message(
            "separation of clusters {} and {} fails at the edge between rows {} and {}: {}", k, l,
            Row{edge.i}, Row{edge.j},
            sign == 0 ? "its ends coincide" : "its ends are in the other order");
      });
    });
  }

  bool branches_span() {
    DisjointSets trees(model_.points.rows());
    for (const Link branch : branches_) {
      if (trees.join(branch.i, branch.j)) continue;
      findings_.note(labels_[branch.i], Outcome::failed, [&] {
        return Message("the tree of cluster {} has a cycle, at the edge between rows {} and {}",
                       labels_[branch.i], Row{branch.i}, Row{branch.j});
      });
    }
    std::vector<int> first_point(candidates_.size(), -1);
    for_each_point(model_, [&](int i) {
      const int k = labels_[i];
      if (first_point[k] < 0) first_point[k] = i;
      if (trees.find(i) == trees.find(first_point[k])) return;
      findings_.note(k, Outcome::failed, [&] {
        return Message("fusion of cluster {} fails: its tree does not join rows {} and {}", k,
                       Row{first_point[k]}, Row{i});
      });
    });
    return !findings_.is_lost();
  }

  /// Takes leaves off the trees. A leaf's branch supplies all that it needs at the centroid, and
  /// from then on the leaf counts as part of the point at the other end.
  void check_branches() {
    std::vector<int> degree(model_.points.rows());
    std::vector<Index> branch_sum(degree.size());  // At a leaf, this is the number of its branch.
    for (Index b = 0; b < std::ssize(branches_); ++b) {
      for (const int end : {branches_[b].i, branches_[b].j}) {
        ++degree[end];
        branch_sum[end] += b;
      }
    }
    for (int start = 0; start < std::ssize(degree); ++start) {
      for (int leaf = start; degree[leaf] == 1;) {
        step();
        const Link branch = branches_[branch_sum[leaf]];
        check_branch(branch, points_[leaf]);
        const int other = branch.i == leaf ? branch.j : branch.i;
        points_[other] += points_[leaf];
        branch_sum[other] -= branch_sum[leaf];
        --degree[leaf];
        --degree[other];
        leaf = other;
      }
    }
  }

  void check_branch(Link branch, const Mass& side) {
    const int k = labels_[branch.i];
    const Dyadic& total = candidates_[k].weight;
    const Dyadic flow = abs(cross(candidates_[k], side));
    const Dyadic capacity = lambda_ * weight(branch) * total;
    if (!(capacity < flow)) return;
    findings_.note(k, Outcome::failed, [&] {
      return Message(
          "fusion of cluster {} fails at the edge between rows {} and {}: its flow exceeds "
          "lambda w = {:.9g} by {:.3g}",
          k, Row{branch.i}, Row{branch.j}, ratio(capacity, total), ratio(flow - capacity, total));
    });
  }

  void locate_centroids() {
    constexpr long double largest = std::numeric_limits<double>::max();
    const auto constants = model_.points.row(0);
    findings_.begin_centroids(model_.points.cols());
    std::vector<double> centroid(constants.begin(), constants.end());
    for (int k = 0; const auto& [weight, moment] : candidates_) {
      centroid[feature_] =
          static_cast<double>(std::clamp(ratio(moment, weight), -largest, largest));
      findings_.locate(k++, centroid, ratio(abs(moment - weight * centroid[feature_]), weight));
    }
  }

  const Model& model_;
  const std::vector<int>& labels_;
  Dyadic lambda_;
  Index feature_;
  Workers& workers_;
  Findings findings_;
  std::vector<Mass> points_;  // By row; only first rows are used.
  std::vector<Mass> candidates_;
  std::vector<Link> branches_;
  Index steps_ = 0;
};

}  // namespace

std::optional<Index> line_feature(const Model& model) {
  std::optional<Index> varying;
  for (Index i = 1; i < model.points.rows(); ++i) {
    for (Index c = 0; c < model.points.cols(); ++c) {
      if (model.points(i, c) == model.points(0, c)) continue;
      if (varying.value_or(c) != c) return std::nullopt;
      varying = c;
    }
  }
  return varying.value_or(0);
}

Findings check_line(const Model& model, const Proof& proof, const LineWitness& witness,
                    Workers& workers) {
  const std::optional<Index> feature = line_feature(model);
  if (!feature) refuse("the test on a line holds only where at most one feature varies");
  return LineTest(model, proof, *feature, workers).run(witness);
}

}  // namespace sonclust::detail::checker
