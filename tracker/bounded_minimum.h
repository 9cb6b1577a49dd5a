#pragma once

#include <Eigen/Core>

namespace snhc {

/// The x between `least` and `most` that minimises x'Hx - 2g'x, for a positive definite `curvature`
/// H and a `pull` g. Bounds may be infinite.
Eigen::VectorXf bounded_minimum(const Eigen::MatrixXf& curvature, const Eigen::VectorXf& pull,
                                const Eigen::VectorXf& least, const Eigen::VectorXf& most);

}  // namespace snhc
