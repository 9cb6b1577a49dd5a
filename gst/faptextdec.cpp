// gst-launch-1.0 filesrc location=face.fap ! faptextdec ! faprender ! videoconvert ! autovideosink

#include <algorithm>
#include <optional>
#include <utility>

#include "codec/fap_buffer.h"
#include "codec/fap_text_reader.h"
#include "codec/standing_faps.h"
#include "gst/elements.h"
#include "gst/fap_text_format.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/text_filter.h"
#include "gst/glue/text_type.h"

namespace snhc {
namespace {

class FapTextDec final : public TextFilter {
 public:
  // A parser to autopluggers, since decodebin3 plugs only one decoder, and that must be faprender.
  static constexpr ElementInfo kInfo{.name = "faptextdec",
                                     .type_name = "GstFapTextDec",
                                     .long_name = "FAP text decoder",
                                     .klass = "Codec/Parser/Video",
                                     .description = "Reads FAPs from .fap text, CSV or JSON Lines",
                                     .sink_caps = SNHC_FAP_TEXT_TYPE,
                                     .src_caps = SNHC_FAP_MEDIA_TYPE,
                                     .rank = GST_RANK_PRIMARY};

  static Properties properties() {
    return {text_format_property(),
            gst_param_spec_fraction(
                "framerate", "Frame rate",
                "Frames a second of text that states no rate (0: as its times show, or else 25)", 0,
                1, static_cast<int>(kMaxTextFrameRate), 1, 0, 1, kSetBeforeStart)};
  }

  using TextFilter::TextFilter;

 private:
  /// One reading of the text from its start.
  struct Pass {
    FapTextReader reader;
    std::optional<GstSegment> segment = {};  ///< set with the output's caps
    std::uint64_t frame_count = 0;
    StandingFaps skipped = {};  ///< what the frames before the segment have said
    bool pushed = false;
    bool past_stop = false;
  };

  [[nodiscard]] Pass new_pass() const {
    GValue rate = G_VALUE_INIT;
    g_object_get_property(G_OBJECT(element()), "framerate", &rate);
    return {FapTextReader(
        static_cast<FapTextFormat>(property<int>("format")),
        {gst_value_get_fraction_numerator(&rate), gst_value_get_fraction_denominator(&rate)})};
  }

  void flush() override { pass_ = new_pass(); }

  void process(GstBuffer* buffer) override {
    finish_frame();
    if (!pass_.past_stop) pass_.reader.push(MappedBuffer(buffer).bytes());
    send_frames();
  }

  void end_stream() override {
    if (pass_.past_stop) return;
    pass_.reader.finish();
    send_frames();
    if (!pass_.segment) start_output();
  }

  void send_frames() {
    while (flowing() && !pass_.past_stop) {
      const std::optional<FapFrame> faps = pass_.reader.next();
      for (const std::string& warning : pass_.reader.take_warnings()) {
        GST_ELEMENT_WARNING(element(), STREAM, DECODE, ("%s", warning.c_str()), (nullptr));
      }
      if (!faps) return;
      if (!pass_.segment) start_output();
      send_frame(*faps, pass_.segment.value());
    }
    if (pass_.past_stop) report_flow(GST_FLOW_EOS);
  }

  void send_frame(const FapFrame& faps, const GstSegment& wanted) {
    Timing timing = steady_frame(0, pass_.frame_count++, pass_.reader.frame_rate());
    pass_.past_stop = timing.pts >= wanted.stop;
    if (pass_.past_stop) return;
    if (timing.end() <= wanted.start) return pass_.skipped.skip(faps);
    timing.discont = !std::exchange(pass_.pushed, true);
    FaceFrame frame;
    frame.faps = faps;
    if (timing.discont) {
      const std::vector<FapFrame> frames = pass_.skipped.resume_with(faps);
      for (const FapFrame& each : frames) {
        frame.faps = each;
        if (&each != &frames.back()) push_lead_in(buffer_of(write_fap_buffer(frame)), timing.pts);
      }
    }
    BufferPtr buffer = buffer_of(write_fap_buffer(frame));
    timing.stamp(buffer.get());
    push(std::move(buffer));
  }

  void start_output() {
    const Fraction rate = pass_.reader.frame_rate();
    // No real file counts more, and a larger count would overflow the time.
    if (const auto count = pass_.reader.stated_frame_count(); count && *count < G_MAXINT) {
      set_duration(time_of_frames(static_cast<std::uint64_t>(*count), rate));
    }
    set_output_caps(track_caps(kInfo.src_caps, {.frame_rate = rate}));
    pass_.segment = start_segment();
  }

  Pass pass_ = new_pass();
};

}  // namespace

bool register_faptextdec(GstPlugin* plugin) {
  return register_filter<FapTextDec>(plugin) &&
         register_text_type(plugin, SNHC_FAP_TEXT_TYPE, "fap", starts_like_fap_text);
}

}  // namespace snhc
