#pragma once

#include <Eigen/Geometry>
#include <optional>
#include <vector>

#include "face/model.h"
#include "mesh2d/visibility.h"

namespace snhc {

/// R', G', B' and alpha, from 0 to 255.
using Paint = Eigen::Array4f;

inline Paint paint_of(const Rgba& colour) {
  return Eigen::Map<const Eigen::Array4<std::uint8_t>>(colour.data()).cast<float>();
}

/// A material's colour at a place of its picture, which repeats.
Paint paint_at(const Material& material, const Vec2& uv);

/// The material of each of a model's triangles.
std::vector<int> triangle_materials(const Model& model);

/// Which triangles show from +z, without perspective, whichever way they are wound.
class DepthView {
 public:
  /// The picture has `pixels` on each side. It shows x and y from -1 to 1 after `to_view`.
  DepthView(std::span<const Vec3> vertices, std::span<const Triangle> triangles,
            const Eigen::Affine3f& to_view, int pixels);

  [[nodiscard]] int pixels() const { return seen_.box.width; }
  [[nodiscard]] int triangle_at(int x, int y) const { return seen_.triangle_at(x, y); }
  /// The weights of a triangle's corners at a pixel's centre.
  [[nodiscard]] Vec3 weights_at(const Triangle& triangle, int x, int y) const;
  /// In pixels towards the viewer, if a triangle shows there.
  [[nodiscard]] std::optional<float> height_at(int x, int y) const;

  /// Between the vertices' axes and x, y and height in pixels.
  [[nodiscard]] Vec3 to_pixels(const Vec3& point) const { return to_pixels_ * point; }
  [[nodiscard]] Vec3 from_pixels(const Vec3& point) const { return from_pixels_ * point; }
  /// The surface that shows where `point` is drawn.
  [[nodiscard]] std::optional<Vec3> surface_at(const Vec3& point) const;
  /// The nearest of the surface that shows, if it is within `reach`.
  [[nodiscard]] std::optional<Vec3> surface_near(const Vec3& point, float reach) const;

 private:
  Eigen::Affine3f to_pixels_;
  Eigen::Affine3f from_pixels_;
  float floor_ = 0;  ///< the height at which nearness is 0
  std::vector<DrawnVertex> drawn_;
  Visibility seen_;
};

/// Takes pictures of a model for the nets, without the parts that can be seen through.
class ModelStudio {
 public:
  /// `model` must outlive the studio.
  explicit ModelStudio(const Model& model);

  [[nodiscard]] DepthView view(const Eigen::Affine3f& to_view, int pixels) const;
  /// The colour at a pixel of one of this studio's views where a triangle shows.
  [[nodiscard]] Paint paint_at(const DepthView& view, int x, int y) const;
  /// Bare surfaces are lit, with dark hollows. `view` has an even size.
  [[nodiscard]] Picture picture(const DepthView& view) const;

 private:
  [[nodiscard]] Paint paint_on(const Triangle& triangle, int material, const Vec3& weights) const;
  [[nodiscard]] std::vector<Vec3> normals(const DepthView& view) const;

  const Model& model_;
  std::vector<Triangle> triangles_;
  std::vector<int> materials_;
};

}  // namespace snhc
