#include "face/portrait_stage.h"

#include <cmath>

#include "face/bare_face.h"
#include "mesh2d/compositing.h"

namespace snhc {
namespace {

/// Centimetres at the head that a framed portrait shows: if it has so many, and at least.
constexpr float kUsualView = 42;
constexpr float kLeastView = 27;

Vec2 size_of(int width, int height) { return Eigen::Vector2i(width, height).cast<float>(); }

/// The top of the spine goes where that of a whole head would be.
Window place_of_bust(const Likeness& likeness, const Vec2& source, const Stage& stage,
                     const Vec2& screen) {
  const float unzoomed = screen.y() / kBustHeight;
  const float per_cm = stage.zoom * unzoomed;
  const Vec2 scale =
      Vec2(per_cm / stage.pixel_aspect, per_cm).cwiseQuotient(likeness.camera.focal) *
      -likeness.place.z();
  const Vec2 spine(screen.x() / 2, unzoomed * kBustHeadroom - per_cm * kSpineTop.y());
  const Vec2 corner = spine - scale.cwiseProduct(likeness.camera.project(likeness.place));
  return {corner.x(), corner.y(), scale.x() * source.x(), scale.y() * source.y()};
}

/// Where the whole portrait lies on the screen.
Window place_of(const Portrait& portrait, bool fills, const Stage& stage, const Vec2& screen) {
  const Vec2 source = size_of(portrait.width, portrait.height);
  Vec2 size = screen;
  Vec2 focus = Vec2::Constant(0.5F);  // as shares of the portrait
  if (const std::optional<Likeness>& likeness = portrait.likeness) {
    if (stage.frames_bust) return place_of_bust(*likeness, source, stage, screen);
    focus = likeness->camera.project(likeness->place + Vec3(0, 2, 0)).cwiseQuotient(source);
    const Vec2 centimetres = source.cwiseQuotient(likeness->camera.focal) * -likeness->place.z();
    const Vec2 shown(screen.x() * stage.pixel_aspect, screen.y());
    const float covering = shown.cwiseQuotient(centimetres).maxCoeff();
    const float scale = std::min(
        std::max(covering, shown.y() / kUsualView),
        std::max(shown.minCoeff() / kLeastView, shown.cwiseQuotient(centimetres).minCoeff()));
    if (!fills) size = scale * Vec2(centimetres.x() / stage.pixel_aspect, centimetres.y());
  }
  size *= stage.zoom;
  const auto start = [&](int axis) {
    const float spare = screen[axis] - size[axis];
    return spare >= 0 ? spare / 2
                      : std::clamp(screen[axis] / 2 - focus[axis] * size[axis], spare, 0.0F);
  };
  return {start(0), start(1), size.x(), size.y()};
}

}  // namespace

void PortraitStage::draw(PortraitView& view, bool fills, const Stage& stage,
                         const SampleFormat& format, const Screen& screen) {
  const Portrait& portrait = view.portrait();
  const Vec2 size = size_of(screen.picture.width(), screen.picture.height());
  const Window place = place_of(portrait, fills, stage, size);
  if (stage.background) {
    view.draw_head(stage, place, *stage.background, format, screen);
    return;
  }
  if (screen.alpha.data != nullptr) fill_plane(screen.alpha, 255);
  if (fills && stage.zoom == 1 && !stage.frames_bust) {
    view.draw(screen.picture, stage);
  } else {
    draw_scene(view, stage, place, format, screen);
  }
}

void PortraitStage::draw_scene(PortraitView& view, const Stage& stage, const Window& place,
                               const SampleFormat& format, const Screen& screen) {
  const Box bounds{0, 0, screen.picture.width(), screen.picture.height()};
  // Drawing much more than the screen shows would cost more than it adds.
  const float most = 4 * static_cast<float>(bounds.width) * static_cast<float>(bounds.height);
  const float scale = std::min({1.0F, std::sqrt(most / (place.width * place.height)),
                                kMaxPictureSide / std::max(place.width, place.height)});
  const auto even = [](float pixels) { return 2 * static_cast<int>(std::lround(pixels / 2)); };
  const int width = std::max(2, even(scale * place.width));
  const int height = std::max(2, even(scale * place.height));
  if (whole_.width() != width || whole_.height() != height) whole_ = Picture(width, height);
  view.draw(whole_.span(), stage);

  const Box placed{even(place.left), even(place.top), even(place.width), even(place.height)};
  const Box box = placed.overlap(bounds);
  if (box != bounds) fill_picture(screen.picture, texel_of(kStudioWall, format));
  if (box.empty()) return;
  const PictureSpan to = screen.picture.crop(box.left, box.top, box.width, box.height);
  const Box part{box.left - placed.left, box.top - placed.top, box.width, box.height};
  if (width == placed.width && height == placed.height) {
    copy_picture(whole_.view().crop(part.left, part.top, part.width, part.height), to);
    return;
  }
  const Vec2 step(share_of(width, placed.width), share_of(height, placed.height));
  const Vec2 corner = size_of(part.left, part.top).cwiseProduct(step);
  const Vec2 extent = size_of(part.width, part.height).cwiseProduct(step);
  resample(whole_.view(), {corner.x(), corner.y(), extent.x(), extent.y()}, to);
}

}  // namespace snhc
