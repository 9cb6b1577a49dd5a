#include "face/scan_texture.h"

#include <cmath>

#include "face/atlas.h"
#include "face/eyeball.h"
#include "face/feature_mesh.h"
#include "face/head_charts.h"
#include "face/least_squares.h"
#include "face/model_view.h"

namespace snhc {
namespace {

constexpr float kTexelsPerCm = 40;
constexpr float kTextureReach = 1.2F;
/// The width of the band, inside the scan's borders, in which it gives way to the head's paint.
constexpr float kBlendWidth = 0.7F;

/// `at(x, y)` gives four channels.
template <typename At>
Eigen::Vector4f bilinear(const Vec2& place, At at) {
  const Vec2 corner = (place.array() - 0.5F).floor();
  const Vec2 t = place - corner - Vec2::Constant(0.5F);
  const int x = static_cast<int>(corner.x());
  const int y = static_cast<int>(corner.y());
  return (1 - t.y()) * ((1 - t.x()) * at(x, y) + t.x() * at(x + 1, y)) +
         t.y() * ((1 - t.x()) * at(x, y + 1) + t.x() * at(x + 1, y + 1));
}

Eigen::Vector4f painted_at(const Plane<Texel>& texels, const Vec2& place) {
  return bilinear(place, [&](int x, int y) {
    const Texel texel =
        texels.at(std::clamp(x, 0, texels.width() - 1), std::clamp(y, 0, texels.height() - 1));
    return Eigen::Vector4i(texel & 255U, texel >> 8 & 255U, texel >> 16 & 255U, texel >> 24)
        .cast<float>()
        .eval();
  });
}

Texel texel_from(const Eigen::Vector4f& channels) {
  Texel texel = 0;
  for (int channel = 3; channel >= 0; --channel)
    texel =
        texel << 8 | static_cast<Texel>(std::lrint(std::clamp(channels[channel], 0.0F, 255.0F)));
  return texel;
}

const Material& material_of(const Model& scan, int triangle) {
  const auto part = std::ranges::partition_point(scan.parts, [&](const ModelPart& one) {
    return one.first_triangle + one.triangle_count <= triangle;
  });
  return scan.materials[part->material];
}

/// The scan's Y'CbCr on the line along a normal.
std::optional<Vec3> scanned_at(const Model& scan, const SurfaceSearch& surface, const Vec3& place,
                               const Vec3& normal) {
  const auto hit = surface.along(place, normal, kTextureReach);
  if (!hit) return std::nullopt;
  const Triangle& corners = scan.triangles[hit->triangle];
  const Material& material = material_of(scan, hit->triangle);
  Paint colour = scan.uv.empty() ? paint_of(material.colour)
                                 : paint_at(material, blend_corners(scan.uv, corners, hit->shares));
  if (!scan.colours.empty()) {
    Paint own = Paint::Zero();
    for (int corner = 0; corner < 3; ++corner)
      own += hit->shares[corner] * paint_of(scan.colours[corners[corner]]);
    colour *= own / 255;
  }
  if (material.uses_alpha && colour[3] < 128) return std::nullopt;
  const Colour seen = rgb(colour[0], colour[1], colour[2]);
  return Vec3(seen.y, seen.cb, seen.cr);
}

/// What is known at each vertex for filling in.
struct Filling {
  std::vector<float> trust;  ///< in the scan
  std::vector<Vec3> tints;   ///< added to the head's paint
};

/// The tint that the scan shows spreads over the rest like a membrane, and far from the scan it
/// settles to that of the face.
Filling filling_of(const Head& head, std::span<const Triangle> triangles,
                   const std::vector<Vec3>& places, const std::vector<std::optional<Vec3>>& tints,
                   const Vec3& usual) {
  const int count = head.vertex_count();
  std::vector<Blend> blends;
  PointRows targets(count, 3);
  std::vector<float> depths(count);
  for (int vertex = 0; vertex < count; ++vertex) {
    const double weight = tints[vertex] ? 3 : 0.1;
    blends.push_back({{vertex, weight}});
    targets.row(vertex) = weight * tints[vertex].value_or(usual).cast<double>();
    depths[vertex] = tints[vertex] ? kBlendWidth : 0;
  }
  std::vector<std::pair<int, int>> edges;
  for (const auto& [a, b, c] : triangles) {
    for (const auto& [from, to] : {std::pair{a, b}, {b, c}, {c, a}}) {
      edges.emplace_back(head.welds[from], head.welds[to]);
      if (head.welds[from] != head.welds[to])
        blends.push_back({{head.welds[from], 1}, {head.welds[to], -1}});
    }
  }
  for (int round = 0; round < 8; ++round) {
    for (const auto& [from, to] : edges)
      depths[to] = std::min(depths[to], depths[from] + (places[to] - places[from]).norm());
  }
  const PointRows spread = solve_blends(blends, targets, count);
  Filling filling;
  for (const int weld : head.welds) {
    filling.trust.push_back(depths[weld] / kBlendWidth);
    filling.tints.emplace_back(spread.row(weld).cast<float>());
  }
  return filling;
}

/// Carries the charts' borders outwards, so that filtering and halving meet no other colour.
void fill_gutters(Plane<Texel>& texels, Plane<std::uint8_t>& is_set) {
  std::vector<std::pair<int, int>> queue;
  for (int y = 0; y < texels.height(); ++y) {
    for (int x = 0; x < texels.width(); ++x) {
      if (is_set.at(x, y) != 0) queue.emplace_back(x, y);
    }
  }
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const auto [x, y] = queue[next];
    for (const auto& [u, v] : {std::pair{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
      if (u < 0 || v < 0 || u == texels.width() || v == texels.height() || is_set.at(u, v) != 0)
        continue;
      is_set.at(u, v) = 1;
      texels.at(u, v) = texels.at(x, y);
      queue.emplace_back(u, v);
    }
  }
}

void copy_painted_charts(const HeadCharts& layout, const Plane<Texel>& paint,
                         Plane<Texel>& texels) {
  for (const auto& [box, move] : layout.painted) {
    for (int y = box.top; y < box.bottom(); ++y) {
      for (int x = box.left; x < box.right(); ++x) {
        const Vec2 centre = Eigen::Vector2i(x, y).cast<float>().array() + 0.5F;
        texels.at(x, y) =
            texel_from(painted_at(paint, layout.old_texels_per_new * (centre - move)));
      }
    }
  }
}

/// The colour of the scan's irises, if its eyes are open.
std::optional<Vec3> iris_colour(const Model& scan, const SurfaceSearch& surface,
                                const std::vector<Vec3>& fitted) {
  constexpr float kNarrowestOpenEye = 0.35F;
  Eigen::Vector4f sum = Eigen::Vector4f::Zero();
  for (const Side side : kSides) {
    if (eye_opening(fitted, side) < kNarrowestOpenEye) continue;
    const Vec3 middle =
        (fitted[kUpperLid[side][kLidMiddle]] + fitted[kLowerLid[side][kLidMiddle]]) / 2;
    for (const float across : {-0.35F, -0.25F, 0.25F, 0.35F}) {
      if (const auto seen =
              scanned_at(scan, surface, middle + Vec3(across, -0.05F, 0), Vec3::UnitZ()))
        sum += seen->homogeneous();
    }
  }
  return sum[3] > 0 ? std::optional<Vec3>(sum.hnormalized()) : std::nullopt;
}

/// Gives eyes and teeth the scan's light, and the irises its colour.
void match_inner_parts(const Head& head, float gain, const std::optional<Vec3>& iris,
                       Plane<Texel>& texels) {
  constexpr float kPaintedIrisLuma = 95;  // above black, roughly
  for_each_texel(head, {0, 0, texels.width(), texels.height()},
                 [&](int x, int y, const Triangle& corners, const Vec3& shares) {
                   const Part part = head.parts[corners[0]];
                   if (!is_inner(part)) return;
                   const Vec3 black(kBlack.y, kBlack.cb, kBlack.cr);
                   const Colour painted = colour_of(texels.at(x, y));
                   Vec3 colour = gain * (Vec3(painted.y, painted.cb, painted.cr) - black);
                   const float light = (painted.y - kBlack.y) / kPaintedIrisLuma;
                   if (iris && part <= Part::right_eye) {
                     const Vec3& pupil = head.at(part == Part::left_eye ? feature("left_pupil")
                                                                        : feature("right_pupil"));
                     const float radius =
                         (blend_corners(head.vertices, corners, shares) - pupil).head<2>().norm();
                     // The white and the catch-light are brighter than any iris.
                     colour += ease(1.3F * kIrisRadius, 1.1F * kIrisRadius, radius) *
                               ease(2.2F, 1.6F, light) * (light * (*iris - black) - colour);
                   }
                   texels.at(x, y) = texel_from((black + colour).homogeneous().eval()) |
                                     (texels.at(x, y) & 0xFF000000U);
                 });
}

bool has_colours(const Model& scan, const SurfaceSearch& surface, const Vec3& face) {
  const auto hit = surface.nearest(face, Vec3::Zero(), 10);
  return hit &&
         (!scan.colours.empty() || (!scan.uv.empty() && material_of(scan, hit->triangle).picture));
}

}  // namespace

void transfer_texture(const Model& scan, const SurfaceSearch& surface, std::vector<Vec3> fitted,
                      Head& head) {
  if (!has_colours(scan, surface, head.at(feature("nose_tip")))) return;
  const HeadCharts layout = lay_out_charts(head, fitted, kTexelsPerCm);
  for (std::size_t copy = fitted.size(); copy < layout.originals.size(); ++copy)
    fitted.push_back(Vec3(fitted[layout.originals[copy]]));
  const std::vector<Triangle> outer = outer_triangles(head);
  const std::vector<Vec3> normals = smooth_normals(head, fitted, outer);
  const Plane<Texel>& paint = head.texture.level(0);

  std::vector<std::optional<Vec3>> tints(fitted.size());
  Eigen::Vector4f sum = Eigen::Vector4f::Zero();
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (normals[vertex].isZero()) continue;
    const auto seen = scanned_at(scan, surface, fitted[vertex], normals[vertex]);
    if (!seen) continue;
    const Vec3 tint = *seen - painted_at(paint, layout.old_uv[vertex]).head<3>();
    tints[vertex] = tint;
    if (head.parts[vertex] == Part::skin) sum += tint.homogeneous();
  }
  const Vec3 usual = sum.head<3>() / std::max(sum[3], 1.0F);
  const Filling filling = filling_of(head, outer, fitted, tints, usual);

  Plane<Texel> texels(layout.width, layout.height);
  Plane<std::uint8_t> is_set(layout.width, layout.height);
  const auto draw = [&](int x, int y, const Triangle& corners, const Vec3& shares) {
    const Vec3 normal = blend_corners(normals, corners, shares).normalized();
    if (normal.isZero()) return;
    Eigen::Vector4f colour = painted_at(paint, blend_corners(layout.old_uv, corners, shares));
    colour.head<3>() += blend_corners(filling.tints, corners, shares);
    const float trust = ease(0, 1, blend_corners(filling.trust, corners, shares));
    const Vec3 place = blend_corners(fitted, corners, shares);
    if (const auto seen = trust > 0 ? scanned_at(scan, surface, place, normal) : std::nullopt)
      colour.head<3>() += trust * (*seen - colour.head<3>());
    texels.at(x, y) = texel_from(colour);
    is_set.at(x, y) = 1;
  };
  // A sliver of a chart may cover no texel's centre.
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Eigen::Vector2i texel = head.uv[vertex].cast<int>();
    draw(texel.x(), texel.y(), {vertex, vertex, vertex}, Vec3::UnitX());
  }
  for_each_texel(head, {0, 0, layout.width, layout.height}, draw);
  fill_gutters(texels, is_set);
  copy_painted_charts(layout, paint, texels);
  constexpr float kDarkeningPerLuma = 0.004F;
  match_inner_parts(head, std::clamp(1 + kDarkeningPerLuma * usual.x(), 0.65F, 1.0F),
                    iris_colour(scan, surface, fitted), texels);
  head.texture = Texture(std::move(texels), 1);
}

}  // namespace snhc
