#include "face/face_paint.h"

#include <Eigen/Geometry>
#include <cmath>
#include <utility>

#include "mesh2d/compositing.h"
#include "mesh2d/surface_light.h"
#include "mesh2d/wireframe.h"

namespace snhc {
namespace {

/// The square that a picture covers, in centimetres of the canonical face.
constexpr float kPaintSide = 20;
constexpr float kPaintTop = 9.4F;

/// A face changes as it turns and speaks, so its look is taken again after so many clear frames.
constexpr int kFramesToRelearn = 6;
/// The brightest that the face has been fades by this share in a frame.
constexpr float kLightMemory = 0.998F;

std::shared_ptr<const Topology> paint_topology() {
  Topology mesh;
  mesh.origins = paint_places();
  mesh.triangles = skin_triangles();
  for (Triangle& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
  return std::make_shared<const Topology>(std::move(mesh));
}

/// Paint thins out at the face's border, and where a cheek turns away. The nose keeps its paint,
/// since more of the face lies behind its edge.
std::vector<DrawnVertex> paint_vertices(std::span<const Vec3> points, float pixel_aspect) {
  std::vector<Vec3> normals(kFaceVertexCount, Vec3::Zero());
  const Vec3 square(pixel_aspect, 1, 1);
  for (const auto& [a, b, c] : skin_triangles()) {
    const Vec3 normal = (points[b] - points[a])
                            .cwiseProduct(square)
                            .cross((points[c] - points[a]).cwiseProduct(square));
    for (const int corner : {a, b, c}) normals[corner] += normal;
  }
  const float farthest = std::ranges::max(points, {}, [](const Vec3& at) { return at.z(); }).z();
  std::vector<DrawnVertex> vertices(kFaceVertexCount);
  for (int index = 0; index < kFaceVertexCount; ++index) {
    const Vec3& point = points[index];
    const float facing = ease(0.05F, 0.35F, -normals[index].normalized().z());
    const float on_side = ease(3.5F, 5, std::abs(canonical_shape()[index].x()));
    vertices[index] = {.x = point.x(),
                       .y = point.y(),
                       .nearness = 1 + farthest - point.z(),
                       .opacity = std::lerp(1.0F, facing, on_side)};
  }
  for (const int index : kOval) vertices[index].opacity = 0;
  return vertices;
}

/// The vertices' opacity at each pixel that shows a triangle, and 0 elsewhere.
BytePlane paint_opacity(std::span<const DrawnVertex> vertices, const Visibility& seen) {
  const std::vector<Triangle>& triangles = skin_triangles();
  std::vector<Ramp> ramps(triangles.size() + 1);  // the first is for kNoTriangle
  const auto centre = [](int pixel) { return static_cast<float>(pixel) + 0.5F; };
  for (std::size_t index = 0; index < triangles.size(); ++index) {
    const DrawnVertex& a = vertices[triangles[index][0]];
    const DrawnVertex& b = vertices[triangles[index][1]];
    const DrawnVertex& c = vertices[triangles[index][2]];
    if (!is_drawn(a, b, c)) continue;
    Ramp& ramp = ramps[index + 1];
    ramp = RampMaker(a, b, c).through(a.opacity, b.opacity, c.opacity);
    ramp.first = ramp.at(centre(seen.box.left) - a.x, centre(seen.box.top) - a.y);
  }
  BytePlane opacity(seen.box.width, seen.box.height);
  for (int y = 0; y < opacity.height(); ++y) {
    for (int x = 0; x < opacity.width(); ++x) {
      const Ramp& ramp = ramps[seen.triangle.at(x, y) + 1];
      const float share = ramp.at(static_cast<float>(x), static_cast<float>(y));
      opacity.at(x, y) = static_cast<std::uint8_t>(std::min(255.0F, 256 * ease(0, 1, share)));
    }
  }
  return opacity;
}

std::vector<Point> nodes_at(std::span<const DrawnVertex> vertices) {
  std::vector<Point> nodes;
  nodes.reserve(vertices.size());
  for (const DrawnVertex& vertex : vertices) nodes.push_back({vertex.x, vertex.y});
  return nodes;
}

std::vector<Triangle> facing_triangles(std::span<const DrawnVertex> vertices) {
  std::vector<Triangle> triangles = skin_triangles();
  std::erase_if(triangles, [&](const Triangle& corners) {
    return !is_drawn(vertices[corners[0]], vertices[corners[1]], vertices[corners[2]]);
  });
  return triangles;
}

}  // namespace

std::vector<Point> paint_places() {
  std::vector<Point> places;
  for (const Vec3& vertex : canonical_shape())
    places.push_back({0.5F + vertex.x() / kPaintSide, (kPaintTop - vertex.y()) / kPaintSide});
  return places;
}

Plane<Rgba> paint_template(int side) {
  const float scale = static_cast<float>(side) / kPaintSide;
  std::vector<Vec3> points;
  for (const Vec3& vertex : canonical_shape())
    points.emplace_back(scale *
                        Vec3(kPaintSide / 2 + vertex.x(), kPaintTop - vertex.y(), -vertex.z()));
  const std::vector<DrawnVertex> vertices = paint_vertices(points, 1);
  const std::vector<Point> nodes = nodes_at(vertices);
  const Box box{0, 0, side, side};
  Visibility seen;
  rasterise(vertices, skin_triangles(), box, seen);
  const BytePlane opacity = paint_opacity(vertices, seen);

  Layer mesh;
  mesh.clear(box);
  draw_wireframe(nodes, facing_triangles(vertices), {}, {}, mesh);
  std::vector<Triangle> strokes;
  const auto trace = [&strokes](const auto& line) {
    for (std::size_t at = 1; at < line.size(); ++at)
      strokes.push_back({line[at - 1], line[at], line[at]});
  };
  for (const LipLine& line : {kOuterUpperLip, kOuterLowerLip, kInnerUpperLip, kInnerLowerLip})
    trace(line);
  for (const Side which : kSides) {
    for (const LidLine& line : {kUpperLid[which], kLowerLid[which]}) trace(line);
    for (const BrowLine& line : {kUpperBrow[which], kLowerBrow[which]}) trace(line);
  }
  trace(std::array{129, 64, 98, 97, 2, 326, 327, 294, 358});  // under the nose
  Layer features;
  features.clear(box);
  draw_wireframe(nodes, strokes, {}, {}, features);

  Plane<Rgba> picture(side, side);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      if (opacity.at(x, y) == 0) continue;
      const Texel ink = std::max((mesh.texels.at(x, y) >> 24) / 5, features.texels.at(x, y) >> 24);
      const auto grey = static_cast<std::uint8_t>(225 - 225 * ink / 255);
      picture.at(x, y) = {grey, grey, grey, opacity.at(x, y)};
    }
  }
  return picture;
}

FacePaint::FacePaint(const SampleFormat& format)
    : format_(format), mesh_(paint_topology()), painter_(skin_triangles()) {}

void FacePaint::set_picture(std::shared_ptr<const Plane<Rgba>> picture) {
  if (picture == picture_) return;
  picture_ = std::move(picture);
  artwork_.reset();
  if (!picture_) return;
  constexpr std::array<Point, 4> kSquare{{{0, 0}, {1, 0}, {1, 1}, {0, 1}}};
  SampleFormat square_pixels = format_;
  square_pixels.pixel_aspect = 1;
  texels_ = artwork_.emplace(picture_->view(), 1, Placement(kSquare), Fit::contain, square_pixels)
                .texels_at(mesh_->origins);
}

void FacePaint::forget_face() {
  surface_.reset();
  full_light_ = 0;
}

const Layer& FacePaint::draw(const PictureView& video, const PaintedFace& face,
                             const PaintStyle& style) {
  std::vector<DrawnVertex> vertices = paint_vertices(face.points, format_.pixel_aspect);
  const std::vector<Point> nodes = nodes_at(vertices);
  layer_.box = bounds_of(nodes, video.width(), video.height());
  if (layer_.box.empty() || !artwork_) {
    layer_.clear(layer_.box);
    if (layer_.box.empty()) return layer_;
    draw_wireframe(nodes, facing_triangles(vertices), {}, format_, layer_);
    fade(style.opacity, layer_.texels);
    return layer_;
  }
  look_for_occluder(video, nodes, face.clearness, style.occlusion);
  for (int index = 0; index < kFaceVertexCount; ++index) {
    vertices[index].u = texels_[index].x;
    vertices[index].v = texels_[index].y;
    if (style.occlusion) vertices[index].opacity *= face.clearness[index];
  }
  painter_.warp(vertices, artwork_->texture(), layer_.box, layer_.texels);
  const BytePlane opacity = paint_opacity(vertices, painter_.visibility());
  const BytePlane gain = style.shading ? skin_light(video, opacity)
                                       : BytePlane(opacity.width(), opacity.height(), kUnitGain);
  // The blur softens the rims of the eyes and the mouth.
  relight(gain.view(), blurred(opacity).view(), static_cast<float>(black()), layer_.texels);
  if (style.occlusion) surface_->apply(false, true, layer_);
  if (style.opacity < 1) fade(style.opacity, layer_.texels);
  return layer_;
}

/// Also fits the layer's box to the surface's cells.
void FacePaint::look_for_occluder(const PictureView& video, std::span<const Point> nodes,
                                  std::span<const float> clearness, bool is_wanted) {
  std::vector<std::uint8_t> hidden;
  for (const auto& [a, b, c] : mesh_->triangles)
    hidden.push_back(clearness[a] + clearness[b] + clearness[c] < 1.5F ? 1 : 0);
  clear_frames_ = std::ranges::count(hidden, 1) == 0 ? clear_frames_ + 1 : 0;
  if (!surface_ || clear_frames_ >= kFramesToRelearn) {
    surface_.emplace(video, mesh_, nodes, black());
    clear_frames_ = 0;
  }
  layer_.box = surface_->aligned(layer_.box);
  if (is_wanted) surface_->look(video, mesh_, nodes, hidden, layer_.box);
}

/// Skin is much the same colour all over, so its smoothed luma is the light that falls on it.
BytePlane FacePaint::skin_light(const PictureView& video, const BytePlane& opacity) {
  const Box& box = layer_.box;
  BytePlane luma = copy_of(video.y.crop(box.left, box.top, box.width, box.height));
  BytePlane skin = opacity;
  // Light is smooth, so a large face is measured at a smaller size.
  constexpr int kMostRows = 400;
  int halvings = 0;
  for (; luma.height() > kMostRows; ++halvings) {
    luma = halved(luma.view());
    skin = halved(skin.view());
  }
  std::int64_t sum = 0;
  std::int64_t weight = 1;
  for (int at = 0; at < luma.width() * luma.height(); ++at) {
    sum += skin.row(0)[at] * std::max(0, luma.row(0)[at] - black());
    weight += skin.row(0)[at];
  }
  full_light_ =
      std::max(kLightMemory * full_light_, static_cast<float>(sum) / static_cast<float>(weight));
  const auto level = static_cast<std::uint8_t>(black() + std::lround(full_light_));
  BytePlane gain =
      measure_light(luma, BytePlane(luma.width(), luma.height(), level), skin, black(), 1);
  // Highlights count for less than shade, or they would wash pale paint out.
  gain = combined([](int light) { return std::min(light, (light + 4 * kUnitGain) / 5); }, gain);
  for (; halvings > 0; --halvings) gain = doubled(gain.view());
  return gain;
}

}  // namespace snhc
