#include "tools/media/throughput.h"

#include <atomic>

#include "tools/cli/progress.h"

namespace snhc {

Throughput run_with_progress(Pipeline& pipeline, GstElement* element, const Media& media) {
  long frames = 0;
  GstClockTime start = GST_CLOCK_TIME_NONE;
  std::atomic<double> seconds = 0;
  pipeline.add_probe(element, "src", GST_PAD_PROBE_TYPE_BUFFER, [&](GstPadProbeInfo* info) {
    const GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    ++frames;
    if (GST_BUFFER_PTS_IS_VALID(buffer)) {
      start = std::min(start, buffer->pts);
      const GstClockTime duration = GST_BUFFER_DURATION_IS_VALID(buffer) ? buffer->duration : 0;
      seconds = static_cast<double>(buffer->pts + duration - start) / GST_SECOND;
    }
    return GST_PAD_PROBE_OK;
  });
  Progress progress;
  pipeline.run([&] {
    if (media.seconds > 0) progress.show(seconds / media.seconds);
  });
  if (frames == 0) throw FileError(media.file, "has no frame that can be decoded");
  return {frames, seconds, progress.seconds_spent()};
}

}  // namespace snhc
