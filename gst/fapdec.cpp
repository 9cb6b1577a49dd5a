// gst-launch-1.0 filesrc location=face.mp4 ! qtdemux ! fapdec ! faprender ! videoconvert !
//     autovideosink

#include <optional>
#include <utility>

#include "codec/fap_completion.h"
#include "codec/track_decoder.h"
#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/face_buffer.h"
#include "gst/glue/filter_element.h"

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

 private:
  void set_caps(GstCaps* caps) override {
    if (gst_structure_has_name(gst_caps_get_structure(caps, 0), SNHC_CODED_FACE_TYPE)) return;
    if (carries_mesh(caps)) throw WrongTypeError("this is a mesh track, not a face track");
    if (!carries_face(caps)) {
      throw WrongTypeError("this is ordinary MPEG-4 video, not a face track");
    }
  }

  void process(GstBuffer* buffer) override {
    if (GST_BUFFER_IS_DISCONT(buffer)) decoder_.mark_discontinuity();
    finish(decoder_.decode(MappedBuffer(buffer).bytes(), newest_frame()));
    post_warnings(element(), decoder_.take_warnings());
    if (track_) set_latency(time_of_frames(decoder_.delay_frames(), track_->frame_rate));
  }

  void drain() override { finish(decoder_.drain()); }
  void flush() override {
    decoder_.reset();
    completer_ = {};
  }
  [[nodiscard]] bool can_reverse() const override { return false; }

  void finish(std::vector<DecodedFrame> frames) {
    for (DecodedFrame& decoded : frames) {
      skip_to_frame(decoded.packet_id);
      if (decoded.track != track_) {
        track_ = decoded.track;
        set_frame_rate(decoded.track.frame_rate);
        set_output_caps(track_caps(SNHC_FAP_MEDIA_TYPE, decoded.track));
      }
      ask_for_what_is_missing(decoded);
      // Downstream reads the scene values by the head that it has.
      if (decoded.head_missing) {
        decoded.frame.scene = scene_;
      } else {
        scene_ = decoded.frame.scene;
      }
      if (complete_) decoded.frame.faps = completer_.complete(decoded.frame.faps);
      finish_frame(face_buffer(decoded.frame));
    }
  }

  /// Asks once for each loss. An RTP session turns the event into feedback to the sender.
  void ask_for_what_is_missing(const DecodedFrame& decoded) {
    const bool lacking = decoded.repeated || decoded.head_missing;
    if (lacking && (!was_lacking_ || decoded.key)) {
      push_upstream(EventPtr(gst_video_event_new_upstream_force_key_unit(
          GST_CLOCK_TIME_NONE, decoded.head_missing, ++request_count_)));
    }
    was_lacking_ = lacking;
  }

  TrackDecoder decoder_;
  bool complete_ = property<gboolean>("complete") != FALSE;
  FapCompleter completer_;
  std::optional<TrackInfo> track_;
  std::vector<std::int32_t> scene_;  ///< of the last frame whose head is known
  bool was_lacking_ = false;
  guint request_count_ = 0;
};

}  // namespace

bool register_fapdec(GstPlugin* plugin) { return register_filter<FapDec>(plugin); }

}  // namespace snhc
