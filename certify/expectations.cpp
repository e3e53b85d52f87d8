// Ties a certificate to the table and the labels that its reader holds.

#include <algorithm>
#include <unordered_map>

#include <fmt/format.h>

#include <sonclust/certificate.hpp>

#include "certify/float_environment.hpp"
#include "certify/graph.hpp"
#include "certify/refuse.hpp"
#include "certify/verify.hpp"

namespace sonclust {
namespace {

using detail::Row;
using detail::checker::first_row;
using detail::checker::refuse;

void compare_rows(const Model& stored, const Model& given) {
  const Index features = stored.points.cols();
  if (features != given.points.cols()) {
    refuse("the certificate has {} features, but the data has {}", features, given.points.cols());
  }
  const Index shared = std::min(stored.points.rows(), given.points.rows());
  const std::string counts = stored.points.rows() == given.points.rows()
                                 ? ""
                                 : fmt::format("the certificate has {} points, but the data has {}",
                                               stored.points.rows(), given.points.rows());
  const std::string opening = counts.empty() ? "" : counts + "; ";
  for (int i = 0; i < shared; ++i) {
    for (Index c = 0; c < features; ++c) {
      if (stored.points(i, c) == given.points(i, c)) continue;
      refuse("{}row {} differs in feature {}: it is {} in the certificate, but {} in the data",
             opening, Row{i}, c, stored.points(i, c), given.points(i, c));
    }
    if (stored.weights[i] != given.weights[i]) {
      refuse("{}row {} has the weight {} in the certificate, but {} in the data", opening, Row{i},
             stored.weights[i], given.weights[i]);
    }
  }
  if (shared < given.points.rows())
    refuse("{}row {} is not in the certificate", opening, Row{shared});
  if (!counts.empty()) refuse("{}its point {} is not in the data", opening, shared);
}

void compare_graphs(const Model& stored, const Model& given) {
  if (stored.multiplicative != given.multiplicative) {
    refuse("the graph of {} is complete with the weights r_i r_j, but that of {} is not",
           stored.multiplicative ? "the certificate" : "these options",
           stored.multiplicative ? "these options" : "the certificate");
  }
  for (int i = 0; i < stored.points.rows(); ++i) {
    if (first_row(stored, i) == first_row(given, i)) continue;
    refuse("row {} counts as row {} in the certificate, but as row {} with these options", Row{i},
           Row{first_row(stored, i)}, Row{first_row(given, i)});
  }
  const auto [ours, theirs] = std::ranges::mismatch(stored.edges, given.edges);
  const bool has_ours = ours != stored.edges.end();
  const bool has_theirs = theirs != given.edges.end();
  const auto ends = [](const Edge& edge) { return std::pair(edge.i, edge.j); };
  if (has_ours && (!has_theirs || ends(*ours) < ends(*theirs))) {
    refuse("the edge between rows {} and {} is in the certificate, but not in the data's graph",
           Row{ours->i}, Row{ours->j});
  }
  if (has_theirs && (!has_ours || ends(*theirs) < ends(*ours))) {
    refuse("the edge between rows {} and {} is in the data's graph, but not in the certificate",
           Row{theirs->i}, Row{theirs->j});
  }
  if (has_ours) {
    refuse(
        "the edge between rows {} and {} has the weight {} in the certificate, but {} in the "
        "data's graph",
        Row{ours->i}, Row{ours->j}, ours->weight, theirs->weight);
  }
}

void compare_labels(std::span<const int> stored, std::span<const int> given) {
  if (stored.size() != given.size()) {
    refuse("the certificate has {} points, but there are {} labels", stored.size(), given.size());
  }
  std::unordered_map<int, Index> first_stored;
  std::unordered_map<int, Index> first_given;
  for (Index row = 0; row < std::ssize(stored); ++row) {
    const Index in_stored = first_stored.try_emplace(stored[row], row).first->second;
    const Index in_given = first_given.try_emplace(given[row], row).first->second;
    if (in_stored < in_given) {
      refuse("row {} shares a cluster with row {} in the certificate, but not in the labels",
             Row{row}, Row{in_stored});
    }
    if (in_given < in_stored) {
      refuse("row {} shares a label with row {}, but not a cluster in the certificate", Row{row},
             Row{in_given});
    }
  }
}

void require_whole(const Proof& proof) {
  for (Index row = 0; row < std::ssize(proof.labels); ++row) {
    if (proof.claimed[proof.labels[row]]) continue;
    refuse("the certificate is partial: it does not claim the cluster of row {}", Row{row});
  }
}

}  // namespace

void detail::checker::compare(const Model& model, std::span<const int> labels,
                              const Expectations& expected) {
  // Under flush-to-zero, different numbers could compare equal.
  const StandardArithmetic arithmetic;
  if (expected.model != nullptr) {
    validate(model);
    validate(*expected.model);
    compare_rows(model, *expected.model);
    compare_graphs(model, *expected.model);
  }
  if (expected.labels) compare_labels(labels, *expected.labels);
}

Verdict verify(const Certificate& certificate, const Expectations& expected) {
  const auto& [model, proof] = certificate;
  try {
    detail::checker::compare(model, proof.labels, expected);
    Verdict verdict = verify(model, proof);
    if (verdict.accepted && expected.whole) require_whole(proof);
    return verdict;
  } catch (const InputError& error) {
    return detail::checker::rejection(proof, error.message());
  }
}

}  // namespace sonclust
