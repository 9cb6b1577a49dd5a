#include "tools/media/conversion_losses.h"

#include <cstdlib>

#include "codec/fap_buffer.h"

namespace snhc {

ConversionLosses::ConversionLosses(Pipeline& pipeline, GstElement* faps) {
  pipeline.add_probe(faps, "src", GST_PAD_PROBE_TYPE_BUFFER, [this](GstPadProbeInfo* info) {
    add(GST_PAD_PROBE_INFO_BUFFER(info));
    return GST_PAD_PROBE_OK;
  });
}

void ConversionLosses::add(GstBuffer* buffer) {
  const FaceFrame frame = read_fap_buffer(MappedBuffer(buffer).bytes());
  head_ = head_ || frame.head || !frame.scene.empty();
  faceless_frames_ = faceless_frames_ || !frame.face_present;
  releases_ = releases_ || frame.faps.released.any();
  if (GST_CLOCK_TIME_IS_VALID(last_time_) && GST_BUFFER_PTS_IS_VALID(buffer)) {
    const GstClockTimeDiff step = GST_CLOCK_DIFF(last_time_, buffer->pts);
    if (first_step_ == 0) first_step_ = step;
    // Matroska rounds times to milliseconds.
    uneven_times_ = uneven_times_ || std::abs(step - first_step_) > 2 * GST_MSECOND;
  }
  last_time_ = buffer->pts;
}

std::vector<std::string> ConversionLosses::list(const Room& room) const {
  std::vector<std::string> lost;
  if (head_ && !(room.head && room.keeps_head)) lost.emplace_back("the head and its scene");
  if (faceless_frames_ && !room.head) lost.emplace_back("the marks of frames without a face");
  if (releases_ && !room.releases) lost.emplace_back("the releases of FAPs");
  if (uneven_times_ && !room.times) lost.emplace_back("the frames' uneven times");
  return lost;
}

}  // namespace snhc
