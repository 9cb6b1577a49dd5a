#pragma once

#include "face/face_shape.h"
#include "face/rig.h"

namespace snhc {

/// A face split into who it is and what it is doing.
struct NeutralFace {
  FaceShape shape;        ///< lips closed on a level line, eyes open
  FapAmounts expression;  ///< takes `shape` back to the face that was seen
};

/// Takes the expression out of a face in head axes. `usual_eye_opening` is the person's, as far as
/// it is known; one that no open eye has is not believed.
NeutralFace neutralise(const FaceShape& seen, float usual_eye_opening);

}  // namespace snhc
