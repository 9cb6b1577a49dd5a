#pragma once

#include <vector>

#include "codec/bundle.h"
#include "codec/carriage.h"
#include "gst/glue/pointers.h"
#include "gst/glue/timing.h"

namespace snhc {

/// Puts fapenc's samples into timed bundles. Each call returns the buffers that are ready.
class TimedBundles {
 public:
  TimedBundles(int frames_per_packet, int redundancy)
      : frames_per_packet_(frames_per_packet), writer_(redundancy) {}

  /// `timing` is the frame's or, for a part of a head, that of the key which follows.
  [[nodiscard]] std::vector<BufferPtr> add(const Packet& packet, const Timing& timing,
                                           Fraction frame_rate);
  [[nodiscard]] std::vector<BufferPtr> drain();
  void forget() { writer_.forget(); }

 private:
  [[nodiscard]] bool is_in_step(const Timing& timing, Fraction frame_rate) const;

  int frames_per_packet_;
  BundleWriter writer_;
  Timing timing_;  ///< of the frames that wait
  bool has_key_ = false;
};

}  // namespace snhc
