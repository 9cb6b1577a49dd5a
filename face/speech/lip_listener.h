#pragma once

#include <cstdint>
#include <deque>
#include <span>

#include "face/speech/speech_bands.h"
#include "face/speech/speech_context.h"
#include "face/speech/viseme_weights.h"

namespace snhc {

/// Makes FAP 1 from speech as it comes. Times are in seconds from the first sample.
class LipListener {
 public:
  static constexpr int kHopsAhead = 7;
  /// A frame needs no sound that comes more than this after its time.
  static constexpr double kDelay = (kHopsAhead + 0.5) * kHopSeconds + kSpeechWindowSeconds / 2;

  explicit LipListener(int sample_rate) : bands_(sample_rate) {}

  /// One channel, at any level. The pieces may be cut anywhere.
  void push(std::span<const float> samples);
  /// Whether all the sound that the frame at `time` depends on has been pushed.
  [[nodiscard]] bool has_heard(double time) const;
  /// Frames come in order. One that is asked for too early, as at the sound's end, gets the last
  /// mouth that is known. Lips that closed since the last frame are shown closed.
  Viseme frame(double time);

 private:
  SpeechBands bands_;
  SpeechContext context_;
  std::deque<VisemeWeights> answers_;  ///< the network's last few
  std::deque<VisemeWeights> mouths_;   ///< for each hop from first_hop_
  std::int64_t first_hop_ = -kHopsAhead;
  bool closed_ = false;  ///< in the last frame
};

}  // namespace snhc
