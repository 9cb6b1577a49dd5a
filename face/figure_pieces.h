#pragma once

#include <Eigen/Geometry>

#include "face/figure_openings.h"
#include "face/model.h"

namespace snhc {

/// Sets each vertex's part by the size and place of the piece of surface that it is in: skin,
/// eyeball, teeth, tongue or cavity. The rest, such as hair and lashes, is surround.
void name_pieces(const FaceShape& shape, Figure& figure);

/// Gives lashes, and whatever else lies at an eye, to a lid.
void hang_lashes(const Rims& rims, const Head& head, std::vector<Flap>& flaps);

/// Drops plain films over an eye, which their maker meant to be clear.
void clear_eye(const Model& model, const Rims& rims, Figure& figure);

Eigen::AlignedBox3f bounds_of(const Head& head, Part part);

constexpr Part eye_part(int side) { return side == kLeft ? Part::left_eye : Part::right_eye; }

/// Turns a model's own eyeball about its centre.
void rig_own_eye(Side side, const Head& head, Rig& rig);

/// Hangs a model's own lower teeth and tongue on the jaw, and bends the tongue.
void rig_own_mouth(const Head& head, Rig& rig);

}  // namespace snhc
