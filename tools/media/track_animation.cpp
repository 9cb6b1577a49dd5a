#include "tools/media/track_animation.h"

#include "codec/fap_buffer.h"
#include "face/builtin_head.h"
#include "face/face_definition.h"
#include "face/portrait_head.h"
#include "gst/glue/caps.h"
#include "gst/glue/video_frame.h"

namespace snhc {
namespace {

bool has_face(ByteSpan coded) { return is_face_definition(coded) || read_portrait(coded).likeness; }

Head head_of(ByteSpan coded) {
  if (is_face_definition(coded)) return head_of_definition(coded);
  const Portrait portrait = read_portrait(coded);
  if (!portrait.likeness) throw DataError("the portrait has no face");
  return portrait_head(*portrait.likeness);
}

SampleFormat source_format(GstPad* pad) {
  const CapsPtr caps(gst_pad_get_current_caps(pad));
  if (!caps) return {};
  GstVideoInfo video;
  gst_video_info_init(&video);
  video.colorimetry = colorimetry_of(track_info_of(caps.get()));
  const SampleFormat format = sample_format_of(video);
  return format.red_weight > 0 ? format : SampleFormat{};
}

}  // namespace

TrackAnimation::TrackAnimation(Pipeline& pipeline, GstElement* faps,
                               std::optional<LoadedHead> chosen)
    : chosen_(std::move(chosen)) {
  const ObjectPtr<GstPad> owner(gst_element_get_static_pad(faps, "src"));
  pipeline.add_probe(owner.get(), GST_PAD_PROBE_TYPE_BUFFER,
                     [this, pad = owner.get()](GstPadProbeInfo* info) {
                       add(pad, GST_PAD_PROBE_INFO_BUFFER(info));
                       return GST_PAD_PROBE_OK;
                     });
}

void TrackAnimation::add(GstPad* pad, GstBuffer* buffer) {
  const FaceFrame frame = read_fap_buffer(MappedBuffer(buffer).bytes());
  if (frame.head) {
    if (!chosen_ && !own_ && has_face(*frame.head)) {
      own_ = frame.head;
      if (!is_face_definition(*own_)) format_ = source_format(pad);
    }
    is_own_in_force_ = own_ && *own_ == *frame.head;
    has_other_heads_ = has_other_heads_ || !is_own_in_force_;
  }
  has_faceless_frames_ = has_faceless_frames_ || !frame.face_present;
  Key key{static_cast<float>(static_cast<double>(buffer->pts) / GST_SECOND), {}};
  key.frame.faps = completer_.complete(frame.faps);
  if (is_own_in_force_ && !is_face_definition(*own_)) key.frame.scene = frame.scene;
  // glTF wants times that rise.
  if (GST_BUFFER_PTS_IS_VALID(buffer) && (keys_.empty() || key.seconds > keys_.back().seconds))
    keys_.push_back(std::move(key));
}

Bytes TrackAnimation::glb() const {
  if (keys_.empty()) throw DataError("has no frame with a time");
  const auto head_in_use = [&]() -> Head {
    if (!chosen_) return own_ ? head_of(*own_) : builtin_head();
    const Head* ready = std::get_if<Head>(&*chosen_);
    return ready != nullptr ? *ready : head_of(std::get<Bytes>(*chosen_));
  };
  const Head head = head_in_use();
  std::vector<TimedPose> poses;
  poses.reserve(keys_.size());
  for (const auto& [seconds, frame] : keys_) poses.push_back({seconds, pose_of(frame, head.fapus)});
  return animated_glb(head, poses, format_);
}

std::vector<std::string> TrackAnimation::losses() const {
  std::vector<std::string> lost;
  if (own_ && !is_face_definition(*own_)) lost.emplace_back("the scene, its light and retouches");
  if (has_other_heads_) lost.emplace_back(own_ ? "the track's other heads" : "the track's head");
  if (has_faceless_frames_) lost.emplace_back("the marks of frames without a face");
  return lost;
}

}  // namespace snhc
