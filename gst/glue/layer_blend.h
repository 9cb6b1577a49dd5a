#pragma once

#include "gst/glue/video_frame.h"
#include "mesh2d/mesh_warp.h"

namespace snhc {

/// A frame in any of SNHC_RAW_VIDEO_CAPS, with plain strides and `layer` over it unless that is
/// null. The rest of the frame stays as it is. `format` describes the layer's colours, which are
/// the frame's if that is Y'CbCr.
BufferPtr overlaid_frame(const GstVideoInfo& video, BufferPtr input, const Layer* layer,
                         const SampleFormat& format);

}  // namespace snhc
