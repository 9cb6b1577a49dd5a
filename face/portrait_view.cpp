#include "face/portrait_view.h"

#include <cmath>
#include <utility>

#include "codec/error.h"
#include "face/portrait_head.h"
#include "face/subdivision.h"
#include "mesh2d/byte_plane.h"
#include "mesh2d/compositing.h"

namespace snhc {
namespace {

/// Leaves the head a little of its motion over the shoulders, and the shoulders none.
void keep_seated(Pose& pose) {
  constexpr float kMostLean = 2.5F;  // centimetres
  const Vec3 lean = pose.translation() - pose.shoulders();
  for (int axis = 0; axis < 3; ++axis)
    pose.scene[kHeadRight + axis] = kMostLean * std::tanh(lean[axis] / kMostLean);
  pose.scene[kShouldersRight] = pose.scene[kShouldersUp] = 0;
}

/// A head's outline has a margin of its old scene, which would show as a halo in a new one.
void trim_halo(PlaneSpan<std::uint8_t> alpha, float pixels_per_cm) {
  constexpr float kHalo = 0.75F;  // centimetres
  const auto radius = static_cast<int>(std::lround(kHalo * pixels_per_cm));
  if (radius < 1) return;
  const BytePlane trimmed = eroded(copy_of(alpha), radius);
  for (int y = 0; y < alpha.height; ++y) std::copy_n(trimmed.row(y), alpha.width, alpha.row(y));
}

}  // namespace

PortraitView::PortraitView(ByteSpan coded, int subdivision)
    : portrait_(read_portrait(coded)), backdrop_(portrait_) {
  canvases_.emplace_back(backdrop_picture(portrait_));
  if (portrait_.likeness) {
    auto [head, atlas] = portrait_head_and_atlas(*portrait_.likeness);
    head_.emplace(subdivided(std::move(head), subdivision));
    canvases_.emplace_back(std::move(atlas));
  }
  restart();
}

void PortraitView::restart() {
  models_.clear();
  for (Canvas& canvas : canvases_) {
    canvas.restart();
    models_.emplace_back(canvas.bounds().width, canvas.bounds().height);
  }
  scene_behind_head_.reset();
}

void PortraitView::advance(const FaceFrame& frame) {
  if (frame.retouch.restarts) restart();
  Pose pose = head_ ? pose_of(frame, head_->head().fapus) : Pose{};
  if (head_ && is_photograph()) {
    pose.scene = {};
    pose.set_rotation(head_->head().rest.rotation() * pose.rotation());
    poses_.add(pose);
    return;
  }
  poses_.add(pose, shows_head());
  if (!frame.face_present && shows_head()) merge_head_into_scene();
  if (frame.face_present && scene_behind_head_) {
    canvases_[kScene].replace(std::move(*scene_behind_head_));
    scene_behind_head_.reset();
  }
  retouch(frame.retouch.code);
}

/// So the picture does not jump when the face is lost, and strokes can go on from it.
void PortraitView::merge_head_into_scene() {
  Picture merged = canvases_[kScene].picture();
  const Box view = scene_view();
  draw(merged.span().crop(view.left, view.top, view.width, view.height));
  scene_behind_head_ = canvases_[kScene].picture();
  canvases_[kScene].replace(std::move(merged));
}

Bytes PortraitView::code_of(std::span<const Strokes> strokes) const {
  RangeEncoder encoder;
  for (int layer = 0; layer < layer_count(); ++layer)
    StrokeModel(models_[layer]).encode(strokes[layer], encoder);
  return encoder.finish();
}

void PortraitView::retouch(ByteSpan code) {
  if (code.empty() || models_.empty()) return;
  std::vector<StrokeModel> models = std::exchange(models_, {});
  RangeDecoder decoder(code);
  std::vector<Strokes> strokes(layer_count());
  for (int layer = 0; layer < layer_count(); ++layer)
    strokes[layer] = models[layer].decode(decoder);
  if (decoder.length() != code.size()) throw DataError("a retouch is damaged or cut short");
  for (int layer = 0; layer < layer_count(); ++layer) canvases_[layer].apply(strokes[layer]);
  models_ = std::move(models);
}

void PortraitView::draw(const PictureSpan& picture, const Stage& stage) {
  if (!portrait_.likeness || !head_ || scene_behind_head_) {
    backdrop_.draw(canvases_[kScene], Vec2::Zero(), picture);
    return;
  }
  backdrop_.draw(canvases_[kScene], shoulder_motion(*portrait_.likeness, poses_.at(stage.progress)),
                 picture);
  pose_head(stage, whole(picture.y), picture);
  head_->lay_over(picture);
}

void PortraitView::draw_head(const Stage& stage, const Window& place, const Rgba& background,
                             const SampleFormat& format, const Screen& screen) {
  if (head_ && (!scene_behind_head_ || stage.frames_bust)) {
    pose_head(stage, place, screen.picture);
    head_->lay_on(background, format, screen);
    if (stage.frames_bust && screen.alpha.data != nullptr && background[3] == 0)
      trim_halo(screen.alpha, stage.zoom * static_cast<float>(screen.alpha.height) / kBustHeight);
    return;
  }
  fill_picture(screen.picture,
               texel_of({background[0], background[1], background[2], 255}, format));
  if (screen.alpha.data != nullptr) fill_plane(screen.alpha, background[3]);
}

void PortraitView::pose_head(const Stage& stage, const Window& place, const PictureSpan& picture) {
  HeadPainter& painter = head_.value();
  for (const Box& changed : canvases_[kHead].take_changes())
    painter.texture().redraw(canvases_[kHead].picture().view(), changed);
  Camera camera = portrait_.likeness.value().camera.scaled(
      {place.width / static_cast<float>(portrait_.width),
       place.height / static_cast<float>(portrait_.height)});
  camera.centre += Vec2(place.left, place.top);
  Pose pose = poses_.at(stage.progress);
  if (stage.frames_bust && stage.background) keep_seated(pose);
  if (stage.yaw != 0 || stage.pitch != 0) pose.set_rotation(stage.turn() * pose.rotation());
  if (stage.eye_contact) look_at_camera(painter.head(), pose.rotation(), pose);
  painter.pose(deformed(painter.head(), pose.faps, stage.muscles), pose, Mat3::Identity(), camera,
               {0, 0, picture.width(), picture.height()});
}

}  // namespace snhc
