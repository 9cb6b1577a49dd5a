#include "mesh2d/artwork.h"

#include <algorithm>
#include <utility>

#include "mesh2d/lanes.h"

namespace snhc {
namespace {

SNHC_VECTORISED void convert_row(const Rgba* __restrict colours, int width,
                                 const SampleFormat& format, Texel* __restrict texels) {
  const float red_weight = format.red_weight;
  const float blue_weight = format.blue_weight;
  const float black = format.full_range ? 0 : kBlack.y;
  const float luma_scale = format.full_range ? 1 : 219.0F / 255;
  const float chroma_scale = format.full_range ? 0.5F : 112.0F / 255;
  const float cb_scale = chroma_scale / (1 - blue_weight);
  const float cr_scale = chroma_scale / (1 - red_weight);
  for (int x = 0; x < width; ++x) {
    const float red = colours[x][0];
    const float green = colours[x][1];
    const float blue = colours[x][2];
    const int alpha = colours[x][3];
    const float luma = green + red_weight * (red - green) + blue_weight * (blue - green);
    const auto byte = [alpha](float value) {
      const float raised = value * (static_cast<float>(alpha) * (1.0F / 255)) + 0.5F;
      return static_cast<Texel>(std::min(static_cast<int>(raised), alpha));
    };
    texels[x] = byte(black + luma_scale * luma) | byte(kBlack.cb + cb_scale * (blue - luma)) << 8 |
                byte(kBlack.cr + cr_scale * (red - luma)) << 16 | static_cast<Texel>(alpha) << 24;
  }
}

/// A texture needs two texels each way.
Plane<Rgba> doubled(PlaneSpan<const Rgba> picture) {
  Plane<Rgba> result(2 * picture.width, 2 * picture.height);
  for (int y = 0; y < result.height(); ++y) {
    for (int x = 0; x < result.width(); ++x) result.at(x, y) = picture.at(x / 2, y / 2);
  }
  return result;
}

/// The clear texels on each side of a picture that leaves part of its region bare. There are enough
/// for the halved copies to end in clear texels too.
int margin_for(int side, float extent) {
  const float bare = (extent - static_cast<float>(side)) / 2;
  if (bare < 0.5F) return 0;
  constexpr int kAlignment = 16;
  return (side / 8 / kAlignment + 1) * kAlignment;
}

}  // namespace

Texel texel_of(const Rgba& colour, const SampleFormat& format) {
  Texel texel = 0;
  convert_row(&colour, 1, format, &texel);
  return texel;
}

Artwork::Artwork(PlaneSpan<const Rgba> picture, float pixel_aspect, const Placement& placement,
                 Fit fit, const SampleFormat& format)
    : placement_(placement) {
  Plane<Rgba> enlarged;
  if (std::min(picture.width, picture.height) < 2) {
    enlarged = doubled(picture);
    picture = enlarged.view();
  }
  extent_ = {static_cast<float>(picture.width), static_cast<float>(picture.height)};
  if (fit != Fit::stretch) {
    const float widening =
        placement.aspect(format.pixel_aspect) * extent_.y / (extent_.x * pixel_aspect);
    if ((widening > 1) == (fit == Fit::contain)) {
      extent_.x *= widening;
    } else {
      extent_.y /= widening;
    }
  }
  const int left = margin_for(picture.width, extent_.x);
  const int top = margin_for(picture.height, extent_.y);
  Plane<Texel> texels(picture.width + 2 * left, picture.height + 2 * top);
  for (int y = 0; y < picture.height; ++y) {
    convert_row(picture.row(y), picture.width, format, &texels.at(left, top + y));
  }
  middle_ = Point{static_cast<float>(texels.width()), static_cast<float>(texels.height())} * 0.5F;
  texture_ = Texture(std::move(texels), 1);
}

std::vector<Point> Artwork::texels_at(std::span<const Point> origins) const {
  std::vector<Point> texels;
  texels.reserve(origins.size());
  for (const Point& origin : origins) {
    const Point share = placement_.share_at(origin) - Point{0.5F, 0.5F};
    texels.push_back(middle_ + Point{share.x * extent_.x, share.y * extent_.y});
  }
  return texels;
}

}  // namespace snhc
