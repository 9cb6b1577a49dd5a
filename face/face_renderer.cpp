#include "face/face_renderer.h"

#include <optional>

#include "codec/fap_completion.h"
#include "face/backdrop.h"
#include "face/builtin_head.h"
#include "face/portrait_head.h"
#include "face/posing.h"

namespace snhc {
namespace {

constexpr Colour kStudioWall = rgb(118, 136, 152);

class HeadPainter {
 public:
  explicit HeadPainter(Head head) : head_(std::move(head)), painter_(head_.triangles) {}

  [[nodiscard]] const Fapus& fapus() const { return head_.fapus; }

  void paint(const Pose& pose, const Camera& camera, const PictureSpan& picture) {
    pose_vertices(head_, pose, posed_);
    project_vertices(head_, pose, posed_, camera, drawn_);
    painter_.paint_over(drawn_, head_.texture, texels_per_pixel(head_, pose, camera), picture);
  }

 private:
  Head head_;
  MeshPainter painter_;
  std::vector<Vec3> posed_;
  std::vector<DrawnVertex> drawn_;
};

/// Draws the person and scene of a portrait.
class PortraitView {
 public:
  explicit PortraitView(ByteSpan coded) : portrait_(read_portrait(coded)), backdrop_(portrait_) {
    if (portrait_.likeness) head_.emplace(portrait_head(*portrait_.likeness));
  }

  void draw(const FaceFrame& frame, const PictureSpan& picture) {
    if (!portrait_.likeness || !head_) {
      backdrop_.draw(Vec2::Zero(), picture);
      return;
    }
    const Pose pose = pose_of(frame, head_->fapus());
    const Vec2 scale(share_of(picture.width(), portrait_.width),
                     share_of(picture.height(), portrait_.height));
    backdrop_.draw(shoulder_motion(*portrait_.likeness, pose), picture);
    head_->paint(pose, portrait_.likeness->camera.scaled(scale), picture);
  }

 private:
  Portrait portrait_;
  Backdrop backdrop_;
  std::optional<HeadPainter> head_;
};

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
}

void FaceRenderer::draw(const PictureSpan& picture, float pixel_aspect) {
  if (state_->portrait) {
    state_->portrait->draw(state_->frame, picture);
    return;
  }
  if (!state_->builtin) state_->builtin.emplace(builtin_head());
  fill(picture.y, kStudioWall.y);
  fill(picture.cb, kStudioWall.cb);
  fill(picture.cr, kStudioWall.cr);
  Pose pose = pose_of(state_->frame, state_->builtin->fapus());
  pose.scene = {};  // they mean something only under the portrait that they were made for
  state_->builtin->paint(pose, builtin_camera(picture.width(), picture.height(), pixel_aspect),
                         picture);
}

}  // namespace snhc
