#pragma once

#include "face/head.h"
#include "tracker/unknowns.h"

namespace snhc {

/// What faces usually do: stay near the rest pose, move both sides alike, and move neighbouring
/// points together. It settles whatever a picture leaves open.
Quadratic pose_prior(const Head& head);

/// Stops lips and lids from passing through each other, and keeps all else within reason.
void keep_possible(const Head& head, Pose& pose);

}  // namespace snhc
