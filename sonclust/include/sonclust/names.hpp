#pragma once

#include <array>
#include <string_view>
#include <utility>

#include <sonclust/cluster.hpp>
#include <sonclust/make_model.hpp>

// The words by which every front end takes and reports the values of an option.
namespace sonclust {

template <class Value>
using Named = std::pair<std::string_view, Value>;

/// `names_of(Method{})` lists each method with its name, the default first; and so on.
constexpr auto names_of(Method /*any*/) {
  return std::to_array<Named<Method>>({{"auto", Method::automatic},
                                       {"mty", Method::mty},
                                       {"mty-narrow", Method::mty_narrow},
                                       {"mehrotra", Method::mehrotra},
                                       {"admm", Method::admm}});
}

constexpr auto names_of(Test /*any*/) {
  return std::to_array<Named<Test>>({{"polished", Test::polished}, {"published", Test::published}});
}

constexpr auto names_of(Candidates /*any*/) {
  return std::to_array<Named<Candidates>>({{"both", Candidates::both},
                                           {"balls", Candidates::balls},
                                           {"shrinkage", Candidates::shrinkage}});
}

constexpr auto names_of(Precision /*any*/) {
  return std::to_array<Named<Precision>>({{"auto", Precision::automatic},
                                          {"double", Precision::double_only},
                                          {"extended", Precision::extended}});
}

constexpr auto names_of(Metric /*any*/) {
  return std::to_array<Named<Metric>>({{"euclidean", Metric::euclidean},
                                       {"cosine", Metric::cosine},
                                       {"precomputed", Metric::precomputed}});
}

/// GraphKind::edges is not listed, because a user chooses it by giving the edges.
constexpr auto names_of(GraphKind /*any*/) {
  return std::to_array<Named<GraphKind>>({{"knn", GraphKind::knn},
                                          {"auto", GraphKind::automatic},
                                          {"diffusion", GraphKind::diffusion},
                                          {"best", GraphKind::best},
                                          {"complete", GraphKind::complete},
                                          {"chain", GraphKind::chain},
                                          {"grid", GraphKind::grid}});
}

template <class Value>
constexpr std::string_view name_of(Value value) {
  for (const auto& [name, named] : names_of(value)) {
    if (named == value) return name;
  }
  return "edges";
}

}  // namespace sonclust
