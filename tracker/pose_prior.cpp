#include "tracker/pose_prior.h"

#include <initializer_list>

#include "codec/fap_relations.h"

namespace snhc {
namespace {

struct Term {
  int fap;
  float weight;
};

/// Says that a weighted sum of FAPs stays within about `spread` of its resting value.
void expect_small(std::initializer_list<Term> sum, float spread, Eigen::MatrixXf& curvature) {
  for (const Term& row : sum) {
    for (const Term& column : sum) {
      curvature(fap_unknown(row.fap), fap_unknown(column.fap)) +=
          row.weight * column.weight / (spread * spread);
    }
  }
}

void expect_alike(int one, int other, float spread, Eigen::MatrixXf& curvature) {
  expect_small({{one, 1}, {other, -1}}, spread, curvature);
}

/// Centimetres, radians or gain.
float usual_range(int channel) {
  if (channel >= scene_channel(kUpperTeethLight)) return 0.25F;
  if (channel >= scene_channel(kLight)) return 0.2F;
  if (channel >= scene_channel(kHeadRight)) return 100;
  const FapSpec& spec = fap_spec(channel + kFirstLowLevelFap);
  if (spec.positive == Motion::forward) return 0.12F;
  if (spec.number == fap("shift_jaw") || spec.number == fap("depress_chin")) return 0.15F;
  if (spec.number == fap("close_b_l_eyelid") || spec.number == fap("close_b_r_eyelid")) return 0.2F;
  switch (spec.group) {
    case 4:
      return 0.35F;
    case 5:
      return 0.15F;
    case 7:
      return 2;
    case 9:
      return 0.08F;
    default:
      return 1;
  }
}

void expect_natural_mouth(Eigen::MatrixXf& curvature) {
  for (const auto& [inner, outer] : kLipFapPairs) expect_alike(inner, outer, 0.1F, curvature);
  for (const int left : {6, 8, 10, 12, 53, 55, 57, 59})
    expect_alike(left, left + 1, 0.2F, curvature);
  for (const Side side : kSides) {
    // A lip is an arc from its middle to its corner.
    expect_small({{8 + side, 1}, {4, -0.78F}, {12 + side, 0.22F}}, 0.05F, curvature);
    expect_small({{10 + side, 1}, {5, -0.74F}, {12 + side, -0.26F}}, 0.05F, curvature);
    expect_small({{55 + side, 1}, {51, -0.66F}, {59 + side, 0.34F}}, 0.05F, curvature);
    expect_small({{57 + side, 1}, {52, -0.7F}, {59 + side, -0.3F}}, 0.05F, curvature);
  }
  expect_small({{fap("open_jaw"), 1}, {fap("raise_b_midlip_o"), 0.7F}}, 0.25F, curvature);
}

void expect_natural_eyes(Eigen::MatrixXf& curvature) {
  expect_alike(fap("close_t_l_eyelid"), fap("close_t_r_eyelid"), 0.12F, curvature);
  expect_alike(fap("close_b_l_eyelid"), fap("close_b_r_eyelid"), 0.06F, curvature);
  expect_alike(fap("yaw_l_eyeball"), fap("yaw_r_eyeball"), 0.04F, curvature);
  expect_alike(fap("pitch_l_eyeball"), fap("pitch_r_eyeball"), 0.02F, curvature);
  for (int left = fap("raise_l_i_eyebrow"); left <= fap("lift_l_cheek"); left += 2) {
    expect_alike(left, left + 1, 0.12F, curvature);
  }
  for (int brow = fap("raise_l_i_eyebrow"); brow <= fap("raise_r_m_eyebrow"); ++brow) {
    expect_alike(brow, brow + 2, 0.12F, curvature);
  }
}

/// Opens two FAPs that close towards each other until they overlap by no more than `room`.
void part(int one, int other, float room, Pose& pose) {
  const float excess = std::max(0.0F, pose.faps[one] + pose.faps[other] - room);
  pose.faps[one] -= excess / 2;
  pose.faps[other] -= excess / 2;
}

}  // namespace

Quadratic pose_prior(const Head& head) {
  Quadratic prior;
  for (int unknown = 0; unknown < kUnknownCount; ++unknown) {
    const float range = usual_range(kUnknownChannels[unknown]);
    prior.curvature(unknown, unknown) = 1 / (range * range);
  }
  expect_natural_mouth(prior.curvature);
  expect_natural_eyes(prior.curvature);
  prior.pull = prior.curvature * unknowns_of(head.rest);
  return prior;
}

void keep_possible(const Head& head, Pose& pose) {
  constexpr float kLipPress = 0.04F;
  constexpr float kFarthestFeature = 6;
  constexpr float kWidestGaze = 0.7F;
  for (const FapSpec& spec : kFaps) {
    if (spec.group == 7) continue;
    const float limit = spec.unit == Fapu::au ? kWidestGaze : kFarthestFeature;
    pose.faps[spec.number] = std::clamp(pose.faps[spec.number], -limit, limit);
  }
  part(fap("lower_t_midlip"), fap("raise_b_midlip"), kLipPress, pose);
  for (const Side side : kSides) {
    part(fap("lower_t_lip_lm") + side, fap("raise_b_lip_lm") + side, kLipPress, pose);
    part(fap("close_t_l_eyelid") + side, fap("close_b_l_eyelid") + side,
         eye_opening(head.vertices, side), pose);
  }
  pose.scene[kHeadNearer] = std::min(pose.scene[kHeadNearer], -0.8F * head.place.z());
}

}  // namespace snhc
