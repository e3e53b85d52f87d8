\name{solve_cone}
\alias{solve_cone}
\alias{solve_cone_file}
\alias{print.cone_solution}
\title{Solve a Second-Order Cone Program}
\description{
  Minimises \eqn{x'Px/2 + c'x} subject to \eqn{Ax + s = b}, with \eqn{s} in a product of cones, by an
  interior-point method. That includes linear and convex quadratic programs.
}
\usage{
solve_cone(c, A, b, cones, P = NULL, ...)

solve_cone_file(file, ...)
}
\arguments{
  \item{c, b}{vectors. \code{b} may be \code{Inf} in a non-negative row.}
  \item{A, P}{matrices, dense or sparse. \code{P} is positive semidefinite, whole or as one triangle.}
  \item{cones}{the sizes of the cones, which cover the rows in order, as a vector or list with names.
    A block \code{u} of \code{s} is 0 in a \code{zero} cone, and at least 0 in a \code{nonnegative} one. In a
    \code{second_order} cone, \code{u[1]} is at least the length of the rest. In a \code{rotated} one,
    \code{u[1]} and \code{u[2]} are not negative, and twice their product is at least the squared length
    of the rest.}
  \item{file}{a CBF, MPS or QPS file, plain or compressed.}
  \item{\dots}{\code{step_rule} (\code{"mehrotra"}, \code{"mty"} or \code{"mty-narrow"});
    \code{feasibility_tolerance}, \code{gap_tolerance} and \code{certificate_tolerance}, each 1e-8 by
    default; \code{max_iterations}, \code{time_limit} and \code{threads}.}
}
\value{
  A list of class \code{cone_solution}.
  \item{status}{\code{"optimal"}, \code{"primal_infeasible"} or \code{"dual_infeasible"}, each perhaps
    ending in \code{"_inaccurate"}; or \code{"iteration_limit"}, \code{"time_limit"}, \code{"stalled"} or
    \code{"numerical_error"}. Always check it.}
  \item{x, s, z}{the solution, with \eqn{Px + A'z + c = 0}; or the proof of infeasibility. For a file,
    \code{multipliers}, with one for each of its constraints, takes the place of \code{s} and \code{z}.}
  \item{objective, dual_objective, primal_residual, dual_residual, gap, iterations, seconds}{numbers.}
}
\examples{
# The least value of 3u + 4v on the unit disc.
found <- solve_cone(c(u = 3, v = 4), rbind(0, -diag(2)), c(1, 0, 0), c(second_order = 3))
found
found$x
}
