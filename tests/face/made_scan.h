#pragma once

#include <cmath>
#include <random>

#include "face/adaptation.h"
#include "face/builtin_head.h"
#include "face/feature_mesh.h"

namespace snhc::test {

/// The built-in head made into someone else, on other vertices, lying on its back in metres. Its
/// colour says where a place was on that head.
struct MadeScan {
  /// `is_scanned` is asked about places on the built-in head. `noise` is in centimetres.
  template <typename IsScanned>
  MadeScan(IsScanned is_scanned, const FapAmounts& expression, float noise) {
    std::vector<Vec3> posed = head.vertices;
    head.rig.deform(expression, posed);
    std::mt19937 random(1);
    std::uniform_real_distribution<float> jitter(-noise, noise);
    const auto add = [&](const Vec3& place) {
      const Vec3 shake{jitter(random), jitter(random), jitter(random)};
      model.vertices.push_back(warped(place + shake));
      const auto grey = static_cast<std::uint8_t>(grey_at(place));
      model.colours.push_back({grey, grey, grey, 255});
      return static_cast<int>(model.vertices.size()) - 1;
    };
    for (const Vec3& place : posed) add(place);
    for (const auto& [a, b, c] : outer_triangles(head)) {
      const Vec3 middle = (posed[a] + posed[b] + posed[c]) / 3;
      if (!is_scanned(middle)) continue;
      const int centre = add(middle);
      model.triangles.insert(model.triangles.end(),
                             {{a, b, centre}, {b, c, centre}, {c, a, centre}});
    }
    model.source = "made";
    model.materials.push_back({"skin", {255, 255, 255, 255}, nullptr});
    model.parts.push_back({"skin", 0, 0, static_cast<int>(model.vertices.size()), 0,
                           static_cast<int>(model.triangles.size())});
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
      if (is_scanned(posed[vertex])) points.push_back({vertex, warped(posed[vertex])});
    }
  }

  static Vec3 warped(const Vec3& place) {
    const Vec3 other =
        place + Vec3(0.08F * place.x() * std::cos(place.y() / 5), 0.4F * std::sin(place.z() / 4),
                     0.4F * std::cos(0.8F * place.x()) * std::sin(place.y() / 2));
    return Vec3(other.x() + 30, other.z(), -other.y()) / 100;
  }
  static float grey_at(const Vec3& place) { return std::clamp(130 + 8 * place.x(), 0.0F, 255.0F); }

  Head head = builtin_head();
  Model model;
  std::vector<ScanPoint> points;
};

/// Holes in a cheek, the forehead and the crown.
inline bool is_off_holes(const Vec3& place) {
  return (place - Vec3(4.5F, -2, 3.5F)).norm() > 1.5F && (place - Vec3(-2, 6.5F, 5)).norm() > 1 &&
         (place - Vec3(4, 10, -6)).norm() > 2.5F;
}

}  // namespace snhc::test
