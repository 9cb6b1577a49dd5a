#include "tracker/portrait_maker.h"

#include <cmath>

#include "codec/still_image.h"
#include "face/portrait_head.h"
#include "face/posing.h"
#include "mesh2d/hole_fill.h"
#include "mesh2d/resample.h"
#include "mesh2d/visibility.h"
#include "tracker/outline_finder.h"

namespace snhc {
namespace {

constexpr float kStillBytes = 7050;  // both together
constexpr float kHeadBytes = 4000;
/// More pixels than these would get too few bits each to show anything.
constexpr float kMostHeadPixels = 200e3F;
constexpr float kMostBackdropPixels = 520e3F;

float area_of(const Box& box) {
  return static_cast<float>(box.width) * static_cast<float>(box.height);
}

/// The backdrop has what the head's picture leaves, so that up to 700x700 the whole portrait stays
/// under 8 kB.
std::size_t backdrop_bytes(const PictureView& picture, float share, std::size_t head_bytes) {
  const float least = std::min(3.9F * std::sqrt(area_of(bounds_of(picture))), 6000.0F);
  return static_cast<std::size_t>(
      std::max(share * least, share * kStillBytes - static_cast<float>(head_bytes)));
}

Picture cut_out(const PictureView& picture, const Box& box, float most_pixels) {
  constexpr float kLongestSide = 1024;
  const float scale = std::min(std::sqrt(most_pixels / area_of(box)),
                               kLongestSide / static_cast<float>(std::max(box.width, box.height)));
  if (scale >= 1 && std::min(box.width, box.height) >= 2) {
    return Picture(picture.crop(box.left, box.top, box.width, box.height));
  }
  const auto scaled = [scale](int side) {
    return std::max(2, static_cast<int>(static_cast<float>(side) * std::min(scale, 1.0F)));
  };
  Picture part(scaled(box.width), scaled(box.height));
  resample(picture,
           {static_cast<float>(box.left), static_cast<float>(box.top),
            static_cast<float>(box.width), static_cast<float>(box.height)},
           part.span());
  return part;
}

/// The head in its rest pose, as the reference picture shows it.
class Footprint {
 public:
  explicit Footprint(const Likeness& likeness) : head_(portrait_mesh(likeness)) {
    std::vector<Vec3> posed;
    pose_vertices(head_, head_.rest, posed);
    project_vertices(head_, head_.rest, posed, likeness.camera, drawn_);
  }

  [[nodiscard]] Box bounds(const Box& limits) const { return bounds_within(drawn_, limits); }

  /// For `part`, which shows `window`: `inside` under the triangles whose corners all pass the
  /// test, and `outside` elsewhere.
  template <typename Test>
  [[nodiscard]] Plane<std::uint8_t> mask(const Picture& part, const Box& window,
                                         std::uint8_t inside, std::uint8_t outside,
                                         Test passes) const {
    std::vector<DrawnVertex> vertices = drawn_;
    for (DrawnVertex& vertex : vertices) {
      vertex.x =
          (vertex.x - static_cast<float>(window.left)) * share_of(part.width(), window.width);
      vertex.y =
          (vertex.y - static_cast<float>(window.top)) * share_of(part.height(), window.height);
    }
    std::vector<Triangle> triangles = head_.triangles;
    std::erase_if(triangles, [&](const Triangle& corners) {
      return !std::all_of(corners.begin(), corners.end(),
                          [&](int vertex) { return passes(head_, vertex); });
    });
    Visibility visibility;
    rasterise(vertices, triangles, bounds_of(part.view()), visibility);
    Plane<std::uint8_t> mask(part.width(), part.height());
    for (int y = 0; y < part.height(); ++y) {
      for (int x = 0; x < part.width(); ++x)
        mask.at(x, y) = visibility.triangle.at(x, y) == kNoTriangle ? outside : inside;
    }
    return mask;
  }

 private:
  Head head_;
  std::vector<DrawnVertex> drawn_;
};

}  // namespace

Portrait make_portrait(const PictureView& picture, Likeness likeness, float byte_share,
                       Effort effort) {
  likeness.outline = find_outline(picture, likeness);
  const Footprint footprint(likeness);
  const Box whole = bounds_of(picture);
  likeness.window = footprint.bounds(whole);
  if (likeness.window.empty()) likeness.window = whole;

  // What a still need not show is filled smoothly, which costs next to nothing.
  Picture head = cut_out(picture, likeness.window, kMostHeadPixels);
  fill_holes(head.span(),
             footprint.mask(head, likeness.window, 255, 0, [](const Head&, int) { return true; }));
  likeness.still =
      encode_still(head.view(), static_cast<std::size_t>(byte_share * kHeadBytes), effort);

  Picture backdrop = cut_out(picture, whole, kMostBackdropPixels);
  fill_holes(backdrop.span(),
             footprint.mask(backdrop, whole, 0, 255, [](const Head& mesh, int vertex) {
               return mesh.opacity[vertex] == 1 && mesh.anchoring[vertex].body < 0.7F;
             }));
  Bytes still = encode_still(backdrop.view(),
                             backdrop_bytes(picture, byte_share, likeness.still.size()), effort);
  return {picture.width(), picture.height(), std::move(still), std::move(likeness)};
}

Portrait make_scene_portrait(const PictureView& picture) {
  const Picture scene = cut_out(picture, bounds_of(picture), kMostBackdropPixels);
  return {picture.width(),
          picture.height(),
          encode_still(scene.view(), backdrop_bytes(picture, 0.5F, 0)),
          {}};
}

}  // namespace snhc
