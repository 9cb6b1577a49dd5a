#include "face/backdrop.h"

#include <cmath>
#include <utility>

#include "codec/still_image.h"
#include "mesh2d/resample.h"
#include "mesh2d/sheet_warp.h"

namespace snhc {
namespace {

constexpr int kMostScenePixels = 1 << 20;
constexpr int kShareSpacing = 16;  // pixels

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

Picture backdrop_picture(const Portrait& portrait) {
  int width = portrait.width;
  int height = portrait.height;
  while (width * height > kMostScenePixels) {
    width = (width + 1) / 2;
    height = (height + 1) / 2;
  }
  Picture still = decode_still(portrait.backdrop);
  if (still.width() == width && still.height() == height) return still;
  Picture scaled(width, height);
  resample(still.view(), whole(still.y.view()), scaled.span());
  return scaled;
}

void Backdrop::draw(Canvas& scene, const Vec2& motion, const PictureSpan& picture) {
  std::vector<Box> changes = scene.take_changes();
  if (picture.width() != moved_.width() || picture.height() != moved_.height()) {
    resize(picture.width(), picture.height());
    changes = {scene.bounds()};
  }
  const bool is_scaled =
      picture.width() != scene.bounds().width || picture.height() != scene.bounds().height;
  const Vec2 shift = motion.cwiseProduct(Vec2(share_of(picture.width(), portrait_.width),
                                              share_of(picture.height(), portrait_.height)));
  const Vec2 longest = Vec2::Constant(kMaxPictureSide);
  const Vec2 last = std::exchange(
      shift_, shift.allFinite() ? shift.cwiseMax(-longest).cwiseMin(longest) : shift_);
  int top = shift_ == last ? picture.height() : first_moving_row_;
  int bottom = shift_ == last ? 0 : picture.height();
  const int reach = static_cast<int>(std::abs(shift_.y())) + 2 * kSheetBorder;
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

void Backdrop::resize(int width, int height) {
  moved_ = Picture(width, height);
  scaled_ = {};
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
  if (scaled_.width() == 0) scaled_ = Picture(moved_.width(), moved_.height());
  const Vec2 scale(share_of(scaled_.width(), scene.width()),
                   share_of(scaled_.height(), scene.height()));
  // The filter reaches two chroma samples of the coarser picture.
  const auto edge = [](int at, float factor, int outward, int side) {
    const float reach = 4 * std::max(1.0F, factor) + 2;
    const float place = static_cast<float>(at) * factor + static_cast<float>(outward) * reach;
    return std::clamp(static_cast<int>(place) & ~1, 0, side);
  };
  const int left = edge(box.left, scale.x(), -1, scaled_.width());
  const int top = edge(box.top, scale.y(), -1, scaled_.height());
  const Box part{left, top, edge(box.right(), scale.x(), 1, scaled_.width()) - left,
                 edge(box.bottom(), scale.y(), 1, scaled_.height()) - top};
  if (!part.empty()) resample_part(scene.view(), part, scaled_.span());
  return part;
}

void Backdrop::move_rows(const Picture& flat, int top, int bottom) {
  warp_sheet(flat.y.view(), shares_, kShareSpacing, {shift_.x(), shift_.y()}, top, bottom,
             moved_.y.span());
  for (const auto plane : {&Picture::cb, &Picture::cr}) {
    warp_sheet((flat.*plane).view(), shares_, kShareSpacing / 2, {shift_.x() / 2, shift_.y() / 2},
               top / 2, chroma_side(bottom), (moved_.*plane).span());
  }
}

}  // namespace snhc
