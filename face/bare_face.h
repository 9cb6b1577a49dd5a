#pragma once

#include "face/head.h"

namespace snhc {

/// The centre of head rotation and that of the skull, in the canonical face's axes.
inline const Vec3 kSpineTop(0, -3, -4.5F);
inline const Vec3 kSkullCentre(0, 2.2F, -3.2F);

/// What all heads made from a neutral FaceShape share: skin, eyes, teeth and tongue, their rig and
/// units. The feature points of the ears and skull are markers. There is no texture yet.
Head bare_face(const FaceShape& shape);

/// Rigs the ears, once the head has all its vertices. Where ears are only painted on the surround,
/// `surround_reach` says how far from them it follows.
void rig_ears(Head& head, float surround_reach);

}  // namespace snhc
