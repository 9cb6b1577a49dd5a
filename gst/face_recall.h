#pragma once

#include "codec/standing_faps.h"
#include "codec/track_decoder.h"
#include "gst/track_recall.h"

namespace snhc {

/// A TrackRecall::KeyNumber.
std::optional<std::uint32_t> face_key_number(ByteSpan sample);

/// Readies `decoder`, which must hold no frames, for the sample at which a seek has landed: it gets
/// the head and tables that it lacks. Returns what earlier frames have left standing.
StandingFaps recall_face(TrackRecall& recall, TrackDecoder& decoder, GstBuffer* sample,
                         const GstSegment& segment);

}  // namespace snhc
