\name{predict.sonclust}
\alias{predict.sonclust}
\alias{fitted.sonclust}
\alias{plot.sonclust}
\title{Predict From and Plot a Clustering}
\description{
  \code{predict} gives each new row the cluster of the nearest row that was clustered. That is a
  guess, because the proof says nothing of new rows. \code{fitted} gives each row its centroid.
  \code{plot} draws the rows by cluster, on two principal components if there are more than two
  features. Rows that are not proved are hollow, and clusters too small to count are grey.
}
\usage{
\method{predict}{sonclust}(object, newdata, threads = 0, ...)
\method{fitted}{sonclust}(object, method = c("centers", "classes"), ...)
\method{plot}{sonclust}(x, ...)
}
\arguments{
  \item{object, x}{a result of \code{\link{sonclust}}.}
  \item{newdata}{new rows. Their columns go by name if they have names, and otherwise by position.
    A gap does not count. After a fit on distances, these are the distances to all rows of the data.}
  \item{threads}{0 is one for each core.}
  \item{method}{whether to return centroids or labels.}
  \item{\dots}{for \code{plot}, graphical parameters.}
}
\value{
  \code{predict} returns a vector of clusters. \code{fitted} returns a matrix with a row for each row
  of the data. It is in the data's own units, unless the metric is the cosine or the data is distances.
}
\examples{
fit <- sonclust(USArrests[-1, ], clusters = 4, standardize = TRUE)
predict(fit, USArrests[1, ])
head(fitted(fit))
plot(fit)
}
