// Adapts the built-in head to a definition's points, or to its calibration mesh.

#include <string>

#include "codec/error.h"
#include "face/adaptation.h"
#include "face/adapted_parts.h"
#include "face/builtin_head.h"
#include "face/point_definition.h"
#include "face/point_texture.h"
#include "face/rbf.h"

namespace snhc {
namespace {

/// Closed lips have two points at one place, which an exact warp could not part.
constexpr float kSmoothing = 0.005F;
/// From where the built-in head has the same point.
constexpr float kFarthestPoint = 10;
constexpr int kSpine = feature_index(feature("spine_top"));

/// The given points that shape the head's surface.
std::vector<ScanPoint> outer_points(const PointDefinition& definition, const Head& head) {
  std::vector<ScanPoint> points;
  for (int index = 0; index < kFeaturePointCount; ++index) {
    const std::optional<DefinedPoint>& point = definition.points[index];
    if (!point) continue;
    const int vertex = head.feature_vertices[index];
    if (!((point->place - head.vertices[vertex]).norm() < kFarthestPoint)) {
      throw DataError("the feature point " + std::string(kFeaturePoints[index].name) +
                      " is far from where a head has it");
    }
    if (!is_inner(head.parts[vertex]) && index != kSpine) points.push_back({vertex, point->place});
  }
  if (points.size() < 4) throw DataError("a face definition needs 4 feature points on the skin");
  return points;
}

std::vector<Vec3> warped(std::vector<Vec3> vertices, std::span<const ScanPoint> points) {
  std::vector<PointPair> pairs;
  for (const auto& [vertex, place] : points) pairs.push_back({vertices[vertex], place});
  const BiharmonicWarp warp(pairs, kSmoothing);
  for (Vec3& vertex : vertices) vertex = warp(vertex);
  return vertices;
}

/// Shut eyes and an open mouth are an expression, and must not be pressed into the shape.
void fit_to_points(std::span<const ScanPoint> points, Head& head) {
  const FapAmounts expression = expression_of(head, warped(head.vertices, points));
  std::vector<Vec3> posed = head.vertices;
  head.rig.deform(expression, posed);
  settle_head(head, warped(std::move(posed), points), expression);
}

/// Returns what takes the definition's axes to the head's.
Eigen::Affine3f fit_to_mesh(const PointDefinition& definition, std::span<const ScanPoint> points,
                            Head& head) {
  Model mesh;
  mesh.vertices = definition.vertices;
  mesh.triangles = definition.triangles;
  try {
    Adaptation adapted = adapt_head(std::move(head), mesh, points, false);
    head = std::move(adapted.head);
    return adapted.to_head;
  } catch (const DataError& error) {
    throw DataError(std::string("the calibration mesh ") + error.what());
  }
}

/// Teeth and tongue go, each as a whole, to the mean of their given points.
void place_inside(const PointDefinition& definition, const Eigen::Affine3f& to_head, Head& head) {
  for (const Part part : {Part::upper_teeth, Part::lower_teeth, Part::tongue}) {
    Vec3 sum = Vec3::Zero();
    float count = 0;
    for (int index = 0; const std::optional<DefinedPoint>& point : definition.points) {
      const int vertex = head.feature_vertices[index++];
      if (!point || head.parts[vertex] != part) continue;
      sum += to_head * point->place - head.vertices[vertex];
      ++count;
    }
    for (int vertex = 0; count > 0 && vertex < head.vertex_count(); ++vertex) {
      if (head.parts[vertex] == part) head.vertices[vertex] += sum / count;
    }
  }
  if (const std::optional<DefinedPoint>& spine = definition.points[kSpine])
    head.vertices[head.feature_vertices[kSpine]] = to_head * spine->place;
}

}  // namespace

Head head_of_points(const PointDefinition& definition) {
  Head head = builtin_head();
  const Vec3 spine = head.at(feature("spine_top"));
  const std::vector<ScanPoint> points = outer_points(definition, head);
  Eigen::Affine3f to_head = Eigen::Affine3f::Identity();
  if (definition.triangles.empty()) {
    fit_to_points(points, head);
  } else {
    to_head = fit_to_mesh(definition, points, head);
  }
  place_inside(definition, to_head, head);
  head.place += head.at(feature("spine_top")) - spine;
  if (!std::ranges::all_of(head.vertices, [](const Vec3& vertex) { return vertex.allFinite(); }))
    throw DataError("the feature points do not lie as a face's do");
  if (definition.texture) lay_point_texture(definition, *definition.texture, head);
  return head;
}

}  // namespace snhc
