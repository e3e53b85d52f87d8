\name{summary.sonclust}
\alias{summary.sonclust}
\alias{print.summary.sonclust}
\title{Describe the Clusters}
\description{
  Says what each cluster is like, in the data's own units. None of this is proved.
}
\usage{
\method{summary}{sonclust}(object, ...)
\method{print}{summary.sonclust}(x, max_clusters = 10, max_features = 10, digits = 3, ...)
}
\arguments{
  \item{object}{a result of \code{\link{sonclust}}.}
  \item{x}{its summary.}
  \item{max_clusters, max_features, digits}{how many to print.}
  \item{\dots}{not used.}
}
\value{
  A list.
  \item{means, sds}{matrices with a row for each cluster. A gap does not count, even if it was imputed.
    They have no columns if the data was distances.}
  \item{traits}{the features that set each cluster apart. \code{contrast} is the cluster's mean less
    that of the other rows, in standard deviations.}
  \item{typical}{for each cluster, the names or numbers of the rows nearest to its mean.}
  \item{influence}{each column's \code{share} of the sum of squares between the clusters, and how much
    of its own variance is \code{explained} by them.}
  \item{others}{how the columns that were left out fall across the clusters, the best explained first.}
}
\examples{
summary(sonclust(iris, clusters = 3, graph = "best"))
}
