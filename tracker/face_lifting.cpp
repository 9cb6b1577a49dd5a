#include "tracker/face_lifting.h"

#include <Eigen/SVD>
#include <cmath>

namespace snhc {
namespace {

float median_of(std::vector<float> values) {
  if (values.empty()) return 0;
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

Eigen::Affine3f fit_weighted(std::span<const Vec3> from, std::span<const Vec3> to,
                             const std::vector<float>& weights) {
  double total = 0;
  Eigen::Vector3d from_mean = Eigen::Vector3d::Zero();
  Eigen::Vector3d to_mean = Eigen::Vector3d::Zero();
  for (std::size_t i = 0; i < from.size(); ++i) {
    total += weights[i];
    from_mean += weights[i] * from[i].cast<double>();
    to_mean += weights[i] * to[i].cast<double>();
  }
  from_mean /= total;
  to_mean /= total;
  Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();
  double from_spread = 0;
  double to_spread = 0;
  for (std::size_t i = 0; i < from.size(); ++i) {
    const Eigen::Vector3d start = from[i].cast<double>() - from_mean;
    const Eigen::Vector3d end = to[i].cast<double>() - to_mean;
    covariance += weights[i] * end * start.transpose();
    from_spread += weights[i] * start.squaredNorm();
    to_spread += weights[i] * end.squaredNorm();
  }
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(covariance,
                                              Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Eigen::Vector3d unmirror(1, 1, (svd.matrixU() * svd.matrixV()).determinant());
  const Eigen::Matrix3d linear = std::sqrt(to_spread / from_spread) * svd.matrixU() *
                                 unmirror.asDiagonal() * svd.matrixV().transpose();
  Eigen::Affine3f fit = Eigen::Affine3f::Identity();
  fit.linear() = linear.cast<float>();
  fit.translation() = (to_mean - linear * from_mean).cast<float>();
  return fit;
}

}  // namespace

Eigen::Affine3f fit_similarity(std::span<const Vec3> from, std::span<const Vec3> to) {
  constexpr int kRounds = 3;
  std::vector<float> weights(from.size(), 1);
  for (int round = 0; round < kRounds; ++round) {
    const Eigen::Affine3f fit = fit_weighted(from, to, weights);
    for (std::size_t i = 0; i < from.size(); ++i) {
      weights[i] = 1 / (1 + (fit * from[i] - to[i]).squaredNorm());
    }
  }
  return fit_weighted(from, to, weights);
}

FaceShape lift_landmarks(const FaceLandmarks& landmarks, const DepthView& view) {
  const auto& points = landmarks.points;
  const float centimetre =
      (points[kOval.front()] - points[kOval[kOvalSize / 2]]).norm() /
      (canonical_shape()[kOval.front()] - canonical_shape()[kOval[kOvalSize / 2]]).norm();
  // How far the surface is in front of where the net has each landmark.
  std::vector<std::optional<float>> leads(kFaceVertexCount);
  std::vector<float> known;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const Vec3& point = points[vertex];
    const auto height = view.height_at(static_cast<int>(point.x()), static_cast<int>(point.y()));
    if (height) leads[vertex] = known.emplace_back(*height + point.z());
  }
  const float usual = median_of(known);
  FaceShape shape;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const Vec3& point = points[vertex];
    std::vector<float> around;
    for (int other = 0; other < kFaceVertexCount; ++other) {
      const float lead = leads[other].value_or(INFINITY);
      if ((points[other] - point).norm() < 3 * centimetre &&
          std::abs(lead - usual) < 3 * centimetre)
        around.push_back(lead);
    }
    const float expected = around.empty() ? usual : median_of(around);
    const bool is_border = std::ranges::count(kOval, vertex) > 0;
    const float lead = leads[vertex].value_or(expected);
    const bool is_believed = std::abs(lead - expected) < (is_border ? 0.5F : 1.0F) * centimetre;
    shape.push_back(
        view.from_pixels({point.x(), point.y(), (is_believed ? lead : expected) - point.z()}));
  }
  return shape;
}

Eigen::Affine3f face_framing(float yaw, float pitch) {
  constexpr float kHalfView = 16;
  return Eigen::Affine3f(Eigen::Scaling(1 / kHalfView)) * Eigen::AngleAxisf(pitch, Vec3::UnitX()) *
         Eigen::AngleAxisf(yaw, Vec3::UnitY());
}

void settle_on_surface(const ModelStudio& studio, ModelFace& face) {
  constexpr int kPixels = 640;
  constexpr float kReach = 1.2F;
  constexpr float kOnSurface = 0.06F;
  const Eigen::Affine3f to_model = face.to_head.cast<double>().inverse().cast<float>();
  const float unit = to_model.linear().col(0).norm();
  std::vector<float> gaps(kFaceVertexCount, kReach);
  FaceShape settled = face.shape;
  for (const Vec2& turn : {Vec2(0, 0), Vec2(1.1F, 0), Vec2(-1.1F, 0), Vec2(0, -0.8F)}) {
    const DepthView view = studio.view(face_framing(turn.x(), turn.y()) * face.to_head, kPixels);
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
      if (gaps[vertex] < kOnSurface) continue;
      const auto surface = view.surface_near(to_model * face.shape[vertex], gaps[vertex] * unit);
      if (!surface) continue;
      settled[vertex] = face.to_head * *surface;
      gaps[vertex] = (settled[vertex] - face.shape[vertex]).norm();
    }
  }
  face.shape = settled;
  face.is_found.clear();
  for (const float gap : gaps) face.is_found.push_back(gap < kReach);
}

}  // namespace snhc
