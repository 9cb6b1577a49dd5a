#include "gst/speech/ticker.h"

#include "gst/glue/guard.h"
#include "gst/glue/pointers.h"

namespace snhc {

std::optional<GstClockTime> playing_time(GstElement* element) {
  GstState state = GST_STATE_NULL;
  gst_element_get_state(element, &state, nullptr, 0);
  const GstClockTime time = gst_element_get_current_running_time(element);
  if (state != GST_STATE_PLAYING || !GST_CLOCK_TIME_IS_VALID(time)) return std::nullopt;
  return time;
}

Ticker::Ticker(GstElement* element, std::function<void(GstClockTime)> tick)
    : thread_([element, tick = std::move(tick)](const std::stop_token& stop) {
        const ObjectPtr<GstPad> sink(gst_element_get_static_pad(element, "sink"));
        for (bool is_sound = true; is_sound && !stop.stop_requested();) {
          g_usleep(10 * G_TIME_SPAN_MILLISECOND);
          if (!GST_PAD_STREAM_TRYLOCK(sink.get())) continue;
          if (const auto time = playing_time(element))
            is_sound = guarded(element, [&] { tick(*time); });
          GST_PAD_STREAM_UNLOCK(sink.get());
        }
      }) {}

}  // namespace snhc
