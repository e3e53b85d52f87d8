\name{sonclust}
\alias{sonclust}
\alias{sonclust-package}
\alias{print.sonclust}
\title{Convex Clustering with a Proof}
\description{
  Finds the sum-of-norms clusters of the rows of \code{x}, and proves them. Each row \eqn{a_i} gets
  a centroid \eqn{x_i}, so as to minimise
  \deqn{\frac{1}{2} \sum_i r_i \|x_i - a_i\|^2 + \lambda \sum_{(i,j)} w_{ij} \|x_i - x_j\|}{1/2 sum_i r_i |x_i - a_i|^2 + lambda sum_(i,j) w_ij |x_i - x_j|}
  over the edges of a graph. Connected rows whose centroids coincide form a cluster.

  \dQuote{Certified} means that the labels are exactly the clusters of that minimiser. The proof is
  about the model, and stability is about the data: clusters of pure noise can be certified too.
}
\usage{
sonclust(x, clusters = NULL, lambda = NULL, standardize = FALSE, ...)
}
\arguments{
  \item{x}{a data frame, a matrix, a vector of numbers, a sparse matrix of the package \pkg{Matrix},
    or distances from \code{\link{dist}}. Numeric and logical columns are the features. Factors, text
    and dates are left out, unless \code{categorical} names them. \code{NA} is an error, unless
    \code{impute} or \code{drop_incomplete} is set.}
  \item{clusters}{search for a lambda that gives this many clusters. The model may skip a number.
    The result then has the nearest one, with a warning.}
  \item{lambda}{use this lambda. With neither this nor \code{clusters}, the number is chosen, and that
    choice is not proved.}
  \item{standardize}{whether to give each feature mean 0 and variance 1.}
  \item{\dots}{the options below, by their full names. They and their defaults are those of the
    program \command{sonclust}.}
}
\section{Options for the data}{
  \describe{
    \item{\code{columns}, \code{ignore}}{the columns that are features, or are not, by name or position.}
    \item{\code{categorical}}{columns that become a feature of zeros and ones for each value.}
    \item{\code{column_weights}}{positive factors on columns, after any standardising, as in
      \code{c(sex = 0.5)}.}
    \item{\code{missing}}{further values that are gaps, such as \code{-999}. An empty string always is one.}
    \item{\code{impute}}{if \code{TRUE}, fills each gap from the five nearest rows that have a value.}
    \item{\code{drop_incomplete}}{if \code{TRUE}, leaves out the rows with a gap. Their label is \code{NA}.}
    \item{\code{weights}}{a weight for each row, or the name of a column of them. A row of weight 0 is
      left out.}
    \item{\code{metric}}{\code{"euclidean"}, \code{"cosine"}, or \code{"precomputed"} for a square
      matrix of distances.}
  }
  A sparse matrix takes none of the options that name columns or gaps.
}
\section{Options for the graph}{
  \describe{
    \item{\code{graph}}{\code{"best"} is the default if the number of clusters is chosen, and
      \code{"knn"} otherwise, although \code{"best"} usually finds better clusters. The others are
      \code{"auto"}, \code{"diffusion"}, \code{"complete"}, \code{"chain"} for a signal, and
      \code{"grid"} for an image. An image is an array of height by width, or of height by width by
      channels, whose pixels are labelled line by line.}
    \item{\code{knn}, \code{phi}}{the number of neighbours; and edge weights of
      \code{exp(-phi * distance^2)}.}
    \item{\code{edges}}{your own graph: a data frame of two columns of row numbers and perhaps one of
      weights, or a symmetric matrix of weights, dense or sparse. Loops are ignored, and a pair that
      is listed twice counts once.}
    \item{\code{density_weights}}{if \code{TRUE}, weights the rows by their density.}
    \item{\code{reweight}}{whether to reach the count in stages, each of which weakens the edges
      across jumps. It is on for a chain or a grid, unless \code{lambda} is given.}
  }
}
\section{Options for the search}{
  \describe{
    \item{\code{min_size}, \code{size_by_weight}}{clusters of fewer rows, or of less weight, do not
      count towards \code{clusters}.}
    \item{\code{assign}}{if \code{TRUE}, also joins the clusters into exactly as many groups as were
      sought. That grouping is not proved.}
    \item{\code{ranges}}{if \code{TRUE}, proves the clusters over a whole interval of lambda.}
    \item{\code{stability}, \code{seed}}{a number of refits on random halves of the rows, which show
      how far the clusters depend on the sample; and the seed that fixes those halves, by default 0.
      R's own random numbers are not used.}
    \item{\code{time_limit}, \code{max_iterations}}{limits, the first in seconds.}
    \item{\code{threads}}{the default, 0, is one for each core. The result does not depend on it.}
    \item{\code{solver}}{\code{"auto"}, \code{"mty"}, \code{"mty-narrow"}, \code{"mehrotra"} or \code{"admm"}.}
    \item{\code{test}}{\code{"polished"}, or \code{"published"} for that of Jiang and Vavasis.}
    \item{\code{precision}}{\code{"auto"}, \code{"double"} or \code{"extended"}.}
    \item{\code{plain}}{if \code{TRUE}, runs the solver on the whole problem, with no shortcuts.}
  }
}
\section{Conditions}{
  Bad input is an error of class \code{sonclust_error}. Each notice is a warning, or a message if it
  only records what you asked for. It has the class \code{sonclust_notice} and one for its code, such
  as \code{sonclust_count_missed}, and the fields \code{code}, \code{rows}, \code{column} and
  \code{option}. A result that is not proved draws \code{sonclust_not_certified}.
}
\value{
  A list of class \code{sonclust}, which \code{\link{saveRDS}} can keep.
  \item{cluster}{for each row its cluster, numbered from 1 by first appearance, with the rows' names.}
  \item{certified}{whether the whole partition is proved. If not, it is a best guess.}
  \item{status}{\code{"certified"}, \code{"inconclusive"}, \code{"iteration_limit"} or \code{"time_limit"}.}
  \item{certified_rows}{for each row, whether its cluster is proved.}
  \item{size}{the number of rows in each cluster.}
  \item{lambda, range}{the lambda; and with \code{ranges}, the ends of the proved interval.}
  \item{centers, centroid_error}{the centroids, after any scaling, and a proved bound on their error.
    The penalty shrinks them towards each other, so see \code{\link{summary.sonclust}} for the means.}
  \item{objective}{the value at those centroids.}
  \item{nearby_shift}{at a tie: the labels are proved only for some table whose rows are this near to yours.}
  \item{outlier}{with a least size, whether each row's cluster is below it.}
  \item{group}{with \code{assign}, each row's group.}
  \item{stability}{with that option, for each row the share of refits in which it stays with its cluster.}
  \item{cluster_stability, jaccard, refits}{for each cluster, the mean of that, and its mean Jaccard
    index with the most similar cluster of a refit; and the number of refits that were done.}
  \item{breaks}{on a chain, the first row of each segment but the first.}
  \item{graph, left_out, notices}{the graph that was used, the columns that were not, and the conditions.}
  \item{certificate}{the proof, for \code{\link{verify_certificate}}.}
}
\references{
  Jiang, T. and Vavasis, S. Certifying clusters from sum-of-norms clustering.
}
\seealso{\code{\link{summary.sonclust}}, \code{\link{predict.sonclust}}, \code{\link{sonclust_path}},
  \code{vignette("sonclust")}}
\examples{
fit <- sonclust(USArrests, clusters = 4, standardize = TRUE)
fit
head(fit$cluster)

sonclust(airquality, 3, standardize = TRUE, impute = TRUE, ignore = c("Month", "Day"))
}
