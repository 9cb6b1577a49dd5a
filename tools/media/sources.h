#pragma once

#include "tools/media/media.h"
#include "tools/media/pipeline.h"

/// These add the start of a chain, and return its last element.
///
/// Every chain reads the file for itself. A muxer that waits for one of them therefore never stalls
/// another, however the file is interleaved and however many frames an encoder holds.
namespace snhc {

GstElement* add_packets(Pipeline& pipeline, const Media& media, const Track& track);

/// Raw audio or video, the FAPs of a face track, or the meshes of a mesh track.
GstElement* add_decoded(Pipeline& pipeline, const Media& media, const Track& track);

/// Upright raw video in any format; a face or mesh track is drawn.
/// `face_view` holds properties of faprender.
GstElement* add_pictures(Pipeline& pipeline, const Media& media, const Track& track,
                         const Properties& face_view = {});

/// Continues a chain of raw video, as I420 of the first picture's size rounded up to a multiple of
/// `step`. A stream's size may change, but that of a file's track may not.
GstElement* add_steady_size(Pipeline& pipeline, GstElement* pictures, int step);

}  // namespace snhc
