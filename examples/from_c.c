/* Solves a cone program, clusters six points, follows their path, and checks the proof.
 *
 *     cc -std=c99 from_c.c $(pkg-config --cflags --libs sonclust)
 */

#include <stdio.h>
#include <stdlib.h>

#include <sonclust/sonclust.h>

static void check(sonclust_code code) {
  if (code == SONCLUST_OK) return;
  fprintf(stderr, "%s\n", sonclust_error_message());
  exit(2);
}

/* Maximises 3 x0 + 4 x1 in a disc that grows. The slack b - Ax is (radius, x0, x1). */
static int solve_discs(void) {
  const int starts[] = {0, 1, 2}, rows[] = {1, 2};
  const double values[] = {-1, -1}, c[] = {-3, -4};
  double b[] = {1, 0, 0};
  const sonclust_cone cone = {SONCLUST_CONE_SECOND_ORDER, 3};
  const sonclust_cone_program program = {.size = sizeof program,
                                         .variables = 2,
                                         .constraints = 3,
                                         .c = c,
                                         .A = {starts, rows, values},
                                         .b = b,
                                         .cone_count = 1,
                                         .cones = &cone};
  sonclust_cone_solver* solver;
  int is_right = 1;
  check(sonclust_cone_solver_new(&program, NULL, &solver));
  for (int step = 0; step < 3; ++step) {
    const sonclust_cone_point* solution;
    b[0] += 0.01;
    check(sonclust_cone_solver_update(solver, &program));
    check(sonclust_cone_solver_solve(solver, step > 0, &solution));
    printf("%s at (%.4f, %.4f) after %d iterations\n", solution->status_name, solution->x[0],
           solution->x[1], solution->iterations);
    const double error = solution->objective + 5 * b[0];
    is_right &= solution->status == SONCLUST_CONE_OPTIMAL && error * error < 1e-12;
  }
  sonclust_cone_solver_free(solver);
  return is_right;
}

static int cluster_points(void) {
  const double points[] = {0, 0, 0.2, 0.1, 0.1, 0.4, 5, 5, 5.3, 5.1, 5.1, 5.5};
  const sonclust_data data = {.size = sizeof data, .rows = 6, .columns = 2, .values = points};
  const sonclust_request request = {
      .size = sizeof request, .clusters = 2, .graph = "complete", .certificate = "six_points.json"};
  sonclust_clustering* found;
  check(sonclust_fit(&data, &request, &found));
  printf("%s at lambda %g:", found->status_name, found->lambda);
  for (int i = 0; i < found->rows; ++i) printf(" %d", found->labels[i]);
  printf("\n");
  for (int k = 0; k < found->notice_count; ++k) fprintf(stderr, "%s\n", found->notices[k]->text);
  sonclust_clustering_free(found);

  const sonclust_request whole = {.size = sizeof whole, .graph = "complete"};
  sonclust_path* path;
  check(sonclust_fit_path(&data, &whole, &path));
  printf("the last two clusters join at lambda %g\n", path->linkage[4 * path->linkage_rows - 2]);
  int is_right = path->status == SONCLUST_CERTIFIED;
  sonclust_path_free(path);

  const int labels[] = {0, 0, 0, 1, 1, 1};
  const sonclust_requirements required = {
      .size = sizeof required, .labels = labels, .label_count = 6, .whole = 1};
  sonclust_verdict* verdict;
  check(sonclust_verify(request.certificate, &data, &request, &required, &verdict));
  printf("%s\n", verdict->text);
  is_right &= verdict->accepted;
  sonclust_verdict_free(verdict);
  return is_right;
}

int main(void) { return solve_discs() && cluster_points() ? 0 : 1; }
