#include "tracker/bounded_minimum.h"

#include <Eigen/Cholesky>
#include <vector>

namespace snhc {
namespace {

/// The step to the minimum if the unknowns that are `held` stay.
Eigen::VectorXd free_step(Eigen::MatrixXd curvature, Eigen::VectorXd descent,
                          const std::vector<bool>& held) {
  for (Eigen::Index index = 0; index < descent.size(); ++index) {
    if (!held[index]) continue;
    curvature.row(index).setZero();
    curvature.col(index).setZero();
    curvature(index, index) = 1;
    descent[index] = 0;
  }
  return curvature.llt().solve(descent);
}

}  // namespace

// The active-set method: walk towards the minimum, hold each unknown that meets a bound, and let go
// of one that the cost pulls back inside.
Eigen::VectorXf bounded_minimum(const Eigen::MatrixXf& curvature, const Eigen::VectorXf& pull,
                                const Eigen::VectorXf& least, const Eigen::VectorXf& most) {
  const Eigen::Index count = pull.size();
  const Eigen::MatrixXd matrix = curvature.cast<double>();
  Eigen::VectorXd x = Eigen::VectorXf::Zero(count).cwiseMax(least).cwiseMin(most).cast<double>();
  const auto descent = [&]() -> Eigen::VectorXd { return pull.cast<double>() - matrix * x; };
  std::vector<bool> held(count);
  for (Eigen::Index index = 0; index < count; ++index)
    held[index] = x[index] == least[index] || x[index] == most[index];

  for (Eigen::Index round = 0; round < 4 * count; ++round) {
    const Eigen::VectorXd step = free_step(matrix, descent(), held);
    const auto bound = [&](Eigen::Index index) { return (step[index] < 0 ? least : most)[index]; };
    double share = 1;
    Eigen::Index changed = -1;
    for (Eigen::Index index = 0; index < count; ++index) {
      if (step[index] == 0 || !((bound(index) - x[index]) / step[index] < share)) continue;
      share = (bound(index) - x[index]) / step[index];
      changed = index;
    }
    x += share * step;
    if (changed >= 0) {
      x[changed] = bound(changed);
    } else {
      const Eigen::VectorXd slope = descent();
      double steepest = 0;
      for (Eigen::Index index = 0; index < count; ++index) {
        const double inwards = x[index] == least[index] ? slope[index] : -slope[index];
        if (!held[index] || inwards <= steepest) continue;
        steepest = inwards;
        changed = index;
      }
      if (changed < 0) break;
    }
    held[changed] = !held[changed];
  }
  return x.cast<float>().cwiseMax(least).cwiseMin(most);
}

}  // namespace snhc
