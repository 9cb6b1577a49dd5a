#include "face/skin_binding.h"

#include <Eigen/Geometry>
#include <limits>

#include "face/canonical_face.h"
#include "face/least_squares.h"
#include "face/muscle_mapping.h"
#include "face/neutral_face.h"

namespace snhc {
namespace {

bool is_skin(Part part) { return part == Part::skin || part == Part::surround; }

struct Goal {
  int vertex;
  Vec3 shift;
  double weight;
};

/// Spreads the goals' shifts over the face as over a membrane.
void warp(const std::vector<Goal>& goals, FaceShape& shape) {
  std::vector<Blend> blends;
  PointRows targets(std::ssize(goals), 3);
  for (const auto& [vertex, shift, weight] : goals) {
    targets.row(std::ssize(blends)) = weight * shift.cast<double>();
    blends.push_back({{vertex, weight}});
  }
  for (const auto& triangle : canonical_face().triangles) {
    for (int corner = 0; corner < 3; ++corner) {
      const int a = triangle[corner];
      const int b = triangle[(corner + 1) % 3];
      const double stiffness = 1 / (canonical_shape()[a] - canonical_shape()[b]).norm();
      blends.push_back({{a, stiffness}, {b, -stiffness}});
    }
  }
  const PointRows shifts = solve_blends(blends, targets, kFaceVertexCount);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    shape[vertex] += shifts.row(vertex).cast<float>();
  }
}

std::vector<Goal> feature_goals(const Head& head, const FaceShape& shape) {
  constexpr double kFirm = 100;
  std::vector<Goal> goals;
  for (const FeaturePointSpec& spec : kFeaturePoints) {
    if (spec.landmark == kNoLandmark) continue;
    goals.push_back({spec.landmark, head.at(spec.point) - shape[spec.landmark], kFirm});
  }
  return goals;
}

/// Draws each vertex along its normal to the level of the nearest skin.
void add_surface_goals(const Head& head, const FaceShape& shape, std::vector<Goal>& goals) {
  constexpr float kSearched = 1.5F;
  std::vector<Vec3> normals(kFaceVertexCount, Vec3::Zero());
  for (const auto& [a, b, c] : skin_triangles()) {
    const Vec3 normal = (shape[b] - shape[a]).cross(shape[c] - shape[a]);
    for (const int corner : {a, b, c}) normals[corner] += normal;
  }
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    Vec3 nearest(kSearched, 0, 0);
    for (int other = 0; other < head.vertex_count(); ++other) {
      const Vec3 offset = head.vertices[other] - shape[vertex];
      if (offset.squaredNorm() < nearest.squaredNorm() && is_skin(head.parts[other]))
        nearest = offset;
    }
    const Vec3 normal = normals[vertex].normalized();
    if (nearest.x() < kSearched) goals.push_back({vertex, nearest.dot(normal) * normal, 2});
  }
}

/// The corners' weights at the point of a triangle that is nearest to the origin.
Vec3 nearest_weights(const std::array<Vec3, 3>& corners) {
  const auto& [a, b, c] = corners;
  const Vec3 normal = (b - a).cross(c - a);
  const Vec3 areas(b.cross(c).dot(normal), c.cross(a).dot(normal), a.cross(b).dot(normal));
  if (areas.minCoeff() > 0) return areas / areas.sum();
  Vec3 weights = Vec3::UnitX();
  float least = std::numeric_limits<float>::max();
  for (int from = 0; from < 3; ++from) {
    const int to = (from + 1) % 3;
    const Vec3 edge = corners[to] - corners[from];
    const float t =
        std::clamp(-corners[from].dot(edge) / (edge.squaredNorm() + 1e-12F), 0.0F, 1.0F);
    const float squared = (corners[from] + t * edge).squaredNorm();
    if (squared >= least) continue;
    least = squared;
    weights = (1 - t) * Vec3::Unit(from) + t * Vec3::Unit(to);
  }
  return weights;
}

/// Skin follows the tissue wholly up to the first distance, and not at all from the second.
constexpr float kNear = 0.8F;
constexpr float kFar = 2.5F;

struct Foot {
  Triangle corners{};
  Vec3 weights = Vec3::Zero();
  float distance = kFar;
};

/// Finds the place on the face that a vertex follows.
class FootFinder {
 public:
  explicit FootFinder(const FaceShape& shape) : shape_(shape) {
    for (const auto& [a, b, c] : skin_triangles()) {
      boxes_.push_back(Eigen::AlignedBox3f(shape[a]).extend(shape[b]).extend(shape[c]));
      whole_.extend(boxes_.back());
    }
  }

  /// Closed lips are at one place, so the share of the jaw's motion counts as a fourth coordinate.
  [[nodiscard]] Foot find(const Vec3& point, float jaw_share) const {
    constexpr float kCentimetresPerShare = 1;
    const std::vector<float>& shares = canonical_jaw_shares();
    Foot foot;
    float least = kFar * kFar;
    if (whole_.squaredExteriorDistance(point) >= least) return foot;
    for (std::size_t index = 0; index < boxes_.size(); ++index) {
      const Eigen::AlignedBox3f& box = boxes_[index];
      if ((point.cwiseMax(box.min()).cwiseMin(box.max()) - point).squaredNorm() >= least) continue;
      const auto& [a, b, c] = skin_triangles()[index];
      const std::array<Vec3, 3> corners{shape_[a] - point, shape_[b] - point, shape_[c] - point};
      const Vec3 weights = nearest_weights(corners);
      const Vec3 offset =
          weights[0] * corners[0] + weights[1] * corners[1] + weights[2] * corners[2];
      const float apart =
          kCentimetresPerShare * (weights.dot(Vec3(shares[a], shares[b], shares[c])) - jaw_share);
      const float squared = offset.squaredNorm() + apart * apart;
      if (squared >= least) continue;
      least = squared;
      foot = {{a, b, c}, weights, offset.norm()};
    }
    return foot;
  }

 private:
  const FaceShape& shape_;
  std::vector<Eigen::AlignedBox3f> boxes_;
  Eigen::AlignedBox3f whole_;
};

/// Tells a beard, which the rig moves with the face, from a fringe or spectacles, which it does
/// not.
std::vector<bool> moved_with_face(const Head& head) {
  std::vector<bool> moved(head.vertices.size());
  for (const float sign : {1.0F, -1.0F}) {
    FapAmounts faps{};
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      // Unequal, so that the two sides do not cancel.
      if (is_muscular(number)) faps[number] = sign * (0.3F + share_of(number, kFapCount));
    }
    std::vector<Vec3> vertices = head.vertices;
    head.rig.deform(faps, vertices);
    for (std::size_t vertex = 0; vertex < moved.size(); ++vertex) {
      if (vertices[vertex] != head.vertices[vertex]) moved[vertex] = true;
    }
  }
  return moved;
}

}  // namespace

FaceShape face_shape_of(const Head& head) {
  if (head.is_canonical) return {head.vertices.begin(), head.vertices.begin() + kFaceVertexCount};
  FaceShape shape = neutralise(canonical_shape(), head.fapus.irisd).shape;
  warp(feature_goals(head, shape), shape);
  std::vector<Goal> goals = feature_goals(head, shape);
  add_surface_goals(head, shape, goals);
  warp(goals, shape);
  return shape;
}

SkinBinding::SkinBinding(const Head& head, const FaceShape& shape) {
  const std::vector<float> shares = jaw_shares(head.rig, head.vertices);
  const std::vector<bool> moved = moved_with_face(head);
  const FootFinder finder(shape);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Part part = head.parts[vertex];
    if (part == Part::lower_teeth || part == Part::tongue) {
      ties_.push_back({vertex, {}, Vec3::Zero(), 1});
    } else if (part == Part::skin || part == Part::cavity ||
               (part == Part::surround && moved[vertex])) {
      const Foot foot = finder.find(head.vertices[vertex], shares[vertex]);
      const float follows = ease(kFar, kNear, foot.distance);
      if (follows == 0 && shares[vertex] == 0) continue;
      ties_.push_back(
          {vertex, foot.corners, follows * foot.weights, (1 - follows) * shares[vertex]});
    }
  }
}

void SkinBinding::move(const Tissue& tissue, std::vector<Vec3>& vertices) const {
  const Jaw jaw(tissue.shape(), tissue.contractions());
  for (const Tie& tie : ties_) {
    Vec3& vertex = vertices[tie.vertex];
    if (tie.jaw > 0) vertex += tie.jaw * jaw.shift_of(vertex);
    for (int corner = 0; corner < 3; ++corner) {
      vertex += tie.weights[corner] * tissue.shift(tie.corners[corner]);
    }
  }
}

}  // namespace snhc
