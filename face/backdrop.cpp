#include "face/backdrop.h"

#include <cmath>

#include "codec/still_image.h"
#include "mesh2d/resample.h"

namespace snhc {
namespace {

/// The sheet's outermost cells lie beyond the picture, so no edge is ever bared. They stretch
/// the strip just inside it, since the very last row is often black.
constexpr float kBorderStrip = 0.03F;
constexpr int kInnerCells = 16;
constexpr int kCells = kInnerCells + 2;
constexpr int kNodes = kCells + 1;

/// As a share of the picture's side.
float line_place(int line) {
  if (line == 0) return -0.5F;
  return line == kCells ? 1.5F : share_of(line - 1, kInnerCells);
}

Vec2 node_place(int node) { return {line_place(node % kNodes), line_place(node / kNodes)}; }

std::vector<float> node_shares(const Portrait& portrait, const Vec2& size) {
  std::vector<float> shares(std::size_t{kNodes} * kNodes);
  for (int node = 0; portrait.likeness && node < kNodes * kNodes; ++node) {
    shares[node] = shoulder_share(*portrait.likeness,
                                  node_place(node).cwiseMax(0).cwiseMin(1).cwiseProduct(size));
  }
  return shares;
}

std::vector<Triangle> moving_cells(const std::vector<float>& shares) {
  std::vector<Triangle> triangles;
  for (int row = 0; row < kCells; ++row) {
    for (int node = row * kNodes; node < row * kNodes + kCells; ++node) {
      const int below = node + kNodes;
      if (shares[node] + shares[node + 1] + shares[below] + shares[below + 1] == 0) continue;
      triangles.push_back({node, below, node + 1});
      triangles.push_back({node + 1, below, below + 1});
    }
  }
  return triangles;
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

Backdrop::Backdrop(const Portrait& portrait)
    : source_size_(static_cast<float>(portrait.width), static_cast<float>(portrait.height)),
      still_(decode_still(portrait.backdrop)),
      shares_(node_shares(portrait, source_size_)),
      painter_(moving_cells(shares_)) {}

void Backdrop::draw(const Vec2& motion, const PictureSpan& picture) {
  if (picture.width() != scaled_.width() || picture.height() != scaled_.height()) {
    scale_to(picture.width(), picture.height());
  }
  if (motion != motion_ && std::min(picture.width(), picture.height()) >= 2) move_shoulders(motion);
  copy_picture(moved_.view(), picture);
}

void Backdrop::scale_to(int width, int height) {
  if (width == still_.width() && height == still_.height()) {
    scaled_ = still_;
  } else {
    scaled_ = Picture(width, height);
    resample(still_.view(), whole(still_.y.view()), scaled_.span());
  }
  texture_.reset();
  moved_ = scaled_;
  motion_ = Vec2::Zero();
}

void Backdrop::move_shoulders(const Vec2& motion) {
  if (!texture_) {
    Plane<Texel> texels(scaled_.width(), scaled_.height());
    fill_texels(scaled_.view(), texels.span());
    texture_.emplace(std::move(texels), 1);
  }
  const Vec2 size(static_cast<float>(scaled_.width()), static_cast<float>(scaled_.height()));
  const Vec2 shift = motion.cwiseProduct(size).cwiseQuotient(source_size_);
  std::vector<DrawnVertex> nodes;
  for (int node = 0; node < kNodes * kNodes; ++node) {
    const Vec2 place = node_place(node);
    const Vec2 pixel = place.cwiseProduct(size) + shares_[node] * shift;
    const Vec2 inside = place.cwiseMax(0).cwiseMin(1);
    const Vec2 texel = (inside + 2 * kBorderStrip * (inside - place)).cwiseProduct(size);
    nodes.push_back({pixel.x(), pixel.y(), 1 + shares_[node], texel.x(), texel.y()});
  }
  copy_picture(scaled_.view(), moved_.span());
  painter_.paint_over(nodes, *texture_, 1, moved_.span());
  motion_ = motion;
}

}  // namespace snhc
