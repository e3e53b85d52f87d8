#pragma once

#include <iosfwd>
#include <span>

#include <sonclust/generate.hpp>
#include <sonclust/path.hpp>
#include <sonclust/table.hpp>

namespace sonclust::cli {

// The program's CSV files. Every number reads back as the same double, and every row number is that
// of the data file.

void write_labels(std::ostream& out, const Table& table, const Clustering& clustering);
/// A column of labels for each level.
void write_labels(std::ostream& out, const Table& table, const Path& path);
void write_centroids(std::ostream& out, std::span<const std::string> features,
                     const Clustering& clustering);
void write_edges(std::ostream& out, const Table& table, const Model& model);
void write_trace(std::ostream& out, std::span<const TraceRow> trace);
void write_sample(std::ostream& out, const Sample& sample);
/// With no header.
void write_matrix(std::ostream& out, const Matrix& matrix);

}  // namespace sonclust::cli
