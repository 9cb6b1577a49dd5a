#pragma once

#include "face/face_shape.h"
#include "face/rig.h"

namespace snhc {

/// How FAPs move the skin of a neutral face. Each moves its feature point by exactly its amount.
Rig skin_rig(const FaceShape& shape);

}  // namespace snhc
