#pragma once

#include <memory>
#include <span>
#include <vector>

#include "mesh2d/mesh_frame.h"
#include "mesh2d/mesh_painter.h"

namespace snhc {

/// What is drawn of an object, ready to be laid over a picture. Each row has spare lanes.
struct Layer {
  Box box;
  Plane<Texel> texels;

  /// Makes it cover `area`, and be clear.
  void clear(const Box& area);
};

/// The part of a picture that a mesh and its wireframe can touch. It suits lay_over().
Box bounds_of(std::span<const Point> nodes, int width, int height);

/// Each point times `scale`, axis by axis.
std::vector<Point> scaled(std::span<const Point> points, const Point& scale);

/// Where the parts of the object that began at `origins` are, when `mesh` has its nodes at `nodes`.
std::vector<Point> carry(std::span<const Point> origins, const Topology& mesh,
                         std::span<const Point> nodes);

/// Draws textures through one key mesh. A triangle that has folded over is left out.
class MeshWarp {
 public:
  explicit MeshWarp(std::shared_ptr<const Topology> topology);

  [[nodiscard]] const Topology& topology() const { return *topology_; }
  /// Which triangle the latest drawing shows at each pixel.
  [[nodiscard]] const Visibility& visibility() const { return painter_.visibility(); }

  /// `texels` says where in the texture each node lies.
  void draw(std::span<const Point> nodes, std::span<const Point> texels, const Texture& texture,
            const Box& box, Layer& layer);

 private:
  std::shared_ptr<const Topology> topology_;
  MeshPainter painter_;
};

/// A picture of the object itself, which later key meshes find through their origins.
class ObjectTexture {
 public:
  /// `key` lies under the `nodes` of `mesh`.
  ObjectTexture(const KeyTexture& key, std::shared_ptr<const Topology> mesh,
                std::span<const Point> nodes);

  [[nodiscard]] const Texture& texture() const { return texture_; }
  /// Where in the texture the nodes of a mesh lie.
  [[nodiscard]] std::vector<Point> texels_of(const Topology& mesh) const;

 private:
  std::shared_ptr<const Topology> mesh_;
  std::vector<Point> texels_;
  Texture texture_;
};

}  // namespace snhc
