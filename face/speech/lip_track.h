#pragma once

#include <deque>

#include "codec/face_frame.h"
#include "face/speech/phoneme.h"

namespace snhc {

/// Turns timed visemes into FAP 1, with coarticulation. Times are in seconds.
class LipTrack {
 public:
  /// A frame depends on no viseme that starts more than this after the frame's end.
  static constexpr double kLookAhead = 0.2;

  /// In order of time. The mouth comes to rest in a long gap, and after the last one.
  void add(const TimedViseme& viseme);

  /// For the frame that is shown from `start` to `end`. Frames come in order, and what lies behind
  /// them is forgotten. Each viseme 1, however short, has all the weight in the frame that holds
  /// its middle.
  Viseme frame(double start, double end);

 private:
  std::deque<TimedViseme> visemes_;
};

}  // namespace snhc
