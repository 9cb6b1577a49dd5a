#include "mesh2d/mesh_warp.h"

#include <utility>

#include "mesh2d/lanes.h"
#include "mesh2d/mesh_locator.h"

namespace snhc {
namespace {

std::vector<Triangle> anticlockwise(std::vector<Triangle> triangles) {
  for (Triangle& triangle : triangles) std::swap(triangle[1], triangle[2]);
  return triangles;
}

}  // namespace

void Layer::clear(const Box& area) {
  box = area;
  texels.assign(box.width + kLanes, box.height);
}

Box bounds_of(std::span<const Point> nodes, int width, int height) {
  std::vector<DrawnVertex> vertices;
  vertices.reserve(nodes.size());
  for (const Point& node : nodes) vertices.push_back({.x = node.x, .y = node.y});
  return bounds_within(vertices, {0, 0, width, height});
}

std::vector<Point> scaled(std::span<const Point> points, const Point& scale) {
  std::vector<Point> result;
  result.reserve(points.size());
  for (const Point& point : points) result.push_back({point.x * scale.x, point.y * scale.y});
  return result;
}

std::vector<Point> carry(std::span<const Point> origins, const Topology& mesh,
                         std::span<const Point> nodes) {
  if (std::ranges::equal(origins, mesh.origins)) return {nodes.begin(), nodes.end()};
  const MeshLocator locator(mesh.origins, mesh.triangles);
  std::vector<Point> carried;
  carried.reserve(origins.size());
  for (const Point& origin : origins) {
    const auto place = locator.locate(origin);
    carried.push_back(place ? place->in(nodes) : origin);
  }
  return carried;
}

MeshWarp::MeshWarp(std::shared_ptr<const Topology> topology)
    : topology_(std::move(topology)), painter_(anticlockwise(topology_->triangles)) {}

void MeshWarp::draw(std::span<const Point> nodes, std::span<const Point> texels,
                    const Texture& texture, const Box& box, Layer& layer) {
  std::vector<DrawnVertex> vertices(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    vertices[node] = {
        .x = nodes[node].x, .y = nodes[node].y, .u = texels[node].x, .v = texels[node].y};
  }
  layer.box = box;
  painter_.warp(vertices, texture, box, layer.texels);
}

ObjectTexture::ObjectTexture(const KeyTexture& key, std::shared_ptr<const Topology> mesh,
                             std::span<const Point> nodes)
    : mesh_(std::move(mesh)), texels_(nodes.begin(), nodes.end()) {
  Plane<Texel> texels(std::max(2, key.picture.width()), std::max(2, key.picture.height()));
  fill_texels(key.picture.view(), texels.span());
  const Box& window = key.window;
  for (Point& texel : texels_) {
    texel = texel - Point{static_cast<float>(window.left), static_cast<float>(window.top)};
  }
  texels_ =
      scaled(texels_, {static_cast<float>(texels.width()) / static_cast<float>(window.width),
                       static_cast<float>(texels.height()) / static_cast<float>(window.height)});
  texture_ = Texture(std::move(texels), 1);
}

std::vector<Point> ObjectTexture::texels_of(const Topology& mesh) const {
  return carry(mesh.origins, *mesh_, texels_);
}

}  // namespace snhc
