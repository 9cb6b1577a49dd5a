#pragma once

#include <gst/base/gstflowcombiner.h>

#include <array>
#include <span>
#include <string>

#include "codec/face_frame.h"
#include "gst/glue/pointers.h"
#include "gst/glue/timing.h"

#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define SNHC_SPEECH_FORMAT "S16LE"
#else
#define SNHC_SPEECH_FORMAT "S16BE"
#endif
#define SNHC_SPEECH_CAPS \
  "audio/x-raw, format = " SNHC_SPEECH_FORMAT ", layout = interleaved, channels = 1"
#define SNHC_SCRIPT_CAPS "text/x-raw, format = utf8"

namespace snhc {

/// fapspeak's pads `src`, `audio` and `text`. Each push gives the result of them all: a pad that is
/// not linked is no fault while another one is.
class SpeechOutputs {
 public:
  SpeechOutputs(GstElement* element, int sample_rate);

  /// Sends an event on all pads. Each gets a stream of its own, and caps of its own beside the
  /// face's.
  bool push_event(GstEvent* event);
  GstFlowReturn push_face(const FaceFrame& frame, const Timing& timing);
  GstFlowReturn push_sound(std::span<const std::int16_t> samples, const Timing& timing);
  GstFlowReturn push_text(const std::string& script, Timing timing);
  /// After a flush.
  void reset();

 private:
  bool start_streams(GstEvent* event);
  GstFlowReturn push(GstPad* pad, BufferPtr buffer, const Timing& timing);

  ObjectPtr<GstPad> face_;
  ObjectPtr<GstPad> audio_;
  ObjectPtr<GstPad> text_;
  int sample_rate_;
  std::unique_ptr<GstFlowCombiner, FreeWith<gst_flow_combiner_free>> flows_;
  GstClockTime text_end_ = 0;  ///< of the last text or gap
  bool has_started_ = false;
};

}  // namespace snhc
