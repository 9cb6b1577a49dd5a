#pragma once

#include "mesh2d/track_index.h"

// Each is 1 for the same and falls towards 0, which it also is if either track has no object.
namespace snhc {

/// Compares travel, turning, stretching and bending, in units of each object's size and over each
/// track's whole length, letting one run ahead of the other by up to a quarter of that.
double motion_likeness(const TrackIndex& first, const TrackIndex& second);

/// Compares the outlines at their best shift, scale, rotation and starting point.
double shape_likeness(const TrackIndex& first, const TrackIndex& second);

}  // namespace snhc
