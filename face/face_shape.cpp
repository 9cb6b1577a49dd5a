#include "face/face_shape.h"

#include "face/canonical_face.h"

namespace snhc {
namespace {

template <typename Line>
bool lies_between(const Triangle& triangle, const Line& upper, const Line& lower) {
  return std::all_of(triangle.begin(), triangle.end(), [&](int vertex) {
    return std::count(upper.begin(), upper.end(), vertex) +
               std::count(lower.begin(), lower.end(), vertex) >
           0;
  });
}

float cross(const Vec2& a, const Vec2& b) { return a.x() * b.y() - a.y() * b.x(); }

}  // namespace

const FaceShape& canonical_shape() {
  static const FaceShape shape = [] {
    FaceShape vertices;
    for (const auto& [x, y, z] : canonical_face().vertices) vertices.emplace_back(x, y, z);
    return vertices;
  }();
  return shape;
}

const std::vector<Triangle>& skin_triangles() {
  static const std::vector<Triangle> triangles = [] {
    std::vector<Triangle> skin = canonical_face().triangles;
    std::erase_if(skin, [](const Triangle& triangle) {
      return lies_between(triangle, kInnerUpperLip, kInnerLowerLip) ||
             lies_between(triangle, kUpperLid[kLeft], kLowerLid[kLeft]) ||
             lies_between(triangle, kUpperLid[kRight], kLowerLid[kRight]);
    });
    return skin;
  }();
  return triangles;
}

float front_depth(const FaceShape& shape, const Vec2& place) {
  for (const auto& [a, b, c] : canonical_face().triangles) {
    const Vec2 to_a = shape[a].head<2>() - place;
    const Vec2 to_b = shape[b].head<2>() - place;
    const Vec2 to_c = shape[c].head<2>() - place;
    const Vec3 weights(cross(to_b, to_c), cross(to_c, to_a), cross(to_a, to_b));
    if (weights.minCoeff() >= 0 && weights.sum() > 1e-6F) {
      return weights.dot(Vec3(shape[a].z(), shape[b].z(), shape[c].z())) / weights.sum();
    }
  }
  return std::min_element(shape.begin(), shape.end(),
                          [&](const Vec3& a, const Vec3& b) {
                            return (a.head<2>() - place).squaredNorm() <
                                   (b.head<2>() - place).squaredNorm();
                          })
      ->z();
}

}  // namespace snhc
