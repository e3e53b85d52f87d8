#pragma once

#include <span>

#include <sonclust/result_files.hpp>

#include "output/html.hpp"
#include "report/marks.hpp"

// The sections of a page that hold no picture. One that has nothing to say is empty.
namespace sonclust::detail {

/// What a page is about.
struct Subject {
  const Provenance& from;
  const Fit& fitted;
  const Description& description;
  std::span<const std::string> row_names;  ///< It may be empty.
  Marks marks;

  const Clustering& result() const { return fitted.clustering; }
  /// The option as the reader's front end spells it.
  Html option(const char* name, const char* value = "") const {
    return Html("<code>{}</code>", Message("{}", Message::Option{name, value}).text(from.spelling));
  }
};

// In page_claims.cpp.
Html introduction(const Subject& subject);
Html verdicts(const Subject& subject);
Html notices(const Subject& subject);
Html what_was_proved(const Subject& subject);

// In page_tables.cpp.
Html profiles(const Subject& subject);
Html means(const Subject& subject, std::span<const Index> features);
Html deciding_columns(const Subject& subject);
Html borderline_rows(const Subject& subject);

}  // namespace sonclust::detail
