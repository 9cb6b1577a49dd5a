#pragma once

#include <bitset>

#include "face/figure_openings.h"
#include "face/model.h"

namespace snhc {

using Openings = std::bitset<kOpeningCount>;

/// Gives a figure with named pieces a rig, its feature points and its units. Openings that are
/// grown together are cut, and get eyeballs, teeth, tongue and cavity if they have none; those in
/// `kept` stay as they are. Returns the vertices whose uv is now in an inner part's own
/// coordinates.
std::vector<int> rig_automatically(const Model& model, FaceShape shape, const FrontLook& look,
                                   Openings kept, Figure& figure);

}  // namespace snhc
