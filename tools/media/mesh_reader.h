#pragma once

#include "mesh2d/track_index.h"
#include "tools/media/media.h"

namespace snhc {

/// Decodes a mesh track, and sets its picture size and its counts of frames and keys, which only
/// the decoder knows. Throws FileError.
TrackIndex read_mesh_track(const Media& media, Track& track);

}  // namespace snhc
