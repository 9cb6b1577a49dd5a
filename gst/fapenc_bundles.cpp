#include "gst/fapenc_bundles.h"

#include <algorithm>
#include <cstdlib>

namespace snhc {

std::vector<BufferPtr> TimedBundles::add(const Packet& packet, const Timing& timing,
                                         Fraction frame_rate) {
  std::vector<BufferPtr> ready;
  if (!packet.has_frame) {
    // A time of its own would mislead rtpmp4gdepay, which learns the packets' spacing.
    const Timing shared{writer_.count() > 0 ? timing_.pts : timing.pts, 0};
    shared.stamp_packet(ready.emplace_back(buffer_of(packet.bytes)).get(), false);
    return ready;
  }
  if (!writer_.has_room_for(packet.bytes) || !is_in_step(timing, frame_rate)) ready = drain();
  if (writer_.count() == 0) {
    timing_ = timing;
    has_key_ = false;
  } else if (GST_CLOCK_TIME_IS_VALID(timing.duration)) {
    timing_.duration = timing.end() - timing_.pts;
  }
  has_key_ = has_key_ || packet.key;
  writer_.add(packet.bytes);
  if (writer_.count() == frames_per_packet_) std::ranges::move(drain(), std::back_inserter(ready));
  return ready;
}

std::vector<BufferPtr> TimedBundles::drain() {
  std::vector<BufferPtr> ready;
  if (writer_.count() == 0) return ready;
  timing_.stamp_packet(ready.emplace_back(buffer_of(writer_.take())).get(), has_key_);
  return ready;
}

/// A bundle has one time, from which a decoder counts on at the track's rate.
bool TimedBundles::is_in_step(const Timing& timing, Fraction frame_rate) const {
  const GstClockTime due = timing_.pts + time_of_frames(writer_.count(), frame_rate);
  const auto tolerance = static_cast<GstClockTimeDiff>(time_of_frames(1, frame_rate) / 2);
  return std::abs(GST_CLOCK_DIFF(due, timing.pts)) < tolerance;
}

}  // namespace snhc
