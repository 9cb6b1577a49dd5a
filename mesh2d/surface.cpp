#include "mesh2d/surface.h"

#include <algorithm>
#include <numeric>

#include "mesh2d/lanes.h"
#include "mesh2d/surface_light.h"

namespace snhc {
namespace {

using Byte = std::uint8_t;

constexpr int kMostCells = 90'000;
/// Passes of blur. The light that an occluder is judged by must not take on the occluder's look.
constexpr int kJudgingSmoothness = 4;
constexpr int kShadingSmoothness = 3;

int cell_for(const Box& box) {
  int cell = 2;
  while ((box.width / cell) * (box.height / cell) > kMostCells) cell *= 2;
  return cell;
}

SNHC_VECTORISED BytePlane channel_of(const Layer& layer, int shift) {
  const int width = layer.box.width;
  BytePlane result(width, layer.box.height);
  for (int y = 0; y < result.height(); ++y) {
    const Texel* in = layer.texels.row(y);
    Byte* __restrict out = result.row(y);
    for (int x = 0; x < width; ++x) out[x] = static_cast<Byte>(in[x] >> shift);
  }
  return result;
}

BytePlane hidden_cells(const Visibility& visibility, std::span<const Byte> hidden) {
  BytePlane mask(visibility.box.width, visibility.box.height);
  if (hidden.empty()) return mask;
  std::vector<Byte> by_triangle{0};  // for kNoTriangle
  for (const Byte flag : hidden) by_triangle.push_back(flag != 0 ? 255 : 0);
  for (int y = 0; y < mask.height(); ++y) {
    std::transform(visibility.triangle.row(y), &visibility.triangle.at(mask.width(), y),
                   mask.row(y),
                   [flags = by_triangle.data() + 1](int triangle) { return flags[triangle]; });
  }
  return mask;
}

BytePlane without(const BytePlane& mask, const BytePlane& other) {
  return combined([](Byte kept, Byte dropped) { return kept & ~dropped; }, mask, other);
}

int total_of(const BytePlane& plane) {
  return std::accumulate(plane.row(0), plane.row(plane.height()), 0U, std::plus<unsigned>()) / 255;
}

SNHC_VECTORISED BytePlane lit(const BytePlane& plane, const BytePlane& gain, int zero) {
  return combined(
      [zero](Byte sample, Byte scale) {
        return std::clamp(zero + (((sample - zero) * scale + kUnitGain / 2) >> 7), 0, 255);
      },
      plane, gain);
}
static_assert(kUnitGain == 1 << 7);

/// Shifts `expected` by the tint of the light, which is their mean difference where trusted.
SNHC_VECTORISED BytePlane tinted(const BytePlane& expected, const BytePlane& seen,
                                 const BytePlane& trusted) {
  const int size = seen.width() * seen.height();
  int difference = 0;
  int count = 1;
  for (int at = 0; at < size; ++at) {
    const int weight = trusted.row(0)[at] & 1;
    difference += weight * (seen.row(0)[at] - expected.row(0)[at]);
    count += weight;
  }
  return combined([tint = difference / count](Byte at) { return std::clamp(at + tint, 0, 255); },
                  expected);
}

}  // namespace

Surface::Surface(const PictureView& picture, const std::shared_ptr<const Topology>& mesh,
                 std::span<const Point> nodes, int black)
    : frame_{0, 0, picture.width(), picture.height()},
      cell_(cell_for(bounds_of(nodes, frame_.width, frame_.height))),
      black_(black),
      first_mesh_(mesh),
      first_texels_(in_cells(nodes)) {
  const ColourPlanes cells = cells_of(picture, frame_);
  earlier_.assign(cells.y.width(), cells.y.height());
  Plane<Texel> texels(std::max(2, cells.y.width()), std::max(2, cells.y.height()));
  for (int y = 0; y < texels.height(); ++y) {
    for (int x = 0; x < texels.width(); ++x) {
      const auto at = [&](const BytePlane& plane) -> Texel {
        return plane.at(std::min(x, plane.width() - 1), std::min(y, plane.height() - 1));
      };
      texels.at(x, y) = at(cells.y) | at(cells.cb) << 8 | at(cells.cr) << 16 | 255U << 24;
    }
  }
  reference_ = Texture(std::move(texels), 1);
}

Box Surface::aligned(const Box& box) const {
  // Blocks that stay where they are in the frame keep the light from shivering.
  const int block = cell_ * kLightBlock;
  const int left = box.left / block * block;
  const int top = box.top / block * block;
  const auto whole_cells = [this](int side) { return (side + cell_ - 1) / cell_ * cell_; };
  return frame_.overlap(
      {left, top, whole_cells(box.right() - left), whole_cells(box.bottom() - top)});
}

void Surface::look(const PictureView& picture, const std::shared_ptr<const Topology>& mesh,
                   std::span<const Point> nodes, std::span<const Byte> hidden, const Box& box) {
  if (!warp_ || &warp_->topology() != mesh.get()) {
    warp_.emplace(mesh);
    texels_ = carry(mesh->origins, *first_mesh_, first_texels_);
  }
  const Box area = in_cells(box);
  warp_->draw(in_cells(nodes), texels_, reference_, area, warped_);
  object_ = combined([](Byte alpha) { return alpha == 255 ? 255 : 0; }, channel_of(warped_, 24));
  const BytePlane unseen = hidden_cells(warp_->visibility(), hidden);
  const BytePlane earlier =
      copy_of(earlier_.view().crop(area.left, area.top, area.width, area.height));
  const ColourPlanes seen = cells_of(picture, box);
  const BytePlane luma = channel_of(warped_, 0);

  const BytePlane trusted = without(without(object_, dilated(unseen, 4)), dilated(earlier, 4));
  const BytePlane gain = measure_light(seen.y, luma, trusted, black_, kJudgingSmoothness);
  const ColourPlanes expected{lit(luma, gain, black_),
                              tinted(lit(channel_of(warped_, 8), gain, 128), seen.cb, trusted),
                              tinted(lit(channel_of(warped_, 16), gain, 128), seen.cr, trusted)};
  occluder_ = find_occluder(seen, expected, {object_, unseen, earlier});
  gain_ = measure_light(seen.y, luma, without(object_, dilated(occluder_, 2)), black_,
                        kShadingSmoothness);

  earlier_.assign(earlier_.width(), earlier_.height());
  for (int y = 0; y < area.height; ++y) {
    std::copy_n(occluder_.row(y), area.width, &earlier_.at(area.left, area.top + y));
  }
}

void Surface::apply(bool shading, bool occlusion, Layer& layer) const {
  const auto plain = [&layer](Byte value) {
    return BytePlane(layer.box.width, layer.box.height, value);
  };
  const auto opacity = [this] {
    // The cells on the object's border could not be compared, and follow their neighbours.
    const BytePlane covered =
        combined([](Byte own, Byte near, Byte inside) { return own | (near & ~inside); }, occluder_,
                 dilated(occluder_, 2), object_);
    return in_pixels(combined([](Byte share) { return ~share; }, blurred(covered)));
  };
  relight((shading ? in_pixels(gain_) : plain(kUnitGain)).view(),
          (occlusion ? opacity() : plain(255)).view(), static_cast<float>(black_), layer.texels);
}

bool Surface::looks_covered() const { return 2 * total_of(occluder_) > total_of(object_); }

ColourPlanes Surface::cells_of(const PictureView& picture, const Box& box) const {
  const PictureView part = picture.crop(box.left, box.top, box.width, box.height);
  ColourPlanes cells{halved(part.y), copy_of(part.cb), copy_of(part.cr)};
  for (int size = 2; size < cell_; size *= 2) {
    cells = {halved(cells.y.view()), halved(cells.cb.view()), halved(cells.cr.view())};
  }
  return cells;
}

Box Surface::in_cells(const Box& box) const {
  return {box.left / cell_, box.top / cell_, (box.width + cell_ - 1) / cell_,
          (box.height + cell_ - 1) / cell_};
}

std::vector<Point> Surface::in_cells(std::span<const Point> nodes) const {
  const float scale = 1 / static_cast<float>(cell_);
  return scaled(nodes, {scale, scale});
}

BytePlane Surface::in_pixels(BytePlane cells) const {
  for (int size = 1; size < cell_; size *= 2) cells = doubled(cells.view());
  return cells;
}

}  // namespace snhc
