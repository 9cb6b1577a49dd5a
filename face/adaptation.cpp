#include "face/adaptation.h"

#include <Eigen/SVD>

#include "codec/error.h"
#include "face/adapted_parts.h"
#include "face/feature_mesh.h"
#include "face/rbf.h"
#include "face/scan_fit.h"
#include "face/scan_texture.h"

namespace snhc {
namespace {

/// Points inside the head say nothing about its surface, and their parts are placed rigidly.
std::vector<ScanPoint> usable_points(const Head& head, std::span<const ScanPoint> points) {
  const std::vector<Vec3> normals = smooth_normals(head, head.vertices, outer_triangles(head));
  std::vector<ScanPoint> usable;
  for (const ScanPoint& point : points) {
    if (point.vertex < 0 || point.vertex >= head.vertex_count() || !point.place.allFinite())
      throw DataError("a feature point is not on the head, or not finite");
    if (!normals[point.vertex].isZero()) usable.push_back(point);
  }
  if (usable.size() < 4)
    throw DataError("has " + std::to_string(usable.size()) +
                    " feature points on the skin, and 4 are needed");
  return usable;
}

/// The rotation, scale and move that bring the points nearest to the head's.
Eigen::Affine3f calibration(const Head& head, std::span<const ScanPoint> points) {
  Eigen::Vector3d scan_middle = Eigen::Vector3d::Zero();
  Eigen::Vector3d head_middle = Eigen::Vector3d::Zero();
  for (const auto& [vertex, place] : points) {
    scan_middle += place.cast<double>() / static_cast<double>(points.size());
    head_middle += head.vertices[vertex].cast<double>() / static_cast<double>(points.size());
  }
  Eigen::Matrix3d products = Eigen::Matrix3d::Zero();
  double spread = 0;
  for (const auto& [vertex, place] : points) {
    const Eigen::Vector3d from = place.cast<double>() - scan_middle;
    products += (head.vertices[vertex].cast<double>() - head_middle) * from.transpose();
    spread += from.squaredNorm();
  }
  const Eigen::JacobiSVD<Eigen::Matrix3d> parts(products,
                                                Eigen::ComputeFullU | Eigen::ComputeFullV);
  if (parts.singularValues()[1] <= 1e-3 * parts.singularValues()[0])
    throw DataError("has its feature points in a line, which leaves its direction open");
  const Eigen::Vector3d signs(1, 1, (parts.matrixU() * parts.matrixV()).determinant());
  Eigen::Affine3d to_head = Eigen::Affine3d::Identity();
  to_head.linear() = parts.singularValues().dot(signs) / spread * parts.matrixU() *
                     signs.asDiagonal() * parts.matrixV().transpose();
  to_head.translation() = head_middle - to_head.linear() * scan_middle;
  return to_head.cast<float>();
}

/// Files wind their triangles either way. Also checks that the points are on the scan at all.
void face_outwards(const Head& head, std::span<const ScanPoint> points, SurfaceSearch& scan) {
  const std::vector<Vec3> normals = smooth_normals(head, head.vertices, outer_triangles(head));
  float agreement = 0;
  std::size_t near = 0;
  for (const auto& [vertex, place] : points) {
    const auto hit = scan.nearest(place, Vec3::Zero(), 1);
    if (!hit) continue;
    agreement += scan.normal_of(hit->triangle).normalized().dot(normals[vertex]);
    ++near;
  }
  if (3 * near < points.size()) throw DataError("has no surface at most of its feature points");
  if (agreement < 0) scan.turn_inside_out();
}

/// The canonical vertices, as far as the points tell.
FaceShape seen_shape(const Head& head, std::span<const ScanPoint> points) {
  std::vector<PointPair> pairs;
  for (const auto& [vertex, place] : points) {
    if (std::ranges::count(head.feature_vertices, vertex) > 0)
      pairs.push_back({head.vertices[vertex], place});
  }
  const BiharmonicWarp warp(pairs, 0.05F);
  FaceShape shape;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
    shape.push_back(warp(head.vertices[vertex]));
  for (const auto& [vertex, place] : points) {
    if (vertex < kFaceVertexCount) shape[vertex] = place;
  }
  return shape;
}

/// A scan that has the top of the head brings its own hair, or has none.
void shave_if_scanned(const SurfaceSearch& scan, Head& head) {
  const int top = head.vertex_of(feature("hair_top"));
  const std::vector<int> pieces = pieces_of(head);
  const Vec3 crown = head.at(feature("skull_top"));
  if (pieces[top] == pieces[0] || !scan.nearest(crown, Vec3::UnitY(), 2)) return;
  const auto is_hair = [&](const Triangle& corners) { return pieces[corners[0]] == pieces[top]; };
  head.sheer_triangles -= static_cast<int>(
      std::count_if(head.triangles.end() - head.sheer_triangles, head.triangles.end(), is_hair));
  std::erase_if(head.triangles, is_hair);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (pieces[vertex] == pieces[top]) head.parts[vertex] = Part::marker;
  }
  head.vertices[top] = crown;
}

/// Rays from the front, 2 mm apart within the face's outline, give the places to measure from.
double face_distance(const Head& head, const SurfaceSearch& scan) {
  constexpr float kPitch = 0.2F;
  constexpr float kFront = 14;
  const SurfaceSearch whole(head.vertices,
                            {head.triangles.begin(), head.triangles.end() - head.sheer_triangles});
  const SurfaceSearch face(head.vertices, skin_triangles());
  double sum = 0;
  int count = 0;
  for (int row = -60; row <= 60; ++row) {
    for (int column = -50; column <= 50; ++column) {
      const Vec3 eye(kPitch * static_cast<float>(column), kPitch * static_cast<float>(row), kFront);
      const auto expected = face.along(eye, Vec3::UnitZ(), 2 * kFront);
      if (!expected) continue;
      // What lies further behind than this is seen through a hole.
      const auto seen = scan.along(eye, Vec3::UnitZ(), expected->distance + 2);
      const auto hit = seen ? whole.nearest(seen->place, Vec3::Zero(), 2 * kFront) : std::nullopt;
      if (!hit) continue;
      sum += hit->distance;
      ++count;
    }
  }
  const float height = head.at(feature("skull_top")).y() - head.at(feature("chin_bottom")).y();
  return sum / std::max(count, 1) / height;
}

}  // namespace

void move_model(const Eigen::Affine3f& move, Model& model) {
  const auto turn_shifts = [&](std::vector<VertexShift>& shifts) {
    for (VertexShift& one : shifts) one.shift = move.linear() * one.shift;
  };
  for (Vec3& vertex : model.vertices) vertex = move * vertex;
  for (std::optional<Vec3>& point : model.feature_points) {
    if (point) point = move * *point;
  }
  for (MorphTarget& target : model.targets) turn_shifts(target.shifts);
  if (!model.tables) return;
  for (std::vector<VertexShift>& shifts : model.tables->shifts) turn_shifts(shifts);
  for (Morph& morph : model.tables->morphs) turn_shifts(morph.shifts);
  for (Turn& turn : model.tables->turns) {
    turn.centre = move * turn.centre;
    turn.axis = move.linear() * turn.axis / move.linear().col(0).norm();
  }
}

std::vector<ScanPoint> scan_points_of(const Head& head, const Model& model) {
  std::vector<ScanPoint> points;
  for (int index = 0; index < kFeaturePointCount; ++index) {
    if (const std::optional<Vec3>& place = model.feature_points[index])
      points.push_back({head.feature_vertices[index], *place});
  }
  return points;
}

Adaptation adapt_head(Head head, const Model& scan, std::span<const ScanPoint> points,
                      bool takes_texture) {
  std::vector<ScanPoint> calibrated = usable_points(head, points);
  const Eigen::Affine3f to_head = calibration(head, calibrated);
  for (ScanPoint& point : calibrated) {
    constexpr float kFurthestPoint = 15;
    point.place = to_head * point.place;
    if (!((point.place - head.vertices[point.vertex]).norm() < kFurthestPoint))
      throw DataError("has feature points that do not lie as a head's do");
  }
  std::vector<Vec3> vertices = scan.vertices;
  for (Vec3& vertex : vertices) vertex = to_head * vertex;
  SurfaceSearch surface(std::move(vertices), scan.triangles);
  face_outwards(head, calibrated, surface);

  const FapAmounts expression = expression_of(head, seen_shape(head, calibrated));
  std::vector<Vec3> posed = head.vertices;
  head.rig.deform(expression, posed);
  ScanFit fit = fit_scan(head, std::move(posed), surface, calibrated);
  settle_head(head, fit.vertices, expression);
  shave_if_scanned(surface, head);
  const double distance = face_distance(head, surface);
  if (takes_texture) transfer_texture(scan, surface, std::move(fit.vertices), head);
  return {std::move(head), to_head, std::move(fit.steps), fit.best_step, fit.markers, distance};
}

}  // namespace snhc
