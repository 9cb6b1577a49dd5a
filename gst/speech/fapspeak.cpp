// gst-launch-1.0 filesrc location=script.txt ! fapspeak name=speak
//     speak.src ! queue ! faprender ! videoconvert ! autovideosink
//     speak.audio ! queue ! audioconvert ! audioresample ! autoaudiosink

#include "gst/speech/fapspeak.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "face/speech/performance.h"
#include "gst/chosen_frame_rate.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "gst/speech/markup.h"
#include "gst/speech/speech_outputs.h"
#include "gst/speech/speech_properties.h"
#include "gst/speech/ticker.h"

namespace snhc {
namespace {

/// Nanoseconds from the start of the output's segment. Text may be timed before it.
using Moment = GstClockTimeDiff;

/// Before the first untimed text, for the mouth to get ready.
constexpr Moment kLeadIn = 200 * GST_MSECOND;
/// Between untimed passages, and after the last passage.
constexpr Moment kPassagePause = 300 * GST_MSECOND;
/// Room for a live text to be synthesised.
constexpr GstClockTime kSpeechLatency = 200 * GST_MSECOND;

double seconds_of(Moment moment) { return static_cast<double>(moment) / GST_SECOND; }
Moment moment_of(double seconds) { return std::llround(seconds * GST_SECOND); }
/// Rounds up.
Moment whole_milliseconds(Moment moment) {
  return (moment + GST_MSECOND - 1) / GST_MSECOND * GST_MSECOND;
}

class FapSpeak final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "fapspeak",
      .type_name = "GstFapSpeak",
      .long_name = "Text to speech and face",
      .klass = "Converter/Text/Audio/Video",
      .description = "Speaks text with bookmarks, and gives the FAPs of a face that says it",
      .sink_caps = "text/x-raw, format = { utf8, pango-markup }; text/plain",
      .src_caps = SNHC_FAP_MEDIA_TYPE};
  static constexpr std::array kOtherOutputs{
      RequestPad{"audio", SNHC_SPEECH_CAPS ", rate = [ 1, MAX ]"},
      RequestPad{"text", SNHC_SCRIPT_CAPS}};

  static Properties properties() { return speech_properties(); }

  /// A wrong voice or file of times fails before anything flows.
  explicit FapSpeak(GstElement* element)
      : Filter(element), settings_(element), outputs_(element, settings_.sample_rate()) {
    run_.times = settings_.read_times();
    set_latency(kSpeechLatency);
  }

  bool sink_event(EventPtr event) override {
    if (GST_EVENT_TYPE(event.get()) == GST_EVENT_SEGMENT) {
      const GstSegment* given = nullptr;
      gst_event_parse_segment(event.get(), &given);
      counts_time_ = given->format == GST_FORMAT_TIME;
    }
    return Filter::sink_event(std::move(event));
  }

 private:
  /// All from one flush to the next.
  struct Run {
    ScriptReader file;  ///< of input that may be cut anywhere
    Performance performance;
    std::unique_ptr<GivenTimes> times;
    std::optional<GstSegment> segment;    ///< the output's
    guint32 seqnum = GST_SEQNUM_INVALID;  ///< of that segment
    std::uint64_t frame = 0;              ///< the next to be pushed
    Moment speech_end = G_MININT64;
    Moment next_start = kLeadIn;  ///< of an untimed passage
    Moment end = 0;               ///< how long the output must last
    bool has_input = false;
    bool has_output = false;
    bool is_live = false;
    bool has_ended = false;
    GstFlowReturn flow = GST_FLOW_OK;  ///< of the last push
  };

  [[nodiscard]] bool needs_caps() const override { return false; }
  [[nodiscard]] bool can_reverse() const override { return false; }

  void set_caps(GstCaps* caps) override {
    const char* format = gst_structure_get_string(gst_caps_get_structure(caps, 0), "format");
    is_markup_ = g_strcmp0(format, "pango-markup") == 0;
    has_caps_ = true;
  }

  void flush() override {
    run_ = {};
    run_.times = settings_.read_times();
    outputs_.reset();
  }

  bool push_event(EventPtr event) override {
    if (GST_EVENT_TYPE(event.get()) == GST_EVENT_EOS) run_.has_ended = true;
    return outputs_.push_event(event.get());
  }

  bool take_event(GstEvent* event) override {
    switch (GST_EVENT_TYPE(event)) {
      case GST_EVENT_SEGMENT:
        start_output(gst_event_get_seqnum(event));
        return true;
      case GST_EVENT_GAP: {
        Timing gap;
        gst_event_parse_gap(event, &gap.pts, &gap.duration);
        run_.flow = GST_FLOW_OK;
        if (!run_.is_live) play_to(moment_at(gap.end()) - kLeadIn);
        return true;
      }
      case GST_EVENT_TAG:  // they describe the text
        return true;
      default:
        return false;
    }
  }

  /// The output has one segment with no stop, since speech outlasts its text.
  GstSegment& start_output(guint32 seqnum = GST_SEQNUM_INVALID) {
    if (run_.segment) return *run_.segment;
    GstSegment& own = run_.segment.emplace(segment());
    own.stop = own.duration = GST_CLOCK_TIME_NONE;
    rate_ = choose_frame_rate(element(), src_pad(), rate_);
    set_output_caps(track_caps(kInfo.src_caps, {.frame_rate = rate_}));
    EventPtr event(gst_event_new_segment(&own));
    if (seqnum != GST_SEQNUM_INVALID) gst_event_set_seqnum(event.get(), seqnum);
    run_.seqnum = gst_event_get_seqnum(event.get());
    push_event(std::move(event));
    return own;
  }

  Moment moment_at_running_time(GstClockTime time) {
    const GstSegment& own = start_output();
    return moment_of(seconds_of(GST_CLOCK_DIFF(own.base, time)) * own.rate);
  }

  Moment moment_at(GstClockTime pts) {
    return moment_at_running_time(segment().base) + GST_CLOCK_DIFF(segment().start, pts);
  }

  /// How far the output has got.
  [[nodiscard]] Moment position() const {
    return static_cast<Moment>(time_of_frames(run_.frame, rate_));
  }

  [[nodiscard]] Moment frame_length() const {
    return static_cast<Moment>(time_of_frames(1, rate_));
  }

  void process(GstBuffer* buffer) override {
    finish_frame();
    run_.flow = GST_FLOW_OK;
    const bool is_first = !std::exchange(run_.has_input, true);
    if (is_first) run_.is_live = upstream_is_live();
    // Only a file's pieces have offsets; a socket's have no caps.
    const bool is_piece =
        !counts_time_ && (GST_BUFFER_OFFSET_IS_VALID(buffer) || (!has_caps_ && !run_.is_live));
    std::optional<Moment> start;
    if (!is_piece && GST_BUFFER_PTS_IS_VALID(buffer)) start = moment_at(buffer->pts);
    if (is_first && run_.is_live) go_live(start);

    const MappedBuffer mapped(buffer);
    if (is_piece) {
      run_.file.push(mapped.bytes());
      speak_all(run_.file, std::nullopt);
    } else {
      speak_message(mapped.bytes(), start);
      if (start && GST_BUFFER_DURATION_IS_VALID(buffer))
        run_.end = std::max(run_.end, *start + static_cast<Moment>(buffer->duration));
    }
    report_flow(run_.flow);
  }

  void end_stream() override {
    start_output();
    run_.flow = GST_FLOW_OK;
    run_.file.finish();
    speak_all(run_.file, std::nullopt);
    // One more frame shows where the last transition ends.
    if (const double end = run_.performance.bookmarks_end(); end > 0)
      run_.end = std::max(run_.end, moment_of(end) + frame_length());
    play_to(run_.end);
    report_flow(run_.flow);
    if (run_.flow == GST_FLOW_OK && run_.times && !run_.times->is_spent())
      post_warnings(element(), {settings_.times_file() + " goes on after the text has ended"});
  }

  bool upstream_is_live() {
    const QueryPtr query(gst_query_new_latency());
    gboolean is_live = FALSE;
    if (query_upstream(query.get()))
      gst_query_parse_latency(query.get(), &is_live, nullptr, nullptr);
    return is_live != FALSE;
  }

  /// Starts the output at the present, and keeps it up with the clock from then on.
  void go_live(std::optional<Moment> first_text) {
    const Moment now = moment_at_running_time(playing_time(element()).value_or(0));
    const Moment start = std::max<Moment>(std::min(now, first_text.value_or(now)), 0);
    if (!run_.has_output)
      run_.frame = gst_util_uint64_scale(start, rate_.numerator, GST_SECOND * rate_.denominator);
    if (!ticker_) ticker_.emplace(element(), [this](GstClockTime time) { keep_up(time); });
  }

  /// No buffer carries a result upstream from here, so it acts on one as a source would.
  void keep_up(GstClockTime running_time) {
    if (!run_.is_live || run_.has_ended || run_.flow != GST_FLOW_OK) return;
    play_to(moment_at_running_time(running_time));
    if (run_.flow == GST_FLOW_EOS) {
      EventPtr end(gst_event_new_eos());
      gst_event_set_seqnum(end.get(), run_.seqnum);
      push_event(std::move(end));
    }
    if (run_.flow == GST_FLOW_NOT_LINKED || run_.flow == GST_FLOW_NOT_NEGOTIATED)
      throw Error("downstream does not take the output");
  }

  /// A whole text, which waits for no more.
  void speak_message(ByteSpan bytes, std::optional<Moment> start) {
    std::string text(bytes.begin(), bytes.end());
    if (text.find('\0') + 1 == text.size() && !text.empty()) text.pop_back();  // a C string's end
    if (is_markup_) text = text_of_markup(text);
    ScriptReader reader;
    reader.push({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
    reader.finish();
    speak_all(reader, start);
  }

  void speak_all(ScriptReader& reader, const std::optional<Moment> start) {
    for (bool is_first = true; run_.flow == GST_FLOW_OK; is_first = false) {
      std::optional<Passage> passage;
      try {
        passage = reader.next();
      } catch (const DataError& error) {
        if (!start) throw;
        const Moment time = *start + static_cast<Moment>(start_output().time);
        throw DataError("the text at " + std::to_string(time / GST_MSECOND) + " ms, " +
                        error.what());
      }
      if (!passage) return;
      // Containers keep whole milliseconds, and the text track is to give the same speech again.
      const Moment next = whole_milliseconds(std::max(run_.next_start, position()));
      speak(*passage, is_first && start ? *start : next);
    }
  }

  void speak(const Passage& passage, Moment start) {
    Utterance utterance;
    utterance.sample_rate = settings_.sample_rate();
    if (!passage.text.empty()) utterance = settings_.say(passage.text);
    // Text that comes while there is still speech waits for it. What began before a seek's target
    // is heard from there on.
    start = std::max(start, run_.speech_end);
    if (run_.has_output) start = std::max(start, position());
    start = follow_given_times(utterance).value_or(start);
    const Moment end = start + moment_of(utterance.seconds());
    run_.performance.add(std::move(utterance), passage.bookmarks, seconds_of(start));
    run_.speech_end = end;
    if (!passage.text.empty()) run_.next_start = end + kPassagePause;
    run_.end = std::max(run_.end, end + kPassagePause);

    const Moment text_start = std::max<Moment>(start, 0);
    play_to(text_start - frame_length());
    if (run_.flow == GST_FLOW_OK && end >= 0) {
      const Moment length = std::max<Moment>((end - text_start) / GST_MSECOND, 1) * GST_MSECOND;
      run_.flow = outputs_.push_text(script_of(passage), {start_output().start + text_start,
                                                          static_cast<GstClockTime>(length)});
    }
    // The frame in which it ends may hold the start of the next.
    play_to(end - frame_length());
  }

  /// Retimes the utterance and gives its start, if times are given.
  std::optional<Moment> follow_given_times(Utterance& utterance) {
    if (!run_.times) return std::nullopt;
    try {
      const std::optional<double> start = run_.times->fit(utterance);
      if (!start) return std::nullopt;
      return moment_of(*start) - static_cast<Moment>(start_output().time);
    } catch (const DataError& error) {
      throw DataError(settings_.times_file() + ": " + error.what());
    }
  }

  /// Pushes the frames that start before `moment`, each with its sound.
  void play_to(Moment moment) {
    while (run_.flow == GST_FLOW_OK && position() < moment) {
      const GstClockTime origin = start_output().start;
      const Moment start = position();
      Timing timing = steady_frame(origin, run_.frame++, rate_);
      timing.discont = !std::exchange(run_.has_output, true);
      FaceFrame frame;
      frame.faps = run_.performance.face(seconds_of(start), seconds_of(position()),
                                         settings_.has_idle_motion());
      if (timing.discont) frame.head = settings_.head();
      run_.flow = outputs_.push_face(frame, timing);
      if (run_.flow != GST_FLOW_OK) return;

      const int rate = settings_.sample_rate();
      const guint64 first = gst_util_uint64_scale_int_round(start, rate, GST_SECOND);
      const guint64 last = gst_util_uint64_scale_int_round(position(), rate, GST_SECOND);
      timing.pts = origin + gst_util_uint64_scale_int(first, GST_SECOND, rate);
      timing.duration = origin + gst_util_uint64_scale_int(last, GST_SECOND, rate) - timing.pts;
      run_.flow = outputs_.push_sound(
          run_.performance.sound(static_cast<std::int64_t>(first), last - first), timing);
    }
  }

  SpeechSettings settings_;
  SpeechOutputs outputs_;
  Fraction rate_ = kDefaultFrameRate;  ///< of frames
  bool counts_time_ = false;           ///< the input's segment
  bool has_caps_ = false;
  bool is_markup_ = false;
  Run run_;
  std::optional<Ticker> ticker_;  ///< last, as its thread uses the rest
};

}  // namespace

bool register_fapspeak(GstPlugin* plugin) { return register_filter<FapSpeak>(plugin); }

}  // namespace snhc
