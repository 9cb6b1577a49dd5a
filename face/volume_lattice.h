#pragma once

#include <array>
#include <vector>

#include "face/deformation_unit.h"
#include "face/head.h"

namespace snhc {

/// A line of control points that runs into the head, from the top layer to the bottom one.
struct ControlPost {
  Vec2 place = Vec2::Zero();  ///< seen from the front
  float top = 0;              ///< z, before the skin
  float bottom = 0;           ///< z, deep behind it
};

/// The posts of all volumes, by control_index(). A volume has 3 x 3 of them, and shares those on
/// its sides with its neighbours.
using VolumeLattice = std::array<ControlPost, kControlCount>;

/// The feature points that place the lattice.
const std::vector<FeaturePoint>& lattice_features();

/// Throws DataError if the feature points are not those of an upright face that looks along z.
VolumeLattice place_lattice(const Head& head);

}  // namespace snhc
