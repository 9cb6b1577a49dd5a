#pragma once

#include <Eigen/Geometry>

#include "face/auto_rig.h"

namespace snhc {

/// The openings that a model's tables or morph targets work, which must stay as they are.
Openings openings_worked_by(const Model& model);

/// Puts a model's tables, or else its ARKit morph targets, into the figure's automatic rig.
void take_own_rig(const Model& model, const Eigen::Affine3f& to_head, Figure& figure);

}  // namespace snhc
