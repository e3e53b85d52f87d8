\name{verify_certificate}
\alias{verify_certificate}
\alias{save_certificate}
\alias{print.sonclust_certificate}
\alias{print.sonclust_verdict}
\title{Save and Check Certificates}
\description{
  A certificate holds a model, a partition and the evidence for it. Its file is the one that the
  program \command{sonclust} and its Python package write and check. The check bounds every rounding
  error.
}
\usage{
save_certificate(x, file)

verify_certificate(certificate, data = NULL, labels = NULL, whole = FALSE, ...)
}
\arguments{
  \item{x}{a result of \code{\link{sonclust}}, or of \code{\link{sonclust_path}} with \code{ranges = TRUE}.}
  \item{file}{the name of a file. It is compressed if that ends in \file{.gz}.}
  \item{certificate}{such a result, or the name of a file.}
  \item{data}{if given, reject the certificate unless its model is the one that this data and the
    options give.}
  \item{labels}{if given, reject it unless its partition is this one, under any names. Rows that were
    left out may have \code{NA}.}
  \item{whole}{if \code{TRUE}, reject it unless it claims every cluster.}
  \item{\dots}{the options of \code{\link{sonclust}} for the data and the graph; and \code{lambda},
    \code{clusters}, \code{min_size} or \code{test}, which the certificate must then have.}
}
\details{
  The file counts from 0. The reason for a rejection counts the data's rows from 1, but where it
  quotes a label, a feature or an entry of the file, it gives the file's own number.
}
\value{
  \code{verify_certificate} returns a list.
  \item{accepted}{whether every claim is proved.}
  \item{proved}{for each cluster, whether it is proved.}
  \item{statement, reason}{what was proved, or why it was rejected.}
}
\examples{
fit <- sonclust(USArrests, clusters = 4, standardize = TRUE)
file <- save_certificate(fit, tempfile(fileext = ".json"))
verify_certificate(file, USArrests, fit$cluster, standardize = TRUE)
verify_certificate(file, USArrests[50:1, ], standardize = TRUE)
}
