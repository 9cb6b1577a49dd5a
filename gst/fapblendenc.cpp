// gst-launch-1.0 v4l2src ! videoconvert ! faptrack ! fapblendenc format=vmc !
//     udpsink host=127.0.0.1 port=39539

#include <utility>

#include "codec/fap_buffer.h"
#include "codec/fap_completion.h"
#include "face/vmc_bundles.h"
#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"

#define SNHC_BLEND_TEXT_TYPE "application/x-blend-shapes"
#define SNHC_OSC_TYPE "application/x-osc"

namespace snhc {
namespace {

enum class BlendFormat : std::uint8_t { jsonl, vmc };

class FapBlendEnc final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "fapblendenc",
      .type_name = "GstFapBlendEnc",
      .long_name = "Blend shape encoder",
      .klass = "Codec/Encoder/Metadata",
      .description = "Writes blend shapes and head pose as JSON Lines or in the VMC protocol",
      .sink_caps = SNHC_FAP_MEDIA_TYPE,
      .src_caps = SNHC_BLEND_TEXT_TYPE "; " SNHC_OSC_TYPE};

  static Properties properties() {
    const GType formats = enum_type(
        "GstFapBlendEncFormat",
        {{static_cast<int>(BlendFormat::jsonl), "JSON Lines", "jsonl"},
         {static_cast<int>(BlendFormat::vmc), "The VMC protocol, an OSC bundle a buffer", "vmc"}});
    const GType sets = enum_type(
        "GstFapBlendEncShapes",
        {{static_cast<int>(ShapeSet::arkit), "ARKit's 52", "arkit"},
         {static_cast<int>(ShapeSet::vrm), "VRM's vowels, blinks, looks and moods", "vrm"}});
    return {g_param_spec_enum("format", "Format", "The form of the output", formats,
                              static_cast<int>(BlendFormat::jsonl), kSetBeforeStart),
            g_param_spec_enum("shapes", "Shapes", "Which blend shapes are given", sets,
                              static_cast<int>(ShapeSet::arkit), kSetBeforeStart)};
  }

  using Filter::Filter;

 private:
  void set_caps(GstCaps* caps) override {
    set_frame_rate(track_info_of(caps).frame_rate);
    set_output_caps(CapsPtr(gst_caps_new_empty_simple(
        format_ == BlendFormat::vmc ? SNHC_OSC_TYPE : SNHC_BLEND_TEXT_TYPE)));
  }

  void process(GstBuffer* buffer) override {
    FaceFrame face = read_fap_buffer(MappedBuffer(buffer).bytes());
    if (has_jumped(buffer)) completer_ = {};
    face.faps = completer_.complete(face.faps);
    if (GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DECODE_ONLY)) return finish_frame();
    Timing timing = frame_timing();
    const BlendFrame frame = blend_frame(face, stream_seconds(timing.pts), shapes_);
    if (format_ == BlendFormat::jsonl) {
      finish_frame(buffer_of(blend_json_line(frame)));
      return;
    }
    for (const Bytes& bundle : vmc_bundles(frame)) {
      BufferPtr datagram = buffer_of(bundle);
      timing.stamp(datagram.get());
      timing.discont = false;
      if (flowing()) push(std::move(datagram));
    }
    finish_frame();
  }

  /// Negative before the stream's start.
  [[nodiscard]] double stream_seconds(GstClockTime pts) const {
    guint64 time = 0;
    const int sign = gst_segment_to_stream_time_full(&segment(), GST_FORMAT_TIME, pts, &time);
    return sign * static_cast<double>(time) / GST_SECOND;
  }

  BlendFormat format_ = static_cast<BlendFormat>(property<int>("format"));
  ShapeSet shapes_ = static_cast<ShapeSet>(property<int>("shapes"));
  FapCompleter completer_;
};

}  // namespace

bool register_fapblendenc(GstPlugin* plugin) { return register_filter<FapBlendEnc>(plugin); }

}  // namespace snhc
