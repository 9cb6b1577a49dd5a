#include "face/blend_shapes.h"

#include <string>

#include "codec/fap_relations.h"

namespace snhc {
namespace {

using Terms = std::vector<FapTerm>;

/// A term that gives the weight 1 at this value.
constexpr FapTerm full_at(int number, float value) { return {number, 1 / value}; }

consteval int shape(std::string_view name) {
  std::size_t index = 0;
  while (kBlendShapeNames.at(index) != name) ++index;
  return static_cast<int>(index);
}

std::string plain(std::string_view name) {
  std::string letters;
  for (const char letter : name) {
    if (letter >= 'A' && letter <= 'Z') letters += static_cast<char>(letter - 'A' + 'a');
    if (letter >= 'a' && letter <= 'z') letters += letter;
  }
  return letters;
}

constexpr float kOpenJaw = 1400;  // 1.4 times the distance from mouth to nose
constexpr float kFullGaze = 0.55F / kAngleUnit;

/// The mirror image of a left shape's terms.
Terms mirrored(Terms terms) {
  for (auto& [number, factor] : terms) {
    if (number == fap("yaw_l_eyeball") || number == fap("shift_jaw")) factor = -factor;
    if (mirror_fap(number) != 0) number = mirror_fap(number);
  }
  return terms;
}

std::array<Terms, kBlendShapeCount> make_terms() {
  std::array<Terms, kBlendShapeCount> all;
  const auto both = [&](int left, const Terms& terms) {
    const int right = left + (left < shape("eyeBlinkRight") ? shape("eyeBlinkRight") : 1);
    all[left] = terms;
    all[right] = mirrored(terms);
  };
  constexpr int kLift = fap("raise_l_cornerlip");
  constexpr int kStretch = fap("stretch_l_cornerlip");
  constexpr int kOtherStretch = fap("stretch_r_cornerlip");
  constexpr int kJaw = fap("open_jaw");
  both(shape("eyeBlinkLeft"), {full_at(fap("close_t_l_eyelid"), 1024)});
  both(shape("eyeWideLeft"), {full_at(fap("close_t_l_eyelid"), -350)});
  both(shape("eyeSquintLeft"), {full_at(fap("close_b_l_eyelid"), 400)});
  both(shape("eyeLookDownLeft"), {full_at(fap("pitch_l_eyeball"), kFullGaze)});
  both(shape("eyeLookUpLeft"), {full_at(fap("pitch_l_eyeball"), -kFullGaze)});
  both(shape("eyeLookOutLeft"), {full_at(fap("yaw_l_eyeball"), kFullGaze)});
  both(shape("eyeLookInLeft"), {full_at(fap("yaw_l_eyeball"), -kFullGaze)});
  both(shape("jawLeft"), {full_at(fap("shift_jaw"), -250)});
  both(shape("mouthLeft"), {full_at(kStretch, 500), full_at(kOtherStretch, -500)});
  // An open jaw lowers the corners by itself, and that is no frown.
  both(shape("mouthSmileLeft"), {full_at(kLift, 500)});
  both(shape("mouthFrownLeft"), {full_at(kLift, -350), full_at(kJaw, -700)});
  both(shape("mouthDimpleLeft"), {full_at(kStretch, 500), full_at(kLift, -1200)});
  both(shape("mouthStretchLeft"),
       {full_at(kStretch, 300), full_at(kLift, -500), full_at(kJaw, -1000)});
  both(shape("mouthPressLeft"),
       {full_at(fap("raise_b_lip_lm"), 300), full_at(fap("lower_t_lip_lm"), 300)});
  both(shape("mouthLowerDownLeft"), {full_at(fap("raise_b_lip_lm"), -400), full_at(kJaw, -400)});
  both(shape("mouthUpperUpLeft"), {full_at(fap("lower_t_lip_lm"), -400)});
  both(shape("browDownLeft"),
       {full_at(fap("raise_l_i_eyebrow"), -200), full_at(fap("squeeze_l_eyebrow"), 200)});
  both(shape("browOuterUpLeft"), {full_at(fap("raise_l_o_eyebrow"), 220)});
  both(shape("cheekSquintLeft"), {full_at(fap("lift_l_cheek"), 180)});
  both(shape("noseSneerLeft"),
       {full_at(fap("raise_nose"), 150), full_at(fap("stretch_l_nose"), 200)});
  all[shape("jawForward")] = {full_at(fap("thrust_jaw"), 400)};
  all[shape("jawOpen")] = {full_at(kJaw, kOpenJaw)};
  all[shape("mouthClose")] = {full_at(kJaw, kOpenJaw), full_at(fap("raise_b_midlip"), kOpenJaw)};
  all[shape("mouthFunnel")] = {full_at(fap("push_t_lip"), 900), full_at(fap("push_b_lip"), 900)};
  all[shape("mouthPucker")] = {full_at(kStretch, -400), full_at(kOtherStretch, -400)};
  all[shape("mouthRollLower")] = {full_at(fap("push_b_lip"), -400)};
  all[shape("mouthRollUpper")] = {full_at(fap("push_t_lip"), -400)};
  all[shape("mouthShrugLower")] = {full_at(fap("depress_chin"), 300)};
  all[shape("mouthShrugUpper")] = {full_at(fap("lower_t_midlip"), -250),
                                   full_at(fap("lower_t_lip_lm"), 500),
                                   full_at(fap("lower_t_lip_rm"), 500)};
  all[shape("browInnerUp")] = {full_at(fap("raise_l_i_eyebrow"), 440),
                               full_at(fap("raise_r_i_eyebrow"), 440)};
  all[shape("cheekPuff")] = {full_at(fap("puff_l_cheek"), 350), full_at(fap("puff_r_cheek"), 350)};
  all[shape("tongueOut")] = {full_at(fap("thrust_tongue_tip"), 600)};
  return all;
}

}  // namespace

std::optional<int> find_blend_shape(std::string_view name) {
  const std::string letters = plain(name);
  for (int index = 0; index < kBlendShapeCount; ++index) {
    const std::string whole = plain(kBlendShapeNames[index]);
    if (letters.ends_with(whole)) return index;
    const bool is_halved = index == shape("browInnerUp") || index == shape("cheekPuff");
    for (const std::string side : {"left", "right"}) {
      if (!is_halved && !whole.ends_with(side)) continue;
      const std::string stem = is_halved ? whole : whole.substr(0, whole.size() - side.size());
      if (letters.ends_with(stem + side) || letters.ends_with(stem + side[0])) return index;
    }
  }
  return std::nullopt;
}

const std::vector<FapTerm>& blend_shape_terms(int shape) {
  static const std::array<Terms, kBlendShapeCount> all = make_terms();
  return all.at(shape);
}

std::array<float, kBlendShapeCount> blend_shape_weights(const FapAmounts& values) {
  std::array<float, kBlendShapeCount> weights{};
  for (int index = 0; index < kBlendShapeCount; ++index) {
    weights[index] = Morph{blend_shape_terms(index), 0, 0, 1, {}}.weight(values);
  }
  // Lips that are raised further than the jaw is open would pass through each other.
  weights[shape("mouthClose")] = std::min(weights[shape("mouthClose")], weights[shape("jawOpen")]);
  return weights;
}

}  // namespace snhc
