#pragma once

#include "face/face_shape.h"
#include "tracker/model_face.h"

namespace snhc {

/// The neutral shape to track a model's person with: the canonical mesh on a B-spline whose control
/// points are fitted to the model's surface. The lips are closed, and shut eyes are opened.
FaceShape shape_of_model(const Model& model, const ModelFace& face);

}  // namespace snhc
