#pragma once

#include <array>
#include <iosfwd>
#include <string>
#include <vector>

#include <sonclust/result_files.hpp>

// One page of HTML about a result, for a reader who does not know the method. It has no script, and
// needs no other file.
namespace sonclust {

/// A page that lacks only its two pictures. Those take time, and this does not; so a front end can
/// keep it beside the model and the labels, and finish it if its user asks.
struct Page {
  std::string title;
  std::array<std::string, 3> html;  ///< Before, between and after the pictures.
  PlotOptions layout;
  std::vector<std::string> columns;  ///< A few features that tell the clusters apart.
  Matrix values;                     ///< Those, for each row of the model, in the data's units.
};

/// Throws InputError unless the fit has a description.
Page make_page(const Provenance& from, const Fit& fitted);

struct PageOptions {
  bool is_fragment = false;  ///< Gives one element with its own style, as for a notebook.
  int threads = 0;           ///< 0 means one for each core.
};

/// Of the clustering, it reads the labels, their count and `certified`. Throws InputError if the
/// three arguments do not belong together.
void write_page(std::ostream& out, const Page& page, const Model& model,
                const Clustering& clustering, const PageOptions& options = {});

}  // namespace sonclust
