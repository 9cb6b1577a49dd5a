#include "face/face_renderer.h"

#include <optional>

#include "codec/fap_completion.h"
#include "face/builtin_head.h"
#include "face/head_painter.h"
#include "face/portrait_view.h"

namespace snhc {
namespace {

constexpr Colour kStudioWall = rgb(118, 136, 152);

void fill(PlaneSpan<std::uint8_t> plane, float value) {
  for (int y = 0; y < plane.height; ++y) {
    std::fill_n(plane.row(y), plane.width, static_cast<std::uint8_t>(value));
  }
}

}  // namespace

struct FaceRenderer::State {
  FapCompleter completer;
  FaceFrame frame;
  std::shared_ptr<const Bytes> coded_head;
  std::unique_ptr<PortraitView> portrait;
  std::optional<HeadPainter> builtin;
};

FaceRenderer::FaceRenderer() : state_(std::make_unique<State>()) { canonical_shape(); }

FaceRenderer::~FaceRenderer() = default;

void FaceRenderer::advance(const FaceFrame& frame) {
  if (frame.head && !(state_->coded_head && *state_->coded_head == *frame.head)) {
    state_->portrait = std::make_unique<PortraitView>(*frame.head);
    state_->coded_head = frame.head;
  }
  state_->frame.faps = state_->completer.complete(frame.faps);
  state_->frame.scene = frame.scene;
  state_->frame.face_present = frame.face_present;
  state_->frame.retouch = frame.retouch;
  if (state_->portrait) state_->portrait->advance(state_->frame);
}

void FaceRenderer::draw(const PictureSpan& picture, float pixel_aspect) {
  if (state_->portrait) {
    state_->portrait->draw(picture);
    return;
  }
  if (!state_->builtin) state_->builtin.emplace(builtin_head());
  fill(picture.y, kStudioWall.y);
  fill(picture.cb, kStudioWall.cb);
  fill(picture.cr, kStudioWall.cr);
  Pose pose = pose_of(state_->frame, state_->builtin->head().fapus);
  pose.scene = {};  // they mean something only under the portrait that they were made for
  state_->builtin->paint(pose, builtin_camera(picture.width(), picture.height(), pixel_aspect),
                         picture);
}

}  // namespace snhc
