#pragma once

#include "codec/picture.h"
#include "codec/still_image.h"
#include "face/portrait.h"

namespace snhc {

/// Splits the reference picture into head and backdrop, and codes both. `likeness` is what
/// fit_likeness() gave. The stills get `byte_share` of their usual size.
Portrait make_portrait(const PictureView& picture, Likeness likeness, float byte_share,
                       Effort effort = Effort::careful);

/// For a picture without a face.
Portrait make_scene_portrait(const PictureView& picture);

}  // namespace snhc
