#include "tools/media/track_counter.h"

#include <algorithm>
#include <string_view>

#include "codec/face_envelope.h"
#include "gst/glue/caps.h"
#include "mesh2d/mesh_samples.h"

namespace snhc {
namespace {

TrackKind kind_of(const GstCaps* caps) {
  const std::string_view type = gst_structure_get_name(gst_caps_get_structure(caps, 0));
  if (type == SNHC_CODED_FACE_TYPE || type == SNHC_FAP_MEDIA_TYPE) return TrackKind::face;
  if (type == SNHC_CODED_MESH_TYPE || type == SNHC_MESH_MEDIA_TYPE) return TrackKind::mesh;
  if (type.starts_with("video/") || type.starts_with("image/")) return TrackKind::video;
  return type.starts_with("audio/") ? TrackKind::audio : TrackKind::other;
}

std::size_t head_bytes_in(ByteSpan sample) {
  if (!starts_wrapped_sample(sample, kFaceTag)) return 0;
  const std::optional<HeadPart> part = read_envelope(sample).head_part;
  return part ? part->bytes.size() : 0;
}

}  // namespace

void TrackCounter::add(GstEvent* event) {
  if (event->type == GST_EVENT_CAPS && track_.bytes == 0) {
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event, &caps);
    set_caps(caps);
  } else if (event->type == GST_EVENT_TAG) {
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event, &tags);
    const gchar* orientation = nullptr;
    if (gst_tag_list_peek_string_index(tags, GST_TAG_IMAGE_ORIENTATION, 0, &orientation)) {
      track_.orientation = orientation;
    }
  } else if (event->type == GST_EVENT_EOS && !ended_) {
    if (track_.kind == TrackKind::face) add_faces(decoder_.drain());
    ended_ = true;
  }
}

void TrackCounter::add(GstBuffer* buffer) {
  track_.bytes += gst_buffer_get_size(buffer);
  add_time(buffer);
  if (track_.syntax == TrackSyntax::text) {
    track_.frames_with_face = ++track_.frames;
  } else if (track_.kind == TrackKind::face) {
    const MappedBuffer sample(buffer);
    add_faces(decoder_.decode(sample.bytes()));
    track_.head_bytes += head_bytes_in(sample.bytes());
  } else if (track_.kind == TrackKind::mesh) {
    if (read_mesh_sample(MappedBuffer(buffer).bytes()).unit.syntax == MeshSyntax::iso) {
      track_.syntax = TrackSyntax::iso;
    }
  } else if (!GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DECODE_ONLY)) {
    ++track_.frames;
    track_.keys += !GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT);
  }
}

Track TrackCounter::take() {
  // An elementary stream may have a rate and no times.
  const Fraction rate = track_.picture.frame_rate;
  if (track_.seconds == 0 && rate.numerator > 0) {
    track_.seconds = static_cast<double>(track_.frames) * rate.denominator / rate.numerator;
  }
  return std::move(track_);
}

void TrackCounter::set_caps(GstCaps* caps) {
  track_.caps.reset(gst_caps_ref(caps));
  track_.kind = kind_of(caps);
  const std::string_view type = gst_structure_get_name(gst_caps_get_structure(caps, 0));
  if (type == SNHC_FAP_MEDIA_TYPE || type == SNHC_MESH_MEDIA_TYPE) {
    track_.syntax = TrackSyntax::text;
  }
  track_.picture = track_info_of(caps);
}

void TrackCounter::add_time(const GstBuffer* buffer) {
  const GstClockTime time = GST_BUFFER_PTS_IS_VALID(buffer) ? buffer->pts : buffer->dts;
  if (!GST_CLOCK_TIME_IS_VALID(time)) return;
  first_time_ = std::min(first_time_, time);
  end_time_ =
      std::max(end_time_, time + (GST_BUFFER_DURATION_IS_VALID(buffer) ? buffer->duration : 0));
  track_.seconds = static_cast<double>(end_time_ - first_time_) / GST_SECOND;
}

void TrackCounter::add_faces(const std::vector<DecodedFrame>& frames) {
  if (frames.empty()) return;
  if (decoder_.is_iso()) track_.syntax = TrackSyntax::iso;
  if (track_.frames == 0) track_.picture = frames.front().track;
  for (const DecodedFrame& decoded : frames) {
    ++track_.frames;
    track_.keys += decoded.key;
    track_.frames_with_face += decoded.frame.face_present;
    track_.retouch_bytes += decoded.frame.retouch.code.size();
    // The decoder holds frames back for as long as their head is arriving.
    if (decoded.frame.head && !head_seen_) {
      head_seen_ = true;
      track_.setup_bytes = track_.bytes - bytes_before_held_;
      track_.setup_seconds = track_.seconds - seconds_before_held_;
    }
  }
  bytes_before_held_ = track_.bytes;
  seconds_before_held_ = track_.seconds;
}

}  // namespace snhc
