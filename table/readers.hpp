#pragma once

#include "table/sheet.hpp"

namespace sonclust::detail {

// The public readers, on bytes that are already in memory.

Table parse_table(SheetFile file, const TableOptions& options);
EdgeList parse_edges(SheetFile file, const Table& table, int first_row, const FileFormat& format);
std::vector<int> parse_labels(const SheetFile& file, const Table& table,
                              const std::optional<std::string>& column, const FileFormat& format);

}  // namespace sonclust::detail
