#pragma once

#include "face/head.h"
#include "face/model.h"

namespace snhc {

/// The model as a head that FAPs animate: by its own tables, by its ARKit morph targets, or else by
/// a rig that is made for it. Its texture is in limited-range BT.601. Throws DataError, with the
/// model's name, if it has no face.
Head head_of_model(const Model& model);

}  // namespace snhc
