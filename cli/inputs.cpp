#include "inputs.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "process.hpp"

namespace sonclust::cli {
namespace {

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t most_listed = 20;
  std::string list;
  for (std::size_t k = 0; k < std::min(names.size(), most_listed); ++k) {
    list += (k > 0 ? ", " : "") + names[k];
  }
  if (names.size() > most_listed) list += fmt::format(" and {} more", names.size() - most_listed);
  return list;
}

}  // namespace

Provenance read_inputs(const ProblemArguments& arguments, Console& console) {
  Table table = read_table(arguments.data, options_for(arguments.request, arguments.table));
  console.say(fmt::format("{}, {}: {}", counted(std::ssize(table.rows), "row"),
                          counted(std::ssize(table.features), "feature"), listed(table.features)));
  if (!table.left_out.empty()) console.say("left out: " + listed(table.left_out));
  console.set_lines(std::move(table.lines));
  for (const Notice& notice : table.notices) console.tell(notice);

  Request request = arguments.request;
  if (arguments.neighbor_lists) {
    request.neighbor_lists = read_neighbor_lists(*arguments.neighbor_lists, arguments.lists_format);
  }
  request = request_for(table, std::move(request));
  request.solving = console.watch(request.solving, request.stability);
  request.on_notice = [&console](const Notice& notice) { console.tell(notice); };
  if (arguments.edges) {
    EdgeList list = read_edges(*arguments.edges, table, arguments.edges_from_one ? 1 : 0,
                               arguments.edges_format);
    for (const Notice& notice : list.notices) console.tell(notice);
    request.edges = std::move(list.edges);
  }
  return {std::move(table), std::move(request),
          arguments.data == "-" ? "" : arguments.data.filename(), console.seconds()};
}

Data begin_search(Provenance& inputs) {
  catch_interrupts();
  return take_data(inputs.table);
}

void write_outputs(Outputs& outputs, Provenance& inputs, const Prepared& prepared,
                   Console& console) {
  console.erase_progress();
  if (const auto notice = keep_writable(outputs, prepared)) console.tell(*notice);
  inputs.notices = console.notices();
  inputs.spelling = console.spelling();
  outputs.write();
}

void suggest_best_graph(const Request& asked, const Prepared& prepared, Console& console) {
  if (prepared.graph != GraphKind::knn || asked.graph || asked.neighbors || asked.phi) return;
  console.say("the graph is the default, knn; --graph best usually finds better clusters");
}

}  // namespace sonclust::cli
