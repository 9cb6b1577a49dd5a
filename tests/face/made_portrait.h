#pragma once

#include "codec/still_image.h"
#include "face/neutral_face.h"
#include "face/portrait.h"

namespace snhc::test {

/// A portrait of a narrow, long face on a grey picture, a little turned.
inline Portrait made_portrait() {
  FaceShape seen = canonical_shape();
  for (Vec3& vertex : seen) vertex = vertex.cwiseProduct(Vec3(0.9F, 1.08F, 1));
  Likeness likeness{.shape = neutralise(seen, 0.85F).shape,
                    .camera = {{400, 400}, {80, 70}},
                    .place = {0, -3, -90},
                    .rest = {},
                    .window = {10, 0, 140, 140},
                    .still = encode_still(Picture(140, 140).view(), 500)};
  likeness.rest.faps[fap("head_yaw")] = 0.125F;
  likeness.outline.fill(3);
  return {161, 141, encode_still(Picture(80, 70).view(), 500), likeness};
}

}  // namespace snhc::test
