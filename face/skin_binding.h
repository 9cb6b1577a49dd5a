#pragma once

#include <vector>

#include "face/head.h"
#include "face/tissue.h"

namespace snhc {

/// The canonical face as it lies on a head: the head's own vertices if it has them, or else a warp
/// that meets its feature points and then its skin.
FaceShape face_shape_of(const Head& head);

/// Carries the motion of a tissue and its jaw to the vertices of a head of any topology.
class SkinBinding {
 public:
  SkinBinding(const Head& head, const FaceShape& shape);

  /// Adds the motion to `vertices`, which are the head's.
  void move(const Tissue& tissue, std::vector<Vec3>& vertices) const;

 private:
  struct Tie {
    int vertex;
    Triangle corners;
    Vec3 weights;  ///< of the corners; their sum falls from 1 to 0 away from the face
    float jaw;     ///< the share of the jaw's motion that comes on top
  };
  std::vector<Tie> ties_;
};

}  // namespace snhc
