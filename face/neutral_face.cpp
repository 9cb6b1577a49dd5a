#include "face/neutral_face.h"

#include "codec/fap_relations.h"
#include "face/feature_points.h"
#include "face/skin_rig.h"

namespace snhc {
namespace {

constexpr float kNarrowestOpenEye = 0.8F;
constexpr float kWidestRelaxedEye = 1.1F;
/// The shares of the mouth's opening that come from the upper lip and that the chin follows.
constexpr float kUpperLipShare = 0.2F;
constexpr float kJawShare = 0.6F;

float mouth_width(const FaceShape& shape) {
  return shape[kOuterUpperLip.back()].x() - shape[kOuterUpperLip.front()].x();
}

void measure_mouth(const FaceShape& seen, FapAmounts& expression) {
  const float opening = std::max(0.0F, mouth_opening(seen));
  const float lip_line = seen[kInnerUpperLip[kLipMiddle]].y() - kUpperLipShare * opening;
  for (const auto& [inner, outer] : kLipFapPairs) {
    const FapSpec& spec = fap_spec(inner);
    expression[inner] =
        (seen[landmark_of(spec.point)].y() - lip_line) * direction_of(spec.positive).y();
    expression[outer] = expression[inner];
  }
  expression[fap("open_jaw")] = kJawShare * opening;

  // An odd width is mostly the person's own, unless raised corners show a smile or the lips are
  // apart.
  const float corners =
      (expression[fap("raise_l_cornerlip")] + expression[fap("raise_r_cornerlip")]) / 2;
  const float active =
      std::max(ease(0.1F, 0.5F, corners + 0.3F * opening), ease(0.2F, 1.0F, opening) / 2);
  const float stretch = 0.8F * active * (mouth_width(seen) - mouth_width(canonical_shape())) / 2;
  for (const int number : {fap("stretch_l_cornerlip"), fap("stretch_r_cornerlip"),
                           fap("stretch_l_cornerlip_o"), fap("stretch_r_cornerlip_o")}) {
    expression[number] = stretch;
  }
}

}  // namespace

NeutralFace neutralise(const FaceShape& seen, float usual_eye_opening) {
  static const Rig generic_rig = skin_rig(canonical_shape());
  NeutralFace face{seen, {}};
  measure_mouth(seen, face.expression);
  const float open_eye = std::clamp(usual_eye_opening, kNarrowestOpenEye, kWidestRelaxedEye);
  for (const Side side : kSides) {
    face.expression[fap("close_t_l_eyelid") + side] = open_eye - eye_opening(seen, side);
  }

  FapAmounts undo{};
  std::transform(face.expression.begin(), face.expression.end(), undo.begin(), std::negate());
  generic_rig.deform(undo, face.shape);
  // The FAPs closed the lips at their feature points; this closes them in between.
  for (std::size_t place = 0; place < kInnerUpperLip.size(); ++place) {
    Vec3& upper = face.shape[kInnerUpperLip[place]];
    Vec3& lower = face.shape[kInnerLowerLip[place]];
    upper = lower = ((upper + lower) / 2).eval();
  }
  return face;
}

}  // namespace snhc
