#include "tools/measure/frame_pairs.h"

#include <cstdlib>

namespace snhc {
namespace {

Frame first_frame(FrameReader& reader, const Media& media) {
  std::optional<Frame> frame = reader.next();
  if (!frame) throw FileError(media.file, "has no frame that can be decoded");
  return std::move(*frame);
}

}  // namespace

FramePairs::FramePairs(const Media& source, const Track& source_track, const Media& other,
                       const Track& other_track)
    : in_order_(source_track.frames == other_track.frames),
      source_reader_(source, source_track),
      source_(first_frame(source_reader_, source)),
      other_reader_(other, other_track, &source_.format),
      other_(first_frame(other_reader_, other)),
      other_next_(other_reader_.next()),
      other_lead_(GST_CLOCK_DIFF(source_.time, other_.time)) {}

bool FramePairs::advance() {
  std::optional<Frame> next = source_reader_.next();
  if (!next) return false;
  source_ = std::move(*next);
  if (in_order_ || !GST_CLOCK_TIME_IS_VALID(source_.time)) return advance_other();
  return advance_other_to(static_cast<GstClockTimeDiff>(source_.time) + other_lead_);
}

bool FramePairs::advance_other() {
  if (!other_next_) return false;
  other_ = *std::exchange(other_next_, other_reader_.next());
  return true;
}

bool FramePairs::advance_other_to(GstClockTimeDiff time) {
  const auto lateness = [time](const Frame& frame) { return GST_CLOCK_DIFF(frame.time, time); };
  while (other_next_ && std::abs(lateness(*other_next_)) <= std::abs(lateness(other_))) {
    advance_other();
  }
  // Matroska rounds times to a millisecond.
  const GstClockTime shown = GST_CLOCK_TIME_IS_VALID(other_.duration) ? other_.duration : 0;
  return other_next_ || lateness(other_) + GST_MSECOND < static_cast<GstClockTimeDiff>(shown);
}

}  // namespace snhc
