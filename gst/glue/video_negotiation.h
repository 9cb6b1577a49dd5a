#pragma once

#include "codec/track_info.h"
#include "gst/glue/pointers.h"

namespace snhc {

/// The fixed raw video caps, of those `offered`, that are nearest to the track's source in I420.
/// Where another size or pixel shape is asked for, the rest is chosen to keep the picture's shape.
/// Without `keeps_shape`, pixels are square if both sides are given. The track must have a size.
/// Null if nothing is offered.
CapsPtr choose_video_caps(CapsPtr offered, const TrackInfo& track, bool keeps_shape);

}  // namespace snhc
