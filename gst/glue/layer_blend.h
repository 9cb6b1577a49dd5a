#pragma once

#include "gst/glue/video_frame.h"
#include "mesh2d/mesh_warp.h"

namespace snhc {

/// Lays a layer over a frame in any of SNHC_RAW_VIDEO_CAPS, in place, so that the rest of the frame
/// stays as it is. `format` describes the layer's colours, which are the frame's if that is Y'CbCr.
void blend_layer(const Layer& layer, const SampleFormat& format, MappedFrame& frame);

}  // namespace snhc
