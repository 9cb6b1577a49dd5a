// gst-launch-1.0 autoaudiosrc ! faplipsync ! faprender ! videoconvert ! autovideosink

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <utility>

#include "face/speech/lip_listener.h"
#include "gst/chosen_frame_rate.h"
#include "gst/elements.h"
#include "gst/glue/filter_element.h"
#include "gst/mono_audio.h"
#include "gst/viseme_buffer.h"

namespace snhc {
namespace {

/// Containers round times, and such a step in the audio's is ignored.
constexpr GstClockTimeDiff kAudioJitter = 2 * GST_MSECOND;
/// A step up to this is a clock's drift or a lost packet, and the speech goes on.
constexpr GstClockTimeDiff kAudioSlip = 100 * GST_MSECOND;
/// A hole up to this is filled with frames at rest, since muxers wait for them.
constexpr GstClockTime kLongestFilledHole = 60 * GST_SECOND;
constexpr GstClockTime kLipSyncLatency = 90 * GST_MSECOND;
static_assert(LipListener::kDelay * GST_SECOND + kAudioJitter <= kLipSyncLatency);

class FapLipSync final : public Filter {
 public:
  static constexpr ElementInfo kInfo{.name = "faplipsync",
                                     .type_name = "GstFapLipSync",
                                     .long_name = "Lip sync from speech",
                                     .klass = "Filter/Analyzer/Audio/Video",
                                     .description = "Makes visemes from the sound of speech, live",
                                     .sink_caps = SNHC_RAW_AUDIO_CAPS,
                                     .src_caps = SNHC_FAP_MEDIA_TYPE};

  static Properties properties() { return {chosen_frame_rate_property()}; }

  explicit FapLipSync(GstElement* element) : Filter(element) { set_latency(kLipSyncLatency); }

 private:
  /// Audio without a break.
  struct Stretch {
    LipListener listener;
    GstClockTimeDiff origin;  ///< the time of its first sample, as the latest times imply
    std::uint64_t sample_count = 0;
  };

  /// Frames at a steady rate. They keep their pace through breaks in the audio.
  struct Grid {
    GstClockTime start;
    std::uint64_t next = 0;
    bool discont = true;
  };

  [[nodiscard]] bool can_reverse() const override { return false; }

  void set_caps(GstCaps* caps) override {
    audio_ = audio_info_of(caps);
    negotiate();
  }

  void negotiate() {
    const Fraction rate = choose_frame_rate(element(), src_pad(), rate_);
    if (grid_ && rate != rate_) grid_ = {steady_frame(grid_->start, grid_->next, rate_).pts};
    rate_ = rate;
    set_output_caps(track_caps(kInfo.src_caps, {.frame_rate = rate}));
  }

  void process(GstBuffer* buffer) override {
    finish_frame();
    if (gst_pad_check_reconfigure(src_pad())) negotiate();
    const std::vector<float> samples = mono_samples(audio_, buffer);
    const GstClockTime time =
        GST_BUFFER_PTS_IS_VALID(buffer) ? GST_BUFFER_PTS(buffer) : end_.value_or(segment().start);
    Stretch& stretch = stretch_at(time);
    stretch.listener.push(samples);
    stretch.sample_count += samples.size();
    end_ = std::max<GstClockTimeDiff>(end_of(stretch), 0);
    send_frames(
        [&](GstClockTime pts) { return stretch.listener.has_heard(seconds_in(stretch, pts)); });
  }

  /// The stretch that audio from `time` on belongs to.
  Stretch& stretch_at(GstClockTime time) {
    jump_to(time);
    const auto signed_time = static_cast<GstClockTimeDiff>(time);
    if (!stretch_) return stretch_.emplace(Stretch{LipListener(audio_.rate), signed_time});
    const GstClockTimeDiff step = signed_time - end_of(*stretch_);
    if (std::abs(step) > kAudioJitter) stretch_->origin += step;
    return *stretch_;
  }

  /// Ends the stretch if `time` is far from its end, and has frames ready to follow.
  void jump_to(GstClockTime time) {
    if (end_ && std::abs(GST_CLOCK_DIFF(*end_, time)) > kAudioSlip) {
      const bool fills = time > *end_ && time - *end_ <= kLongestFilledHole;
      drain();
      if (!fills) grid_.reset();
      send_frames([&](GstClockTime pts) { return pts < time; });
      end_ = time;
    }
    if (!grid_) grid_ = {std::max(time, segment().start)};
  }

  void drain() override {
    send_frames([&](GstClockTime pts) { return pts < end_.value_or(0); });
    stretch_.reset();
  }

  void flush() override {
    stretch_.reset();
    grid_.reset();
    end_.reset();
  }

  bool take_event(GstEvent* event) override {
    if (GST_EVENT_TYPE(event) == GST_EVENT_SEGMENT) flush();
    if (GST_EVENT_TYPE(event) != GST_EVENT_GAP || audio_.rate == 0) return false;
    Timing gap;
    gst_event_parse_gap(event, &gap.pts, &gap.duration);
    if (!end_) end_ = gap.pts;
    if (!grid_) jump_to(gap.pts);
    if (gap.end() > end_) jump_to(gap.end());
    return true;
  }

  void send_frames(auto&& is_ready) {
    for (; grid_ && flowing(); ++grid_->next) {
      Timing timing = steady_frame(grid_->start, grid_->next, rate_);
      if (timing.pts >= segment().stop || !is_ready(timing.pts)) return;
      timing.discont = std::exchange(grid_->discont, false);
      push(viseme_buffer(
          stretch_ ? stretch_->listener.frame(seconds_in(*stretch_, timing.pts)) : whole_viseme(0),
          timing));
    }
  }

  [[nodiscard]] GstClockTimeDiff end_of(const Stretch& stretch) const {
    return stretch.origin + static_cast<GstClockTimeDiff>(gst_util_uint64_scale_int(
                                stretch.sample_count, GST_SECOND, audio_.rate));
  }

  static double seconds_in(const Stretch& stretch, GstClockTime time) {
    return static_cast<double>(GST_CLOCK_DIFF(stretch.origin, time)) / GST_SECOND;
  }

  GstAudioInfo audio_{};
  Fraction rate_ = kDefaultFrameRate;
  std::optional<Stretch> stretch_;
  std::optional<Grid> grid_;
  std::optional<GstClockTime> end_;  ///< of the audio so far
};

}  // namespace

bool register_faplipsync(GstPlugin* plugin) { return register_filter<FapLipSync>(plugin); }

}  // namespace snhc
