// gst-launch-1.0 filesrc location=talk.pho ! fapphodec ! faprender ! videoconvert ! autovideosink

#include <algorithm>
#include <cmath>
#include <utility>

#include "face/speech/pho_text.h"
#include "gst/chosen_frame_rate.h"
#include "gst/elements.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/text_filter.h"
#include "gst/glue/text_type.h"
#include "gst/viseme_buffer.h"

namespace snhc {
namespace {

/// The value of a property that leaves the choice to the text.
constexpr int kFoundInText = -1;

class FapPhoDec final : public TextFilter {
 public:
  static constexpr ElementInfo kInfo{.name = "fapphodec",
                                     .type_name = "GstFapPhoDec",
                                     .long_name = "Timed phoneme decoder",
                                     .klass = "Codec/Parser/Video",
                                     .description = "Makes visemes from timed phonemes (.pho)",
                                     .sink_caps = "application/x-pho-text",
                                     .src_caps = SNHC_FAP_MEDIA_TYPE,
                                     .rank = GST_RANK_PRIMARY};

  static Properties properties() {
    const GType alphabets = enum_type(
        "GstFapPhoAlphabet", {{kFoundInText, "Found from the symbols", "auto"},
                              {static_cast<int>(Alphabet::ipa), "IPA", "ipa"},
                              {static_cast<int>(Alphabet::sampa), "SAMPA or X-SAMPA", "sampa"},
                              {static_cast<int>(Alphabet::arpabet), "ARPAbet", "arpabet"}});
    const GType units =
        enum_type("GstFapPhoDurationUnit",
                  {{kFoundInText, "Found from the durations", "auto"},
                   {static_cast<int>(DurationUnit::seconds), "Seconds", "seconds"},
                   {static_cast<int>(DurationUnit::milliseconds), "Milliseconds", "milliseconds"}});
    return {g_param_spec_enum("alphabet", "Alphabet", "How the phonemes are written", alphabets,
                              kFoundInText, kSetBeforeStart),
            g_param_spec_enum("duration-unit", "Duration unit", "The unit of their durations",
                              units, kFoundInText, kSetBeforeStart),
            chosen_frame_rate_property()};
  }

  using TextFilter::TextFilter;

 private:
  template <typename Choice>
  [[nodiscard]] std::optional<Choice> chosen(const char* name) const {
    const int value = property<int>(name);
    return value == kFoundInText ? std::nullopt : std::optional(static_cast<Choice>(value));
  }

  void flush() override { text_.clear(); }

  // The alphabet and the unit depend on the whole text, so nothing comes out before its end.
  void process(GstBuffer* buffer) override {
    constexpr std::size_t kMostBytes = std::size_t{32} << 20;
    finish_frame();
    const MappedBuffer piece(buffer);
    text_.insert(text_.end(), piece.bytes().begin(), piece.bytes().end());
    if (text_.size() > kMostBytes) throw DataError("the text of the phonemes is over 32 MiB");
  }

  void end_stream() override {
    const PhoText text =
        read_pho_text(std::exchange(text_, {}),
                      {chosen<Alphabet>("alphabet"), chosen<DurationUnit>("duration-unit")});
    const Fraction rate = choose_frame_rate(element(), src_pad());
    const double frames_a_second = static_cast<double>(rate.numerator) / rate.denominator;
    const auto count = static_cast<std::uint64_t>(
        std::max(std::ceil(text.phonemes.back().end * frames_a_second - 1e-6), 1.0));
    set_duration(time_of_frames(count, rate));
    set_output_caps(track_caps(kInfo.src_caps, {.frame_rate = rate}));
    send_frames(lip_track_of(text), count, rate);
  }

  void send_frames(LipTrack track, std::uint64_t count, Fraction rate) {
    const GstSegment wanted = start_segment();
    bool first = true;
    for (std::uint64_t index = 0; index < count && flowing(); ++index) {
      Timing timing = steady_frame(0, index, rate);
      if (timing.pts >= wanted.stop) break;
      if (timing.end() <= wanted.start) continue;
      timing.discont = std::exchange(first, false);
      push(viseme_buffer(track.frame(static_cast<double>(timing.pts) / GST_SECOND,
                                     static_cast<double>(timing.end()) / GST_SECOND),
                         timing));
    }
  }

  Bytes text_;
};

}  // namespace

bool register_fapphodec(GstPlugin* plugin) {
  return register_filter<FapPhoDec>(plugin) &&
         register_text_type(plugin, FapPhoDec::kInfo.sink_caps, "pho", starts_like_pho_text);
}

}  // namespace snhc
