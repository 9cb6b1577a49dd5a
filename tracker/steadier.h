#pragma once

#include "tracker/unknowns.h"

namespace snhc {

/// Keeps each part of the face (head, mouth, eyes, ...) still unless the cost shows that it has
/// moved, and gives the other parts their best values. So a still face is still, and since nothing
/// is averaged over time, a moving one does not lag. The cost has this curvature, and is least
/// after `best_change`. Returns the change to make, which is exactly 0 for a part that is kept.
Unknowns steady(const Eigen::MatrixXf& curvature, const Unknowns& best_change);

}  // namespace snhc
