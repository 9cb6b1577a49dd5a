// gst-launch-1.0 filesrc location=face.mp4 ! qtdemux ! fapdec ! faptextenc !
//     filesink location=face.fap

#include <string>

#include "codec/error.h"
#include "codec/fap_buffer.h"
#include "codec/fap_text_writer.h"
#include "gst/elements.h"
#include "gst/fap_text_format.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "gst/unit_names.h"

namespace snhc {
namespace {

class FapTextEnc final : public Filter {
 public:
  static constexpr ElementInfo kInfo{.name = "faptextenc",
                                     .type_name = "GstFapTextEnc",
                                     .long_name = "FAP text encoder",
                                     .klass = "Codec/Encoder/Metadata",
                                     .description = "Writes FAPs as .fap text, CSV or JSON Lines",
                                     .sink_caps = SNHC_FAP_MEDIA_TYPE,
                                     .src_caps = SNHC_FAP_TEXT_TYPE};

  static Properties properties() { return {text_format_property()}; }

  using Filter::Filter;

 private:
  /// What has been written.
  struct File {
    std::uint64_t frame_count = 0;
    GstClockTime first_pts = 0;
    GstClockTime last_pts = 0;
    bool rate_changed = false;
  };

  void set_caps(GstCaps* caps) override {
    const Fraction rate = track_info_of(caps).frame_rate;
    if (file_.frame_count > 0 && rate != rate_) file_.rate_changed = true;
    rate_ = rate;
    // A CSV file has one row of names.
    if (file_.frame_count > 0 && format_ == FapTextFormat::csv && unit_names(caps) != units_)
      throw DataError("the units changed in the middle of a CSV file");
    units_ = unit_names(caps);
    set_frame_rate(rate);
    set_output_caps(CapsPtr(gst_caps_from_string(kInfo.src_caps)));
  }

  void process(GstBuffer* buffer) override {
    const FaceFrame frame = read_fap_buffer(MappedBuffer(buffer).bytes());
    file_.last_pts = frame_timing().pts;
    if (file_.frame_count == 0) file_.first_pts = file_.last_pts;
    const std::string text = (file_.frame_count == 0 ? header() : "") + frame_text(frame);
    ++file_.frame_count;
    finish_frame(buffer_of(text));
  }

  void end_stream() override {
    if (file_.frame_count == 0) {
      if (gst_pad_has_current_caps(src_pad()) && !header().empty()) push(buffer_of(header()));
    } else if (format_ == FapTextFormat::fap && sink_can_seek()) {
      GstSegment from_start;
      gst_segment_init(&from_start, GST_FORMAT_BYTES);
      push_event(EventPtr(gst_event_new_segment(&from_start)));
      push(buffer_of(header()));
    }
  }

  /// A flush makes filesink start its file again.
  void flush() override { file_ = {}; }

  [[nodiscard]] std::string frame_text(const FaceFrame& frame) const {
    if (format_ == FapTextFormat::fap) return fap_text_frame(file_.frame_count, frame.faps);
    const double seconds =
        static_cast<double>(GST_CLOCK_DIFF(file_.first_pts, file_.last_pts)) / GST_SECOND;
    return (format_ == FapTextFormat::csv ? fap_csv_row : fap_json_line)(
        seconds, frame.faps, {units_, frame.intensities});
  }

  [[nodiscard]] std::string header() const {
    if (format_ == FapTextFormat::jsonl) return {};
    if (format_ == FapTextFormat::csv) return fap_csv_header(units_);
    return fap_text_header(frames_per_second(), file_.frame_count);
  }

  /// The format has one rate, so a varying one is given as its mean.
  [[nodiscard]] double frames_per_second() const {
    if ((rate_.numerator == 0 || file_.rate_changed) && file_.last_pts > file_.first_pts) {
      return static_cast<double>(file_.frame_count - 1) * GST_SECOND /
             static_cast<double>(file_.last_pts - file_.first_pts);
    }
    const Fraction rate = rate_.numerator != 0 ? rate_ : kDefaultFrameRate;
    return static_cast<double>(rate.numerator) / rate.denominator;
  }

  [[nodiscard]] bool sink_can_seek() const {
    const QueryPtr query(gst_query_new_seeking(GST_FORMAT_BYTES));
    gboolean seekable = FALSE;
    if (gst_pad_peer_query(src_pad(), query.get())) {
      gst_query_parse_seeking(query.get(), nullptr, &seekable, nullptr, nullptr);
    }
    return seekable;
  }

  FapTextFormat format_ = static_cast<FapTextFormat>(property<int>("format"));
  Fraction rate_;
  std::vector<std::string> units_;
  File file_;
};

}  // namespace

bool register_faptextenc(GstPlugin* plugin) { return register_filter<FapTextEnc>(plugin); }

}  // namespace snhc
