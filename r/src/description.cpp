#include "description.hpp"

namespace sonclust::r {
namespace {

cpp11::sexp describe_trait(const Description::Trait& trait) {
  return record({{"feature", static_cast<int>(trait.feature) + 1}, {"contrast", trait.contrast}});
}

cpp11::sexp describe_profile(const Description::Profile& profile) {
  return record({{"traits", list_of(profile.traits, describe_trait)},
                 {"typical_rows", from_one(profile.typical_rows)}});
}

cpp11::sexp describe_influence(const Description::Influence& one) {
  return record({{"column", one.column}, {"share", one.share}, {"explained", one.explained}});
}

cpp11::sexp describe_shares(const std::vector<Description::Breakdown::Share>& shares) {
  return list_of(shares, [](const Description::Breakdown::Share& one) {
    return record({{"category", one.category}, {"share", one.share}});
  });
}

cpp11::sexp describe_other(const Description::Breakdown& other) {
  return record({{"column", other.column},
                 {"means", other.means},
                 {"commonest", list_of(other.commonest, describe_shares)}});
}

}  // namespace

cpp11::sexp describe_clusters(const Fit& fitted) {
  if (!fitted.description) return {};
  const Description& description = *fitted.description;
  return record({{"features", description.features},
                 {"means", description.moments.means},
                 {"sds", description.moments.spreads},
                 {"clusters", list_of(description.clusters, describe_profile)},
                 {"influences", list_of(description.influences, describe_influence)},
                 {"others", list_of(description.others, describe_other)}});
}

cpp11::sexp describe_stability(const Fit& fitted) {
  if (!fitted.stability) return {};
  const Stability& stability = *fitted.stability;
  return record({{"refits", stability.refits},
                 {"rows", stability.rows},
                 {"clusters", stability.clusters},
                 {"jaccard", stability.jaccard}});
}

}  // namespace sonclust::r
