// Finds the smallest disc that holds some points, and then again after one point has moved.

#include <array>
#include <iostream>
#include <vector>

#include <sonclust/cone_solver.hpp>

int main() {
  const std::vector<std::array<double, 2>> points{{0, 0}, {4, 0}, {0, 3}, {1, 1}};

  // The variables are the radius r and the centre (u, v). For each point p, the slack
  // s = b - Ax is (r, p0 - u, p1 - v), and it lies in a second-order cone.
  sonclust::ConeProgram program;
  program.c = Eigen::Vector3d(1, 0, 0);
  program.b.resize(3 * std::ssize(points));
  program.A.resize(program.b.size(), 3);
  int row = 0;
  for (const auto& [p0, p1] : points) {
    program.b.segment<3>(row) << 0, p0, p1;
    for (int k = 0; k < 3; ++k) program.A.insert(row++, k) = k == 0 ? -1 : 1;
    program.cones.push_back({sonclust::ConeKind::second_order, 3});
  }

  sonclust::ConeSolver solver(program);
  const sonclust::ConeSolution first = solver.solve();
  program.b[4] = 8;        // The second point moves to (8, 0).
  solver.update(program);  // The pattern is the same, so its analysis is kept.
  sonclust::ConeSolution second = first;
  solver.solve_into(second, sonclust::ConeStart::warm);

  for (const sonclust::ConeSolution& disc : {first, second}) {
    if (disc.status != sonclust::ConeStatus::optimal) return 1;
    std::cout << "radius " << disc.x[0] << " around (" << disc.x[1] << ", " << disc.x[2] << ")\n";
  }
}
