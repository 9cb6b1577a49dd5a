#pragma once

#include <Eigen/Geometry>

#include "face/face_shape.h"
#include "face/model.h"

namespace snhc {

/// Where a model has its face.
struct ModelFace {
  /// Turns, scales and moves the model into a head's axes, where its face lies on the canonical
  /// one.
  Eigen::Affine3f to_head = Eigen::Affine3f::Identity();
  /// The canonical face's vertices on the model's surface, in those axes. Eyes may be shut.
  FaceShape shape;
  /// False for a vertex over a hole or out of sight, whose place is a guess.
  std::vector<bool> is_found;
};

/// Draws the model from many sides for the landmark model, whatever its unit and axes, be it a
/// face, a bust or a whole body. Feature points that the model has are obeyed. Throws DataError,
/// with the model's name, if there is no face.
ModelFace find_model_face(const Model& model);

}  // namespace snhc
