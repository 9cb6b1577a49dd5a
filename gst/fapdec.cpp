// gst-launch-1.0 filesrc location=face.mp4 ! qtdemux ! fapdec ! faprender ! videoconvert !
//     autovideosink

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "codec/fap_completion.h"
#include "codec/track_decoder.h"
#include "gst/elements.h"
#include "gst/face_recall.h"
#include "gst/glue/caps.h"
#include "gst/glue/face_buffer.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/unknown_carrier.h"

namespace snhc {
namespace {

class FapDec final : public Filter {
 public:
  static constexpr ElementInfo kInfo{.name = "fapdec",
                                     .type_name = "GstFapDec",
                                     .long_name = "Face animation decoder",
                                     .klass = "Codec/Decoder/Video",
                                     .description = "Decodes a face track to FAPs and their head",
                                     .sink_caps = SNHC_PARSED_FACE_CAPS "; " SNHC_CARRIER_CAPS,
                                     .src_caps = SNHC_FAP_MEDIA_TYPE};

  static Properties properties() {
    return {g_param_spec_boolean("complete", "Complete",
                                 "Give all 66 low-level FAPs, as a player would draw them", FALSE,
                                 kSetBeforeStart)};
  }

  using Filter::Filter;

  GstFlowReturn chain(BufferPtr buffer) override {
    if (!has_jumped(buffer.get())) return Filter::chain(std::move(buffer));
    return recall_.enter(std::move(buffer), segment(),
                         [this](BufferPtr sample) { return Filter::chain(std::move(sample)); });
  }

 private:
  void set_caps(GstCaps* caps) override {
    if (gst_structure_has_name(gst_caps_get_structure(caps, 0), SNHC_CODED_FACE_TYPE)) return;
    refuse_unknown_carrier(caps);
    if (carries_mesh(caps)) throw WrongTypeError("this is a mesh track, not a face track");
    if (!carries_face(caps)) {
      throw WrongTypeError("this is ordinary MPEG-4 video, not a face track");
    }
  }

  void process(GstBuffer* buffer) override {
    if (has_jumped(buffer)) {
      // Bundles have numbers of their own to tell what follows what.
      if (!decoder_.is_bundled()) flush();
      standing_ = recall_face(recall_, decoder_, buffer, segment());
    }
    if (GST_BUFFER_IS_DISCONT(buffer)) {
      decoder_.mark_discontinuity();
      has_lost_ = has_lost_ || has_input_;
    }
    has_input_ = true;
    finish(
        forgiving([&] { return decoder_.decode(MappedBuffer(buffer).bytes(), newest_frame()); }));
    if (decoder_.lacks_first_key()) ask_for_key(!has_head_, GST_BUFFER_PTS(buffer));
    post_warnings(element(), decoder_.take_warnings());
    if (track_) set_latency(time_of_frames(decoder_.delay_frames(), track_->frame_rate));
  }

  void drain() override {
    try {
      finish(forgiving([&] { return decoder_.drain(); }));
    } catch (const DataError&) {
      // A demuxer rightly stops inside a head that outlasts the segment.
      if (!GST_CLOCK_TIME_IS_VALID(segment().stop)) throw;
      decoder_.reset();
    }
    last_pts_.reset();
  }
  void flush() override {
    decoder_.reset();
    completer_ = {};
    has_input_ = has_lost_ = false;
    last_pts_.reset();
    asked_at_.reset();
  }
  [[nodiscard]] bool can_reverse() const override { return false; }

  /// A depayloader tells of a lost packet by a gap, which the next bundle is likely to fill.
  bool take_event(GstEvent* event) override {
    if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) recall_.forget();
    return GST_EVENT_TYPE(event) == GST_EVENT_GAP && decoder_.is_bundled();
  }

  /// Damage ends a file, but on a network it is one more loss.
  std::vector<DecodedFrame> forgiving(auto&& decode) {
    try {
      return decode();
    } catch (const DataError& error) {
      if (!has_lost_ && !decoder_.is_bundled()) throw;
      decoder_.reset();
      if (!std::exchange(has_warned_, true)) {
        post_warnings(element(), {std::string(error.what()) + "; such packets count as lost"});
      }
      return {};
    }
  }

  void finish(std::vector<DecodedFrame> frames) {
    for (DecodedFrame& decoded : frames) {
      skip_to_frame(decoded.packet_id);
      if (decoded.track != track_) {
        track_ = decoded.track;
        set_frame_rate(decoded.track.frame_rate);
        set_output_caps(track_caps(SNHC_FAP_MEDIA_TYPE, decoded.track));
      }
      const Timing timing = timing_of(decoded);
      if (decoded.repeated || decoded.head_missing) {
        ask_for_key(decoded.head_missing, timing.pts);
      } else {
        asked_at_.reset();
      }
      has_head_ = has_head_ || decoded.frame.head;
      // A call starts with the caller's own head, not with a stand-in.
      if (!decoded.head_missing || has_head_ || !decoder_.is_bundled()) give(decoded, timing);
      if (decoded.ends_packet) finish_frame();
    }
  }

  void give(DecodedFrame& decoded, const Timing& timing) {
    // Downstream reads the scene values by the head that it has.
    if (decoded.head_missing) {
      decoded.frame.scene = scene_;
    } else {
      scene_ = decoded.frame.scene;
    }
    if (standing_) resume(decoded.frame, timing.pts);
    if (complete_) decoded.frame.faps = completer_.complete(decoded.frame.faps);
    BufferPtr buffer = face_buffer(decoded.frame);
    timing.stamp(buffer.get());
    last_pts_ = timing.pts;
    push(std::move(buffer));
  }

  /// Makes up for the frames that a seek has passed over.
  void resume(FaceFrame& first, GstClockTime pts) {
    std::vector<FapFrame> frames = std::exchange(standing_, {}).value().resume_with(first.faps);
    first.faps = frames.back();
    frames.pop_back();
    for (const FapFrame& faps : frames) {
      if (complete_) {
        completer_.complete(faps);
      } else {
        FaceFrame unseen = first;
        unseen.faps = faps;
        unseen.retouch.code.clear();
        push_lead_in(face_buffer(unseen), pts);
      }
    }
  }

  /// A bundle has the time of its first new frame, and the others follow at the track's rate.
  [[nodiscard]] Timing timing_of(const DecodedFrame& decoded) const {
    const Timing packet = frame_timing();
    if (decoded.place == 0 && decoded.ends_packet && !decoder_.is_bundled()) return packet;
    const Fraction rate = decoded.track.frame_rate;
    Timing timing = steady_frame(packet.pts, std::max(decoded.place, 0), rate);
    if (decoded.place < 0) timing.pts -= std::min(timing.pts, time_of_frames(-decoded.place, rate));
    if (last_pts_) timing.pts = std::max(timing.pts, *last_pts_ + 1);
    timing.discont = !last_pts_;
    return timing;
  }

  /// An RTP session turns the event into feedback to the sender. That or its answer may be lost
  /// too, so it is repeated for as long as it is needed.
  void ask_for_key(bool with_head, GstClockTime now) {
    constexpr GstClockTime kPatience = 500 * GST_MSECOND;
    if (asked_at_ && now - *asked_at_ < kPatience) return;
    asked_at_ = now;
    push_upstream(EventPtr(gst_video_event_new_upstream_force_key_unit(
        GST_CLOCK_TIME_NONE, with_head, ++request_count_)));
  }

  TrackDecoder decoder_;
  TrackRecall recall_{element(), face_key_number};
  std::optional<StandingFaps> standing_;  ///< until the first frame after a seek is given
  bool complete_ = property<gboolean>("complete") != FALSE;
  FapCompleter completer_;
  std::optional<TrackInfo> track_;
  std::vector<std::int32_t> scene_;  ///< of the last frame whose head is known
  std::optional<GstClockTime> last_pts_;
  std::optional<GstClockTime> asked_at_;  ///< nothing while all is well
  guint request_count_ = 0;
  bool has_head_ = false;
  bool has_input_ = false;
  bool has_lost_ = false;  ///< a discontinuity came after the first packet
  bool has_warned_ = false;
};

}  // namespace

bool register_fapdec(GstPlugin* plugin) { return register_filter<FapDec>(plugin); }

}  // namespace snhc
