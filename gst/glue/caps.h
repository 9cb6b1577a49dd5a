#pragma once

#include <gst/video/video.h>

#include "codec/carriage.h"
#include "codec/track_info.h"
#include "gst/glue/pointers.h"
#include "include/snhc.h"

/// A track as containers and payloaders know it. The tag in its codec_data says what it carries.
#define SNHC_CARRIER_CAPS "video/mpeg, mpegversion = (int) 4, systemstream = (boolean) false"
/// A coded face track under a name of its own, which no MPEG-4 video decoder will be plugged for.
#define SNHC_CODED_FACE_TYPE "video/x-snhc-face"
#define SNHC_PARSED_FACE_CAPS SNHC_CODED_FACE_TYPE ", parsed = (boolean) true"
/// The bytes of a file with no container, in either syntax.
#define SNHC_BARE_FACE_CAPS SNHC_CODED_FACE_TYPE ", parsed = (boolean) false"
/// The same three for a mesh track.
#define SNHC_CODED_MESH_TYPE "video/x-snhc-mesh"
#define SNHC_PARSED_MESH_CAPS SNHC_CODED_MESH_TYPE ", parsed = (boolean) true"
#define SNHC_BARE_MESH_CAPS SNHC_CODED_MESH_TYPE ", parsed = (boolean) false"
/// A mesh track as JSON Lines.
#define SNHC_MESH_TEXT_TYPE "application/x-mesh2d-text"

namespace snhc {

/// From fixed caps, raw video or not. A missing size is 0x0, and a missing rate is 0/1. Throws
/// DataError for a field that makes no sense.
TrackInfo track_info_of(const GstCaps* caps);
TrackInfo track_info_of(const GstVideoInfo& video);

/// Caps of this media type with the fields that `track` knows.
CapsPtr track_caps(const char* media_type, const TrackInfo& track);

/// A part that this GStreamer does not know comes back as unknown.
GstVideoColorimetry colorimetry_of(const TrackInfo& track);

CapsPtr carrier_caps(TrackTag tag, Fraction frame_rate);
/// Whether the caps are a carrier's, and its codec_data has this tag.
bool carries(const GstCaps* caps, TrackTag tag);
/// The same, for the tag of either syntax.
bool carries_face(const GstCaps* caps);
bool carries_mesh(const GstCaps* caps);

}  // namespace snhc
