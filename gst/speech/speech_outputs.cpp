#include "gst/speech/speech_outputs.h"

#include <algorithm>
#include <utility>

#include "codec/fap_buffer.h"

namespace snhc {

SpeechOutputs::SpeechOutputs(GstElement* element, int sample_rate)
    : face_(gst_element_get_static_pad(element, "src")),
      audio_(gst_element_get_static_pad(element, "audio")),
      text_(gst_element_get_static_pad(element, "text")),
      sample_rate_(sample_rate),
      flows_(gst_flow_combiner_new()) {
  for (GstPad* pad : {face_.get(), audio_.get(), text_.get()})
    gst_flow_combiner_add_pad(flows_.get(), pad);
}

bool SpeechOutputs::start_streams(GstEvent* event) {
  // A later text goes on in the same streams.
  if (std::exchange(has_started_, true) && !GST_PAD_IS_EOS(face_.get())) return true;
  const char* id = nullptr;
  gst_event_parse_stream_start(event, &id);
  guint group = 0;
  if (!gst_event_parse_group_id(event, &group)) group = gst_util_group_id_next();
  for (GstPad* pad : {face_.get(), audio_.get(), text_.get()}) {
    const StringPtr own_id(g_strconcat(id, "/", GST_PAD_NAME(pad), nullptr));
    GstEvent* start = gst_event_new_stream_start(own_id.get());
    gst_event_set_group_id(start, group);
    if (pad == text_.get()) gst_event_set_stream_flags(start, GST_STREAM_FLAG_SPARSE);
    gst_pad_push_event(pad, start);
  }
  return true;
}

bool SpeechOutputs::push_event(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) return start_streams(event);
  bool is_sent = gst_pad_push_event(face_.get(), gst_event_ref(event));
  if (GST_EVENT_TYPE(event) == GST_EVENT_CAPS) {
    const CapsPtr sound(gst_caps_from_string(SNHC_SPEECH_CAPS));
    gst_caps_set_simple(sound.get(), "rate", G_TYPE_INT, sample_rate_, nullptr);
    gst_pad_push_event(audio_.get(), gst_event_new_caps(sound.get()));
    const CapsPtr script(gst_caps_from_string(SNHC_SCRIPT_CAPS));
    gst_pad_push_event(text_.get(), gst_event_new_caps(script.get()));
    return is_sent;
  }
  for (GstPad* pad : {audio_.get(), text_.get()})
    is_sent = gst_pad_push_event(pad, gst_event_ref(event)) || is_sent;
  return is_sent;
}

GstFlowReturn SpeechOutputs::push(GstPad* pad, BufferPtr buffer, const Timing& timing) {
  timing.stamp(buffer.get());
  return gst_flow_combiner_update_pad_flow(flows_.get(), pad, gst_pad_push(pad, buffer.release()));
}

GstFlowReturn SpeechOutputs::push_face(const FaceFrame& frame, const Timing& timing) {
  // Demuxers start a file's time at its first buffer, which would make all text early.
  if (timing.discont && text_end_ == 0) push_text(" ", {timing.pts, GST_MSECOND, true});
  // A muxer waits on the text's pad unless it is told that nothing comes.
  if (timing.end() > text_end_) {
    const GstClockTime start = std::max(timing.pts, text_end_);
    gst_pad_push_event(text_.get(), gst_event_new_gap(start, timing.end() - start));
    text_end_ = timing.end();
  }
  return push(face_.get(), buffer_of(write_fap_buffer(frame)), timing);
}

GstFlowReturn SpeechOutputs::push_sound(std::span<const std::int16_t> samples,
                                        const Timing& timing) {
  return push(audio_.get(), buffer_of(std::as_bytes(samples)), timing);
}

GstFlowReturn SpeechOutputs::push_text(const std::string& script, Timing timing) {
  timing.pts = std::max(timing.pts, text_end_);
  text_end_ = timing.end();
  const GstFlowReturn flow = push(text_.get(), buffer_of(script), timing);
  gst_pad_push_event(text_.get(), gst_event_new_gap(text_end_, 0));
  return flow;
}

void SpeechOutputs::reset() {
  gst_flow_combiner_reset(flows_.get());
  text_end_ = 0;
}

}  // namespace snhc
