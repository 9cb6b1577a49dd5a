#include "face/backdrop.h"

#include <cmath>

#include "codec/still_image.h"
#include "mesh2d/resample.h"
#include "mesh2d/sheet_warp.h"

namespace snhc {
namespace {

constexpr int kMostScenePixels = 1 << 20;
constexpr int kShareSpacing = 16;  // pixels

int margin_of(int side, int parts) { return side / parts / kSmallestSquare * kSmallestSquare; }

/// Repeats what lies a little inside the view, since its very last rows are often black.
void fill_margins(const Box& view, PlaneSpan<std::uint8_t> plane) {
  const int inset = std::min({3, view.width - 1, view.height - 1});
  for (int y = 0; y < view.height; ++y) {
    std::uint8_t* row = plane.row(y);
    std::fill_n(row, view.left, row[view.left + inset]);
    std::fill(row + view.right(), row + plane.width, row[view.right() - 1 - inset]);
  }
  for (int y = view.height; y < plane.height; ++y)
    std::copy_n(plane.row(view.height - 1 - inset), plane.width, plane.row(y));
}

}  // namespace

float shoulder_share(const Likeness& likeness, const Vec2& pixel) {
  const Vec3 from_spine = likeness.camera.unproject(pixel, -likeness.place.z()) - likeness.place;
  const float across = std::abs(from_spine.x());
  const float shoulder_line = -5 - 0.3F * std::max(0.0F, across - 8);
  return ease(shoulder_line + 9, shoulder_line, from_spine.y()) * ease(38, 25, across);
}

Vec2 shoulder_motion(const Likeness& likeness, const Pose& pose) {
  return likeness.camera.project(likeness.place + pose.shoulders()) -
         likeness.camera.project(likeness.place);
}

Box scene_view(const Portrait& portrait) {
  Box view{0, 0, portrait.width, portrait.height};
  while (view.width * view.height > kMostScenePixels)
    view = {0, 0, (view.width + 1) / 2, (view.height + 1) / 2};
  view.left = margin_of(view.width, 16);
  return view;
}

Picture backdrop_picture(const Portrait& portrait) {
  const Box view = scene_view(portrait);
  Picture scene(view.width + 2 * view.left, view.height + margin_of(view.height, 4));
  const PictureSpan shown = scene.span().crop(view.left, 0, view.width, view.height);
  const Picture still = decode_still(portrait.backdrop);
  if (still.width() == view.width && still.height() == view.height) {
    copy_picture(still.view(), shown);
  } else {
    resample(still.view(), whole(still.y.view()), shown);
  }
  fill_margins(view, scene.y.span());
  const Box chroma{view.left / 2, 0, shown.cb.width, shown.cb.height};
  fill_margins(chroma, scene.cb.span());
  fill_margins(chroma, scene.cr.span());
  return scene;
}

void Backdrop::draw(Canvas& scene, const Vec2& motion, const PictureSpan& picture) {
  std::vector<Box> changes = scene.take_changes();
  if (picture.width() != moved_.width() || picture.height() != moved_.height()) {
    resize(scene.bounds(), picture.width(), picture.height());
    changes = {scene.bounds()};
  }
  const bool is_scaled = scaled_.width() > 0;
  const Vec2 last = shift_;
  if (motion.allFinite()) {
    const Vec2 scale(share_of(picture.width(), portrait_.width),
                     share_of(picture.height(), portrait_.height));
    shift_ = motion.cwiseProduct(scale).cwiseMax(-kMaxPictureSide).cwiseMin(kMaxPictureSide);
  }
  int top = shift_ == last ? picture.height() : first_moving_row_;
  int bottom = shift_ == last ? 0 : picture.height();
  const int reach = static_cast<int>(std::abs(shift_.y())) + 4;
  for (const Box& changed : changes) {
    const Box box = is_scaled ? rescale(scene.picture(), changed) : changed;
    top = std::min(top, box.top - reach);
    bottom = std::max(bottom, box.bottom() + reach);
  }
  move_rows(is_scaled ? scaled_ : scene.picture(), std::max(top, 0),
            std::min(bottom, picture.height()));
  copy_picture(moved_.view(), picture);
}

Vec2 Backdrop::shift_at(int x, int y) const {
  return shift_ * sheet_share(shares_, kShareSpacing, std::clamp(x, 0, moved_.width() - 1),
                              std::clamp(y, 0, moved_.height() - 1));
}

void Backdrop::resize(const Box& canvas, int width, int height) {
  const Box view = scene_view(portrait_);
  moved_ = Picture(width, height);
  margin_ = view.left * width / view.width & ~1;
  scaled_ = width == view.width && height == view.height
                ? Picture()
                : Picture(width + 2 * margin_, canvas.height * height / view.height);
  shares_.assign(width / kShareSpacing + 2, height / kShareSpacing + 2);
  first_moving_row_ = height;
  const Vec2 spacing =
      kShareSpacing * Vec2(share_of(portrait_.width, width), share_of(portrait_.height, height));
  for (int y = 0; portrait_.likeness && y < shares_.height(); ++y) {
    for (int x = 0; x < shares_.width(); ++x) {
      shares_.at(x, y) = shoulder_share(*portrait_.likeness,
                                        Eigen::Vector2i(x, y).cast<float>().cwiseProduct(spacing));
      if (shares_.at(x, y) > 0)
        first_moving_row_ = std::min(first_moving_row_, (y - 1) * kShareSpacing);
    }
  }
}

/// Returns the part of `scaled_` that has changed.
Box Backdrop::rescale(const Picture& scene, const Box& box) {
  const Box view = scene_view(portrait_);
  const Vec2 scale(share_of(moved_.width(), view.width), share_of(moved_.height(), view.height));
  // The filter reaches two chroma samples of the coarser picture, and the margin is rounded.
  const auto edge = [](int at, float factor, int outward, int side) {
    const float reach = 4 * std::max(1.0F, factor) + 4;
    const float place = static_cast<float>(at) * factor + static_cast<float>(outward) * reach;
    return std::clamp(static_cast<int>(place) & ~1, 0, side);
  };
  const int left = edge(box.left, scale.x(), -1, scaled_.width());
  const int top = edge(box.top, scale.y(), -1, scaled_.height());
  const Box part{left, top, edge(box.right(), scale.x(), 1, scaled_.width()) - left,
                 edge(box.bottom(), scale.y(), 1, scaled_.height()) - top};
  const Window window{static_cast<float>(view.left) - static_cast<float>(margin_) / scale.x(), 0,
                      static_cast<float>(scaled_.width()) / scale.x(),
                      static_cast<float>(scaled_.height()) / scale.y()};
  if (!part.empty()) resample_part(scene.view(), window, part, scaled_.span());
  return part;
}

void Backdrop::move_rows(const Picture& flat, int top, int bottom) {
  warp_sheet(flat.y.view(), {shares_, kShareSpacing, margin_, {shift_.x(), shift_.y()}}, top,
             bottom, moved_.y.span());
  const Sheet chroma{shares_, kShareSpacing / 2, margin_ / 2, {shift_.x() / 2, shift_.y() / 2}};
  warp_sheet(flat.cb.view(), chroma, top / 2, chroma_side(bottom), moved_.cb.span());
  warp_sheet(flat.cr.view(), chroma, top / 2, chroma_side(bottom), moved_.cr.span());
}

}  // namespace snhc
