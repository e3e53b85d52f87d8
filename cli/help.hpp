#pragma once

namespace sonclust::cli::help {

// What --help prints below the options.

constexpr const char* program =
    R"(For rows a_i with weights r_i, and a graph with edge weights w_ij, sonclust minimises
  1/2 sum_i r_i |x_i - a_i|^2 + lambda sum_ij w_ij |x_i - x_j|
over a centroid x_i for each row. Joined rows whose centroids coincide form a cluster. "Certified"
means that the labels are proved to be exactly those clusters. The proof is about the model, and
stability (--stability) is about the data: even noise has certified clusters.

Examples:
  sonclust generate moons --points 500 --seed 1 > moons.csv
  sonclust cluster moons.csv --columns x1,x2 --plot moons.svg
  sonclust path moons.csv --columns x1,x2 --plot tree.svg > levels.csv
  sonclust cluster --help

Exit codes:
  0  certified, verified or solved
  1  verify rejects the certificate
  2  bad usage or input; no output file is touched
  3  inconclusive, or stopped by a limit or Ctrl-C; the best result is still written)";

constexpr const char* cluster = R"(Examples:
  sonclust cluster data.csv --plot clusters.svg
  sonclust cluster data.csv --standardize --stability 20 --describe clusters.csv --html page.html
  sonclust cluster wine.csv --ignore class --standardize --graph best --clusters 3 -o labels.csv
  sonclust cluster survey.csv --impute --categorical region --standardize --min-size 20
  sonclust cluster iris.csv --graph complete --lambda 0.025 --certificate proof.json
  sonclust cluster points.csv --edges edges.csv --lambda 0.5 --report report.json)";

constexpr const char* path = R"(Examples:
  sonclust path data.csv --plot tree.svg --output levels.csv
  sonclust path data.csv --max-clusters 30 --plot top.svg --newick top.nwk
  sonclust path data.csv --max-clusters 30 --certificate tree.json.gz
  sonclust path data.csv --lambdas 0.1,0.3,1 --report path.json
  sonclust path data.csv --graph complete --names city --newick tree.nwk --linkage tree.csv)";

constexpr const char* audit = R"(Examples:
  sonclust audit data.csv --graph complete --lambda 0.025 --labels theirs.csv
  sonclust audit data.csv --edges edges.csv --lambda 2 --labels all.csv --label-column ama)";

constexpr const char* verify = R"(Examples:
  sonclust cluster data.csv --clusters 3 --certificate proof.json.gz
  sonclust verify proof.json.gz
  sonclust verify proof.json.gz --data data.csv --labels labels.csv --whole
  sonclust verify tree.json.gz --data data.csv --lambda 0.5

--data builds the model again, and so trusts the table reader and the neighbour search as well as
the checker.)";

constexpr const char* generate = R"(Examples:
  sonclust generate moons --points 500 --seed 1 > moons.csv
  sonclust generate gaussians --points 200 | sonclust cluster - --columns x1,x2 --clusters 2)";

constexpr const char* solve = R"(Examples:
  sonclust solve problem.cbf.gz --report report.json --solution solution.json
  sonclust solve model.mps --threads 4)";

}  // namespace sonclust::cli::help
