#include "face/muscle_mapping.h"

#include <cmath>

#include "face/feature_points.h"

namespace snhc {
namespace {

/// The FAPs of the upper and the lower lip at the three places where the opening is measured.
constexpr std::array<std::array<int, 2>, 3> kGaps{{{fap("lower_t_midlip"), fap("raise_b_midlip")},
                                                   {fap("lower_t_lip_lm"), fap("raise_b_lip_lm")},
                                                   {fap("lower_t_lip_rm"), fap("raise_b_lip_rm")}}};
constexpr int kMeasureCount = kFapCount + 1 + kGaps.size();

float weight_of(int number) {
  if (!is_muscular(number) || number == fap("thrust_jaw") || number == fap("shift_jaw")) return 0;
  if (number == fap("open_jaw")) return 2;
  // A track that leaves these at 0 seldom means that they must not move with their neighbours.
  const int group = fap_spec(number).group;
  if (group == 5 || group == 9 || number == fap("depress_chin")) return 0.4F;
  return group == 8 ? 0.6F : 1;
}

float gap_of(const FapAmounts& faps, const std::array<int, 2>& lips) {
  return -faps[lips[0]] - faps[lips[1]];
}

/// What the fit compares: each FAP, and the mouth's opening, which the eye judges most sharply.
Eigen::VectorXf measures_of(const FapAmounts& faps) {
  constexpr float kGapWeight = 1.5F;
  Eigen::VectorXf measures = Eigen::VectorXf::Zero(kMeasureCount);
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    measures[number] = weight_of(number) * faps[number];
  }
  int row = kFapCount + 1;
  for (const auto& lips : kGaps) measures[row++] = kGapWeight * gap_of(faps, lips);
  return measures;
}

FapAmounts faps_shown_by(const Tissue& tissue) {
  FapAmounts faps{};
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (!is_muscular(number)) continue;
    const FapSpec& spec = fap_spec(number);
    faps[number] = tissue.shift(landmark_of(spec.point)).dot(direction_of(spec.positive));
  }
  faps[fap("depress_chin")] += faps[fap("open_jaw")];  // it is counted from the jaw
  return faps;
}

/// Lips that the FAPs hold together while they move the mouth are sealed.
float seal_for(const FapAmounts& faps, const Contractions& contractions) {
  float widest = 0;
  for (const auto& lips : kGaps) widest = std::max(widest, gap_of(faps, lips));
  float motion = contractions[kJawOpen];
  for (int number = fap("open_jaw"); number <= fap("depress_chin"); ++number) {
    motion = std::max(motion, std::abs(faps[number]));
  }
  return ease(0.12F, 0.03F, widest) * ease(0, 0.15F, motion);
}

}  // namespace

MuscleMapping::MuscleMapping(Tissue tissue)
    : responses_(Eigen::MatrixXf::Zero(kMeasureCount, kActuatorCount)) {
  constexpr float kTrial = 0.4F;  // a usual contraction, since the springs are not linear
  constexpr int kSettlingSteps = 70;
  constexpr float kEffortCost = 0.02F;  // keeps opposed muscles from pulling against each other
  tissue.set_lip_contact(false);
  for (int actuator = 0; actuator < kActuatorCount; ++actuator) {
    if (actuator != kJawOpen && actuator < kFirstMuscle) continue;
    Contractions trial{};
    trial[actuator] = kTrial;
    tissue.reset();
    for (int step = 0; step < kSettlingSteps; ++step) tissue.step(trial);
    responses_.col(actuator) = measures_of(faps_shown_by(tissue)) / kTrial;
  }
  products_ = responses_.transpose().lazyProduct(responses_);
  products_.diagonal().array() += kEffortCost;
}

Contractions MuscleMapping::contractions_for(const FapAmounts& faps) const {
  constexpr float kFarthest = 5;  // centimetres; no muscle reaches that far
  constexpr int kSweeps = 200;
  FapAmounts asked{};
  std::ranges::transform(faps, asked.begin(), [&](float amount) {
    return std::isnan(amount) ? 0 : std::clamp(amount, -kFarthest, kFarthest);
  });

  // Least squares within bounds, by coordinate descent.
  Contractions found{};
  Eigen::VectorXf descent = responses_.transpose().lazyProduct(measures_of(asked));
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (int actuator = 0; actuator < kActuatorCount; ++actuator) {
      const float best = std::clamp(
          found[actuator] + descent[actuator] / products_(actuator, actuator), 0.0F, 1.0F);
      descent -= (best - found[actuator]) * products_.col(actuator);
      found[actuator] = best;
    }
  }
  found[kJawThrust] = std::clamp(asked[fap("thrust_jaw")] / Jaw::kThrust, 0.0F, 1.0F);
  found[kJawRight] = std::clamp(asked[fap("shift_jaw")] / Jaw::kShift, 0.0F, 1.0F);
  found[kJawLeft] = std::clamp(-asked[fap("shift_jaw")] / Jaw::kShift, 0.0F, 1.0F);
  found[kLipSeal] = seal_for(asked, found);
  return found;
}

}  // namespace snhc
