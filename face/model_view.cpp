#include "face/model_view.h"

#include <cmath>

namespace snhc {
namespace {

Vec2 centre_of(int x, int y) {
  return {static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F};
}

int whole_pixel(float place) {
  constexpr float kFarOutside = 1e6F;
  return static_cast<int>(std::floor(std::fmin(std::fmax(place, -kFarOutside), kFarOutside)));
}

/// How deep a pixel lies among those round it, from 0 to 1.
float hollowness(const DepthView& view, int x, int y) {
  constexpr std::array<std::array<int, 2>, 4> kSteps{{{1, 0}, {0, 1}, {0, 3}, {3, 0}}};
  const int stride = std::max(1, view.pixels() / 128);
  const float height = view.height_at(x, y).value_or(0);
  float sum = 0;
  for (const auto& [across, down] : kSteps) {
    const auto before = view.height_at(x - stride * across, y - stride * down);
    const auto after = view.height_at(x + stride * across, y + stride * down);
    if (!before || !after) continue;
    const float bend =
        (*before + *after - 2 * height) / static_cast<float>(stride * (across + down));
    sum += std::clamp(bend, 0.0F, 1.0F) / kSteps.size();
  }
  return sum;
}

void put_pixel(const Paint& paint, int x, int y, Picture& picture) {
  const Paint held = paint.min(255.0F);
  const Colour colour = rgb(held[0], held[1], held[2]);
  picture.y.at(x, y) = static_cast<std::uint8_t>(colour.y);
  picture.cb.at(x / 2, y / 2) = static_cast<std::uint8_t>(colour.cb);
  picture.cr.at(x / 2, y / 2) = static_cast<std::uint8_t>(colour.cr);
}

}  // namespace

Paint paint_at(const Material& material, const Vec2& uv) {
  if (!material.picture) return paint_of(material.colour);
  const Plane<Rgba>& picture = *material.picture;
  const auto wrapped = [](float place, int size) {
    return std::clamp(whole_pixel((place - std::floor(place)) * static_cast<float>(size)), 0,
                      size - 1);
  };
  return paint_of(picture.at(wrapped(uv.x(), picture.width()), wrapped(uv.y(), picture.height()))) *
         paint_of(material.colour) / 255;
}

std::vector<int> triangle_materials(const Model& model) {
  std::vector<int> materials(model.triangles.size());
  for (const ModelPart& part : model.parts) {
    std::fill_n(materials.begin() + part.first_triangle, part.triangle_count, part.material);
  }
  return materials;
}

DepthView::DepthView(std::span<const Vec3> vertices, std::span<const Triangle> triangles,
                     const Eigen::Affine3f& to_view, int pixels) {
  const float half = static_cast<float>(pixels) / 2;
  to_pixels_ = Eigen::Translation3f(half, half, 0) * Eigen::Scaling(half, -half, half) * to_view;
  // The plain inverse divides by the cube of the scale, which a tiny or huge unit overflows.
  from_pixels_ = to_pixels_.cast<double>().inverse().cast<float>();
  drawn_.reserve(vertices.size());
  for (const Vec3& vertex : vertices) {
    const Vec3 place = to_pixels_ * vertex;
    drawn_.push_back({place.x(), place.y(), place.z()});
    floor_ = std::min(floor_, place.z() - 1);
  }
  for (DrawnVertex& vertex : drawn_) vertex.nearness -= floor_;
  std::vector<Triangle> facing(triangles.begin(), triangles.end());
  for (auto& [a, b, c] : facing) {
    if (facing_area(drawn_[a], drawn_[b], drawn_[c]) < 0) std::swap(b, c);
  }
  rasterise(drawn_, facing, {0, 0, pixels, pixels}, seen_);
}

Vec3 DepthView::weights_at(const Triangle& triangle, int x, int y) const {
  const auto& [a, b, c] = triangle;
  const DrawnVertex centre{centre_of(x, y).x(), centre_of(x, y).y()};
  const Vec3 areas =
      Vec3(facing_area(centre, drawn_[b], drawn_[c]), facing_area(drawn_[a], centre, drawn_[c]),
           facing_area(drawn_[a], drawn_[b], centre))
          .cwiseAbs();
  return areas / std::max(areas.sum(), 1e-12F);
}

std::optional<float> DepthView::height_at(int x, int y) const {
  if (triangle_at(x, y) == kNoTriangle) return std::nullopt;
  return seen_.nearness.at(x, y) + floor_;
}

std::optional<Vec3> DepthView::surface_at(const Vec3& point) const {
  const Vec3 place = to_pixels(point);
  const auto height = height_at(whole_pixel(place.x()), whole_pixel(place.y()));
  if (!height) return std::nullopt;
  return from_pixels({place.x(), place.y(), *height});
}

std::optional<Vec3> DepthView::surface_near(const Vec3& point, float reach) const {
  const Vec3 place = to_pixels(point);
  float least = reach * to_pixels_.linear().col(0).norm();
  const int steps = std::min(whole_pixel(least), pixels());
  const Box box = seen_.box.overlap({whole_pixel(place.x()) - steps, whole_pixel(place.y()) - steps,
                                     2 * steps + 1, 2 * steps + 1});
  std::optional<Vec3> nearest;
  for (int y = box.top; y < box.bottom(); ++y) {
    for (int x = box.left; x < box.right(); ++x) {
      const auto height = height_at(x, y);
      if (!height) continue;
      const Vec3 surface(centre_of(x, y).x(), centre_of(x, y).y(), *height);
      if ((surface - place).norm() >= least) continue;
      least = (surface - place).norm();
      nearest = from_pixels(surface);
    }
  }
  return nearest;
}

ModelStudio::ModelStudio(const Model& model) : model_(model) {
  const std::vector<int> materials = triangle_materials(model);
  for (std::size_t index = 0; index < materials.size(); ++index) {
    const Triangle& triangle = model.triangles[index];
    if (model.materials[materials[index]].uses_alpha &&
        paint_on(triangle, materials[index], Vec3::Constant(1.0F / 3))[3] < 200) {
      continue;
    }
    triangles_.push_back(triangle);
    materials_.push_back(materials[index]);
  }
}

DepthView ModelStudio::view(const Eigen::Affine3f& to_view, int pixels) const {
  return {model_.vertices, triangles_, to_view, pixels};
}

Paint ModelStudio::paint_on(const Triangle& triangle, int material, const Vec3& weights) const {
  Vec2 uv = Vec2::Zero();
  Paint tint = Paint::Constant(model_.colours.empty() ? 255 : 0);
  for (int corner = 0; corner < 3; ++corner) {
    if (!model_.uv.empty()) uv += weights[corner] * model_.uv[triangle[corner]];
    if (!model_.colours.empty())
      tint += weights[corner] * paint_of(model_.colours[triangle[corner]]);
  }
  return snhc::paint_at(model_.materials[material], uv) * tint / 255;
}

Paint ModelStudio::paint_at(const DepthView& view, int x, int y) const {
  const int index = view.triangle_at(x, y);
  return paint_on(triangles_[index], materials_[index], view.weights_at(triangles_[index], x, y));
}

/// From the triangles that show, each turned to the viewer, so that winding does not matter.
std::vector<Vec3> ModelStudio::normals(const DepthView& view) const {
  std::vector<Vec3> sums(model_.vertices.size(), Vec3::Zero());
  for (int y = 0; y < view.pixels(); ++y) {
    for (int x = 0; x < view.pixels(); ++x) {
      const int index = view.triangle_at(x, y);
      if (index == kNoTriangle || index == view.triangle_at(x - 1, y)) continue;
      const auto corner = [&](int which) {
        return view.to_pixels(model_.vertices[triangles_[index][which]]);
      };
      const Vec3 normal = (corner(1) - corner(0)).cross(corner(2) - corner(0)).normalized();
      for (const int vertex : triangles_[index]) sums[vertex] += normal.z() < 0 ? -normal : normal;
    }
  }
  for (Vec3& sum : sums) sum.normalize();
  return sums;
}

Picture ModelStudio::picture(const DepthView& view) const {
  const Paint backdrop(70, 80, 95, 255);
  const Paint clay(1.15F, 0.95F, 0.82F, 1);
  const Vec3 lamp = Vec3(0, -0.45F, 1).normalized();
  const std::vector<Vec3> normal_at = normals(view);
  Picture picture(view.pixels(), view.pixels());
  for (int y = 0; y < view.pixels(); ++y) {
    for (int x = 0; x < view.pixels(); ++x) {
      const int index = view.triangle_at(x, y);
      if (index == kNoTriangle) {
        put_pixel(backdrop, x, y, picture);
        continue;
      }
      const auto& [a, b, c] = triangles_[index];
      const Vec3 weights = view.weights_at(triangles_[index], x, y);
      const Vec3 normal =
          weights[0] * normal_at[a] + weights[1] * normal_at[b] + weights[2] * normal_at[c];
      const float light =
          std::max(0.0F, normal.normalized().dot(lamp)) * (1 - hollowness(view, x, y));
      const Paint paint = paint_on(triangles_[index], materials_[index], weights);
      const bool is_bare = !model_.materials[materials_[index]].picture && model_.colours.empty();
      put_pixel(is_bare ? Paint((40 + 0.75F * paint) * clay * (0.15F + 0.85F * light))
                        : Paint(paint * (0.65F + 0.4F * light)),
                x, y, picture);
    }
  }
  return picture;
}

}  // namespace snhc
