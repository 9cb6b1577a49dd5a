#include "tracker/model_shape.h"

#include "face/neutral_face.h"
#include "face/spline_surface.h"
#include "tracker/face_lifting.h"

namespace snhc {
namespace {

constexpr int kViewPixels = 768;
/// A surface that is farther from the face's mesh is something else, such as hair or the throat.
constexpr float kSkinReach = 0.3F;
/// Against a sample's 1. Vertices carry the features, and one that is guessed only steadies a gap.
constexpr double kFoundWeight = 4;
constexpr double kGuessedWeight = 0.3;
constexpr double kShapeStiffness = 0.01;
constexpr float kShutEye = 0.5F;

/// Places on the spline, and where they should lie.
class Samples {
 public:
  void add(Blend basis, const Vec3& target, double weight) {
    for (Weighted& term : basis) term.weight *= weight;
    bases_.push_back(std::move(basis));
    targets_.emplace_back(weight * target.cast<double>());
  }

  [[nodiscard]] PointRows controls(const SplineSurface& spline) const {
    PointRows rows(targets_.size(), 3);
    for (Eigen::Index row = 0; row < rows.rows(); ++row) rows.row(row) = targets_[row];
    return spline.fit(bases_, rows, kShapeStiffness);
  }

 private:
  std::vector<Blend> bases_;
  std::vector<Eigen::Vector3d> targets_;
};

void sample_surface(const Model& model, const ModelFace& face, const SplineSurface& spline,
                    Samples& samples) {
  std::vector<Vec3> vertices;
  vertices.reserve(model.vertices.size());
  for (const Vec3& vertex : model.vertices) vertices.emplace_back(face.to_head * vertex);
  const DepthView front(vertices, model.triangles, face_framing(), kViewPixels);
  for (int triangle = 0; const auto& [a, b, c] : spline.mesh().triangles) {
    for (int corner = 0; corner < 3; ++corner) {
      const Vec3 shares = Vec3::Constant(0.45F) - 0.35F * Vec3::Unit(corner);
      const Vec3 flat =
          shares[0] * face.shape[a] + shares[1] * face.shape[b] + shares[2] * face.shape[c];
      const std::optional<Vec3> surface = front.surface_at(flat);
      const bool is_near = surface && (*surface - flat).norm() < kSkinReach;
      samples.add(spline.basis_at({triangle, shares.cast<double>()}), is_near ? *surface : flat,
                  is_near ? 1 : kGuessedWeight);
    }
    ++triangle;
  }
}

Blend basis_at_vertex(const SplineSurface& spline, int vertex) {
  const int triangle = spline.mesh().vertices[vertex].triangles[0];
  const Triangle& corners = spline.mesh().triangles[triangle];
  return spline.basis_at(
      {triangle, Eigen::Vector3d::Unit(std::ranges::find(corners, vertex) - corners.begin())});
}

}  // namespace

FaceShape shape_of_model(const Model& model, const ModelFace& face) {
  const SplineSurface spline(MeshLinks(skin_triangles(), kFaceVertexCount));
  Samples samples;
  std::vector<Blend> vertices;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    samples.add(vertices.emplace_back(basis_at_vertex(spline, vertex)), face.shape[vertex],
                face.is_found[vertex] ? kFoundWeight : kGuessedWeight);
  }
  sample_surface(model, face, spline, samples);
  const PointRows fitted = blended(vertices, samples.controls(spline));
  FaceShape shape(kFaceVertexCount);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
    shape[vertex] = fitted.row(vertex).transpose().cast<float>();

  if (std::min(eye_opening(shape, kLeft), eye_opening(shape, kRight)) < kShutEye)
    return neutralise(shape, 0).shape;
  for (std::size_t place = 0; place < kInnerUpperLip.size(); ++place) {
    Vec3& upper = shape[kInnerUpperLip[place]];
    Vec3& lower = shape[kInnerLowerLip[place]];
    upper = lower = ((upper + lower) / 2).eval();
  }
  return shape;
}

}  // namespace snhc
