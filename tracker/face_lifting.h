#pragma once

#include <span>

#include "face/model_view.h"
#include "tracker/face_landmarks.h"
#include "tracker/model_face.h"

namespace snhc {

/// The turn, scale and move that take `from` nearest to `to`. Points that stay far count little.
Eigen::Affine3f fit_similarity(std::span<const Vec3> from, std::span<const Vec3> to);

/// The landmarks of a view's picture in the model's axes. They lie on the surface that shows
/// there, unless that is far from the depth that the net expects.
FaceShape lift_landmarks(const FaceLandmarks& landmarks, const DepthView& view);

/// Takes head axes to a view that frames the face, after turning the head.
Eigen::Affine3f face_framing(float yaw = 0, float pitch = 0);

/// Moves each vertex of the face to the nearest surface that shows from the front, the sides or
/// below, and says which had one.
void settle_on_surface(const ModelStudio& studio, ModelFace& face);

}  // namespace snhc
