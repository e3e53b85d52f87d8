#pragma once

#include <sonclust/cone_program.hpp>
#include <sonclust/model.hpp>

namespace sonclust {

/// The clustering problem as a cone program, for solve(), write_cbf() or any other solver:
///
///     minimise    sum_i r_i (s_i - 1/2) + lambda sum_e w_e t_e
///     subject to  t_e >= |x_i - x_j|             for each edge e = (i, j),
///                 s_i >= |(x_i - a_i, s_i - 1)|  for each row i.
///
/// Its optimum is that of the model. The variables are the centroids x, row by row, then s, then t.
/// The cones are in the order above; after them, equalities tie each merged row to the first of its
/// group. Throws InputError on a bad model or lambda, or if the program would not fit in memory.
ConeProgram export_program(const Model& model, double lambda);

}  // namespace sonclust
