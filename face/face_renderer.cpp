#include "face/face_renderer.h"

#include <optional>

#include "codec/fap_completion.h"
#include "codec/source_picture.h"
#include "face/builtin_head.h"
#include "face/face_wireframe.h"
#include "face/head_painter.h"
#include "face/portrait_view.h"
#include "face/subdivision.h"
#include "mesh2d/resample.h"

namespace snhc {
namespace {

constexpr Colour kStudioWall = rgb(118, 136, 152);

void fill(PlaneSpan<std::uint8_t> plane, float value) {
  for (int y = 0; y < plane.height; ++y) {
    std::fill_n(plane.row(y), plane.width, static_cast<std::uint8_t>(value));
  }
}

void show_source(const PictureView& source, const PictureSpan& picture) {
  if (bounds_of(source) == bounds_of(picture)) {
    copy_picture(source, picture);
  } else {
    resample(source, whole(source.y), picture);
  }
}

}  // namespace

struct FaceRenderer::State {
  /// Returns the head that was drawn, if one was.
  const HeadPainter* draw_track(const PictureSpan& picture, float pixel_aspect);

  FaceView view = FaceView::picture;
  int subdivision = 0;
  FapCompleter completer;
  FaceFrame frame;
  std::shared_ptr<const Bytes> coded_head;
  std::unique_ptr<PortraitView> portrait;
  std::optional<HeadPainter> builtin;
};

FaceRenderer::FaceRenderer(FaceView view, int subdivision) : state_(std::make_unique<State>()) {
  canonical_shape();
  state_->view = view;
  state_->subdivision = subdivision;
}

FaceRenderer::~FaceRenderer() = default;

void FaceRenderer::advance(const FaceFrame& frame) {
  if (frame.head && !(state_->coded_head && *state_->coded_head == *frame.head)) {
    state_->portrait = std::make_unique<PortraitView>(*frame.head, state_->subdivision);
    state_->coded_head = frame.head;
  }
  state_->frame.faps = state_->completer.complete(frame.faps);
  state_->frame.scene = frame.scene;
  state_->frame.face_present = frame.face_present;
  state_->frame.source = frame.source;
  state_->frame.retouch = frame.retouch;
  if (state_->portrait) state_->portrait->advance(state_->frame);
}

const HeadPainter* FaceRenderer::State::draw_track(const PictureSpan& picture, float pixel_aspect) {
  if (portrait) {
    portrait->draw(picture);
    return portrait->head();
  }
  if (!builtin) builtin.emplace(subdivided(builtin_head(), subdivision));
  fill(picture.y, kStudioWall.y);
  fill(picture.cb, kStudioWall.cb);
  fill(picture.cr, kStudioWall.cr);
  Pose pose = pose_of(frame, builtin->head().fapus);
  pose.scene = {};  // they mean something only under the portrait that they were made for
  builtin->paint(pose, builtin_camera(picture.width(), picture.height(), pixel_aspect), picture);
  return &*builtin;
}

void FaceRenderer::draw(const PictureSpan& picture, float pixel_aspect) {
  const FaceFrame& frame = state_->frame;
  if (frame.source && !frame.face_present) {
    show_source(frame.source->picture.view(), picture);
    return;
  }
  const HeadPainter* head = state_->draw_track(picture, pixel_aspect);
  if (state_->view != FaceView::wireframe) return;
  if (frame.source) show_source(frame.source->picture.view(), picture);
  if (head != nullptr && frame.face_present) draw_face_wireframe(head->drawn(), picture);
}

}  // namespace snhc
