#include "face/muscle_face.h"

#include <cmath>

namespace snhc {
namespace {

/// The tissue has all but stopped after so many steps, so more time than this is skipped.
constexpr int kMostTissueSteps = 250;
/// Contractions go evenly from one frame's to the next's, in at most so many steps.
constexpr int kLongestRamp = 40;
constexpr float kFastestChange = 0.05F;  ///< of a contraction in a step

}  // namespace

MuscleFace::MuscleFace(const Head& head)
    : tissue_(face_shape_of(head)), binding_(head, tissue_.shape()), mapping_(tissue_) {}

void MuscleFace::advance(const FapAmounts& faps, const Contractions& extra, double seconds) {
  Contractions start = goal_;
  goal_ = mapping_.contractions_for(faps);
  for (int actuator = 0; actuator < kActuatorCount; ++actuator) {
    if (extra[actuator] > 0) goal_[actuator] = std::min(goal_[actuator] + extra[actuator], 1.0F);
  }
  if (settles_) {
    tissue_.reset();
    start = goal_;
    steps_owed_ = kMostTissueSteps;
    settles_ = false;
  } else if (seconds > 0) {
    steps_owed_ = std::min<double>(steps_owed_ + seconds / Tissue::kStepSeconds, kMostTissueSteps);
  }
  const int steps = static_cast<int>(steps_owed_ + 1e-6);  // so that rounding loses no step
  steps_owed_ -= steps;

  start[kLipSeal] = goal_[kLipSeal];  // a "p" may last a single frame
  const int ramp = std::min(steps, kLongestRamp);
  for (int step = 1; step <= steps; ++step) {
    Contractions now = goal_;
    for (int actuator = 0; step < ramp && actuator < kActuatorCount; ++actuator) {
      now[actuator] = std::lerp(start[actuator], goal_[actuator], share_of(step, ramp));
    }
    step_towards(now);
  }
}

void MuscleFace::step_towards(const Contractions& goal) {
  Contractions next = tissue_.contractions();
  for (int actuator = 0; actuator < kActuatorCount; ++actuator) {
    next[actuator] = std::clamp(goal[actuator], next[actuator] - kFastestChange,
                                next[actuator] + kFastestChange);
  }
  tissue_.step(next);
}

std::vector<Vec3> MuscleFace::deformed(const Head& head, const FapAmounts& faps) const {
  FapAmounts rigged = faps;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (is_muscular(number)) rigged[number] = 0;
  }
  std::vector<Vec3> vertices = head.vertices;
  head.rig.deform(rigged, vertices);
  binding_.move(tissue_, vertices);
  return vertices;
}

}  // namespace snhc
