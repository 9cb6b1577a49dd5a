#include "tracker/face_alignment.h"

#include <Eigen/LU>
#include <Eigen/SVD>
#include <cmath>

#include "face/canonical_face.h"

namespace snhc {
namespace {

/// The landmarks in the camera's axes, with their mean at depth 1.
std::vector<Vec3> lifted(const FaceLandmarks& landmarks, const Camera& camera) {
  float mean_z = 0;
  for (const Vec3& point : landmarks.points) mean_z += point.z() / kLandmarkCount;
  std::vector<Vec3> points;
  points.reserve(kLandmarkCount);
  for (const Vec3& point : landmarks.points) {
    points.push_back(
        camera.unproject(point.head<2>(), 1 + (point.z() - mean_z) / camera.focal.y()));
  }
  return points;
}

}  // namespace

Alignment align_face(const FaceLandmarks& landmarks, const Camera& camera,
                     std::span<const Vec3> shape) {
  const std::vector<float>& weights = canonical_face().pose_weights;
  const std::vector<Vec3> points = lifted(landmarks, camera);
  float total = 0;
  Vec3 point_mean = Vec3::Zero();
  Vec3 shape_mean = Vec3::Zero();
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    total += weights[vertex];
    point_mean += weights[vertex] * points[vertex];
    shape_mean += weights[vertex] * shape[vertex];
  }
  point_mean /= total;
  shape_mean /= total;

  Mat3 covariance = Mat3::Zero();
  float point_spread = 0;
  float shape_spread = 0;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    covariance +=
        weights[vertex] * (points[vertex] - point_mean) * (shape[vertex] - shape_mean).transpose();
    point_spread += weights[vertex] * (points[vertex] - point_mean).squaredNorm();
    shape_spread += weights[vertex] * (shape[vertex] - shape_mean).squaredNorm();
  }
  const Eigen::JacobiSVD<Mat3> svd(covariance, Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Vec3 unmirror(1, 1, (svd.matrixU() * svd.matrixV()).determinant());

  Alignment alignment;
  alignment.rotation = svd.matrixU() * unmirror.asDiagonal() * svd.matrixV().transpose();
  alignment.depth = std::sqrt(shape_spread / std::max(point_spread, 1e-12F));
  alignment.origin = alignment.depth * point_mean - alignment.rotation * shape_mean;
  for (const Vec3& point : points) {
    alignment.seen.emplace_back(alignment.rotation.transpose() *
                                (alignment.depth * point - alignment.origin));
  }
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    alignment.misfit +=
        weights[vertex] / total * (alignment.seen[vertex] - shape[vertex]).squaredNorm();
  }
  return alignment;
}

}  // namespace snhc
