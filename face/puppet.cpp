#include "face/puppet.h"

#include <utility>

#include "face/builtin_head.h"

namespace snhc {
namespace {

/// Beyond this from the face lies no hair, but a raised hand or a piece of scenery.
constexpr float kReachOfHair = 22;

}  // namespace

Puppet::Puppet(Head head) : painter_(std::move(head)) {
  const Head& kept = painter_.head();
  for (int vertex = 0; vertex < kept.vertex_count(); ++vertex) {
    const Vec3& at = kept.vertices[vertex];
    if (kept.parts[vertex] != Part::marker && at.norm() < kReachOfHair)
      top_ = std::max(top_, at.y());
  }
}

void Puppet::advance(const FaceFrame& frame, double /*seconds*/) {
  Pose pose = pose_of(frame, painter_.head().fapus);
  pose.scene = {};  // they mean something only under the portrait that they were made for
  poses_.add(pose);
}

Camera Puppet::camera_for(const Stage& stage, const PictureSpan& picture) const {
  const Head& head = painter_.head();
  if (stage.frames_bust) {
    const float scale = static_cast<float>(picture.height()) / kBustHeight;
    const float focal = stage.zoom * scale * -head.place.z();
    return {{focal / stage.pixel_aspect, focal},
            {static_cast<float>(picture.width()) / 2, scale * kBustHeadroom}};
  }
  Camera camera = builtin_camera(picture.width(), picture.height(), stage.pixel_aspect);
  const Vec3 top = head.place + Vec3(0, top_ - head.at(feature("spine_top")).y(), 0);
  const float room = camera.centre.y() - 0.01F * static_cast<float>(picture.height());
  const float needed = camera.centre.y() - camera.project(top).y();
  camera.focal *= stage.zoom * (needed > room ? room / needed : 1);
  return camera;
}

void Puppet::draw(const Stage& stage, const Screen& screen) {
  const Mat3 turn = stage.turn();
  Pose pose = poses_.at(stage.progress);
  if (stage.eye_contact) look_at_camera(painter_.head(), turn * pose.rotation(), pose);
  painter_.pose(deformed(painter_.head(), pose.faps, stage.muscles), pose, turn,
                camera_for(stage, screen.picture),
                {0, 0, screen.picture.width(), screen.picture.height()});
  painter_.lay_on(stage.background.value_or(kStudioWall), {}, screen);
}

}  // namespace snhc
