#include "face/blend_frame.h"

#include <Eigen/Geometry>
#include <cmath>

#include "codec/fap_text_writer.h"
#include "face/blend_shapes.h"

namespace snhc {
namespace {

using ArkitWeights = std::array<float, kBlendShapeCount>;

std::size_t arkit_index(std::string_view name) {
  return std::ranges::find(kBlendShapeNames, name) - kBlendShapeNames.begin();
}

/// Lids that go the same way only move the eye, as where a tracked head fits a little badly. That
/// is neither a blink nor a squint.
void cancel_lid_shifts(FapAmounts& values) {
  for (const Side side : kSides) {
    float& upper = values[fap("close_t_l_eyelid") + side];
    float& lower = values[fap("close_b_l_eyelid") + side];
    if (upper * lower >= 0) continue;
    const float shift = std::copysign(std::min(std::abs(upper), std::abs(lower)), upper);
    upper -= shift;
    lower += shift;
  }
}

/// VRM's vowels are whole mouths, so they share out the lips' opening by how round or wide they
/// are. Its moods take what brows and corners show beyond their motion in plain speech.
std::vector<NamedWeight> vrm_presets(const FapAmounts& faps, const ArkitWeights& arkit) {
  const auto shape = [&arkit](std::string_view name) { return arkit.at(arkit_index(name)); };
  const auto mean = [&shape](std::string_view one, std::string_view other) {
    return (shape(one) + shape(other)) / 2;
  };
  constexpr float kGapOfA = 810;  // as the stock viseme has it
  const float gap = -faps[fap("lower_t_midlip")] - faps[fap("raise_b_midlip")];
  const float stretch = faps[fap("stretch_l_cornerlip")] + faps[fap("stretch_r_cornerlip")];
  const float open = std::clamp(gap / kGapOfA, 0.0F, 1.0F);
  const float parted = std::min(1.0F, open / 0.35F);
  const float rounded = ease(-60, -320, stretch);
  const float wide = ease(20, 130, stretch);
  const float large = ease(0.4F, 0.7F, open);
  const float frown = mean("mouthFrownLeft", "mouthFrownRight");
  return {{"A", open * (1 - rounded - wide)},
          {"I", parted * wide * (1 - large)},
          {"U", parted * rounded * (1 - large)},
          {"E", parted * wide * large},
          {"O", parted * rounded * large},
          {"Blink_L", shape("eyeBlinkLeft")},
          {"Blink_R", shape("eyeBlinkRight")},
          {"LookUp", mean("eyeLookUpLeft", "eyeLookUpRight")},
          {"LookDown", mean("eyeLookDownLeft", "eyeLookDownRight")},
          {"LookLeft", mean("eyeLookOutLeft", "eyeLookInRight")},
          {"LookRight", mean("eyeLookInLeft", "eyeLookOutRight")},
          {"Joy", ease(0.2F, 0.8F, mean("mouthSmileLeft", "mouthSmileRight"))},
          {"Angry", ease(0.4F, 1, mean("browDownLeft", "browDownRight"))},
          {"Sorrow", ease(0.3F, 0.8F, std::min(frown, shape("browInnerUp")))}};
}

std::string four_decimals(float value) {
  // Adding 0 turns -0 into 0.
  return number_text(std::round(static_cast<double>(value) * 1e4) / 1e4 + 0.0);
}

std::string json_array(const auto& values) {
  std::string text;
  for (const float value : values) text += (text.empty() ? "[" : ", ") + four_decimals(value);
  return text + ']';
}

Eigen::Vector4f coefficients_of(const Mat3& rotation) {
  const Eigen::Vector4f parts = Eigen::Quaternionf(rotation).coeffs();
  return parts.w() < 0 ? Eigen::Vector4f(-parts) : parts;
}

}  // namespace

BlendFrame blend_frame(const FaceFrame& frame, double seconds, ShapeSet set) {
  BlendFrame result{seconds, frame.face_present, {}, pose_of(frame, {})};
  FapAmounts values{};
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
    values[number] = static_cast<float>(frame.faps.values[number]);
  cancel_lid_shifts(values);
  ArkitWeights weights = blend_shape_weights(values);
  // Tracked lids that are shut keep about a quarter of their gap, and an avatar's must meet.
  for (const char* name : {"eyeBlinkLeft", "eyeBlinkRight"}) {
    float& blink = weights[arkit_index(name)];
    blink = std::max(blink, ease(0.3F, 0.75F, blink));
  }
  // A smile rounds the cheeks too, but with no air in them.
  const float smile =
      std::max(weights[arkit_index("mouthSmileLeft")], weights[arkit_index("mouthSmileRight")]);
  weights[arkit_index("cheekPuff")] *= ease(0.4F, 0.1F, smile);
  if (set == ShapeSet::vrm) {
    result.shapes = vrm_presets(values, weights);
    return result;
  }
  for (int shape = 0; shape < kBlendShapeCount; ++shape)
    result.shapes.push_back({kBlendShapeNames[shape], weights[shape]});
  return result;
}

Eigen::Vector4f head_quaternion(const Pose& pose) { return coefficients_of(pose.rotation()); }

Eigen::Vector4f eye_quaternion(const Pose& pose, Side side) {
  return coefficients_of(
      (Eigen::AngleAxisf(pose.faps[fap("yaw_l_eyeball") + side], Vec3::UnitY()) *
       Eigen::AngleAxisf(pose.faps[fap("pitch_l_eyeball") + side], Vec3::UnitX()))
          .matrix());
}

std::string blend_json_line(const BlendFrame& frame) {
  const auto degrees = [&frame](int number) {
    return four_decimals(frame.pose.faps[number] * 180 / kPi);
  };
  std::string text = R"({"time": )" + number_text(frame.seconds);
  text += R"(, "face": )" + std::string(frame.face_present ? "true" : "false");
  text += R"(, "head": {"yaw": )" + degrees(fap("head_yaw"));
  text += R"(, "pitch": )" + degrees(fap("head_pitch"));
  text += R"(, "roll": )" + degrees(fap("head_roll"));
  text += R"(, "rotation": )" + json_array(head_quaternion(frame.pose));
  text += R"(, "position": )" + json_array(Vec3(frame.pose.translation() / 100));
  text += R"(}, "shapes": {)";
  for (const auto& [name, weight] : frame.shapes) {
    if (!text.ends_with('{')) text += ", ";
    text.append("\"").append(name).append("\": ").append(four_decimals(weight));
  }
  return text + "}}\n";
}

}  // namespace snhc
