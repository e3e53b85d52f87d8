\name{sonclust_path}
\alias{sonclust_path}
\alias{print.sonclust_path}
\alias{plot.sonclust_path}
\alias{as.hclust.sonclust_path}
\alias{as.dendrogram.sonclust_path}
\title{The Tree of Convex Clusterings}
\description{
  Finds and proves the clusters at many values of lambda, and makes a tree of them for
  \code{\link{cutree}} and \code{\link{heatmap}}.
}
\usage{
sonclust_path(x, lambda = NULL, max_clusters = NULL, standardize = FALSE, ...)

\method{as.hclust}{sonclust_path}(x, heights = c("lambda", "scaled"), ...)
\method{as.dendrogram}{sonclust_path}(object, heights = c("lambda", "scaled"), ...)
\method{plot}{sonclust_path}(x, type = c("dendrogram", "path"), ...)
}
\arguments{
  \item{x, object}{data, as for \code{\link{sonclust}}; or, for the methods, a path.}
  \item{lambda}{the values to prove. By default they run from the first fusion to the last.}
  \item{max_clusters}{find only the top of the tree, from about this many clusters down. On a large
    table that is far quicker.}
  \item{standardize}{whether to give each feature mean 0 and variance 1.}
  \item{heights}{a very weak edge that only connects the graph gives way at so large a lambda that
    the rest of the tree looks flat. \code{"scaled"} heights, from 0 to 1, avoid that, and
    \code{plot} uses them when there is such an edge.}
  \item{type}{the tree, or the tracks of the centroids.}
  \item{\dots}{the options of \code{\link{sonclust}} for the data, the graph and the solver, and
    \code{ranges}. For \code{plot}, graphical parameters.}
}
\details{
  Two rows join at the first proved level from which they stay together. Several clusters may fuse at
  one height. \code{cutree} with a \code{k} inside such a fusion then gives a partition that is no
  level of the path, and is not proved; \code{levels$clusters} lists the counts that are.

  If clusters split, or several remain at the last level, the tree departs from the path, and making
  it draws a warning. Rows that were left out are not in the tree.
}
\value{
  A list of class \code{sonclust_path}.
  \item{levels}{a data frame of \code{lambda}, \code{clusters} and \code{status}, by rising lambda.
    With \code{ranges = TRUE}, each level is proved for all lambda between \code{from} and \code{to}.}
  \item{cluster}{a matrix of labels, with a column for each level.}
  \item{centers}{for each level, the centroids in the coordinates of the model.}
  \item{fusions, splits}{data frames of the values of lambda that bracket each change.}
  \item{certified, status}{whether every level is proved.}
  \item{graph, left_out, notices}{as for \code{\link{sonclust}}.}
  \item{certificate}{with \code{ranges = TRUE}, the proof of the whole tree.}
}
\examples{
path <- sonclust_path(USArrests, standardize = TRUE)
plot(path)
table(cutree(as.hclust(path), 4))
heatmap(scale(USArrests), Rowv = as.dendrogram(path), Colv = NA, scale = "none")
}
