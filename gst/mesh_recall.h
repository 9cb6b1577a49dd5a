#pragma once

#include "gst/track_recall.h"
#include "mesh2d/mesh_frame.h"

namespace snhc {

/// A TrackRecall::KeyNumber.
std::optional<std::uint32_t> mesh_key_number(ByteSpan sample);

/// The earlier key frame whose texture holds at the sample at which a seek has landed, if there is
/// one and it can be had.
std::optional<MeshFrame> recall_texture(TrackRecall& recall, GstBuffer* sample,
                                        const GstSegment& segment);

}  // namespace snhc
