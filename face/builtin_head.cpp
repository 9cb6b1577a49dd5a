#include "face/builtin_head.h"

#include "face/bare_face.h"
#include "face/builtin_parts.h"
#include "face/canonical_face.h"
#include "face/skin_rig.h"

namespace snhc {
namespace {

using namespace builtin;

constexpr float kDistance = 90;

/// The face's skin and rig, in the middle of the skin's square.
Head face_alone(const FaceShape& shape) {
  constexpr float kFaceShare = 0.7F;
  Head head;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const auto& [u, v] = canonical_face().uv[vertex];
    const Vec2 place = Vec2::Constant(0.5F) + kFaceShare * Vec2(u - 0.5F, v - 0.5F);
    head.add_vertex(shape[vertex], Part::skin, TileSheet::kSkinSide * place);
  }
  head.triangles = skin_triangles();
  for (const FeaturePointSpec& spec : kFeaturePoints) {
    if (spec.landmark != kNoLandmark) head.set_feature(spec.point, spec.landmark);
  }
  head.rig = skin_rig(shape);
  return head;
}

}  // namespace

Head builtin_head(Gender gender) {
  const BuiltinLook look = look_of(gender);
  TileSheet sheet;
  Head head = face_alone(sculpted_face(look));
  add_skull_and_neck(look, head);
  const int coarse_count = refine_skin(head);
  add_hair(look, sheet, head);
  add_ears(look, sheet, head);
  add_shirt(look, sheet, head);
  paint_skin(look, coarse_count, head, sheet);
  add_eyes(look, sheet, head);
  add_mouth(sheet, head);
  head.set_feature(feature("spine_top"), head.add_vertex(kSpineTop, Part::marker));
  rig_ears(head, 0);
  head.fapus = measure_fapus(head);
  head.texture = Texture(std::move(sheet.texels()), 1);
  head.texels_per_cm = 32;
  head.needs_lamp = true;
  head.place = {0, kSpineTop.y(), -kDistance};
  return head;
}

Camera builtin_camera(int width, int height, float pixel_aspect) {
  constexpr float kViewHeight = 31;
  constexpr float kViewWidth = 24;
  const Vec2 size(static_cast<float>(width), static_cast<float>(height));
  const float focal =
      kDistance * std::min(size.y() / kViewHeight, size.x() * pixel_aspect / kViewWidth);
  return {{focal / pixel_aspect, focal}, {size.x() / 2, size.y() * 0.47F}};
}

}  // namespace snhc
