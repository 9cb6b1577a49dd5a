// Builds the tissue's nodes, springs and masses. tissue.cpp moves them.

#include <Eigen/Geometry>
#include <set>

#include "face/muscles.h"
#include "face/tissue.h"

namespace snhc {
namespace {

constexpr std::array<float, kLayerCount> kDepths{0, 0.15F, kSkinThickness};
/// The dermis gives most.
constexpr std::array<float, kLayerCount> kLayerStiffness{1, 0.3F, 0.5F};
constexpr float kUprightStiffness = 1;
constexpr float kDiagonalStiffness = 0.35F;

Eigen::Vector4f padded(const Vec3& vector) { return {vector.x(), vector.y(), vector.z(), 0}; }

}  // namespace

Tissue::Tissue(const FaceShape& shape) : shape_(shape), skull_(shape), pulls_(kActuatorCount) {
  for (const Vec3& vertex : shape) {
    for (const float depth : kDepths) rest_.push_back(skull_.beneath(vertex, depth));
  }
  for (int actuator = kFirstMuscle; actuator < kActuatorCount; ++actuator) {
    pulls_[actuator] = muscle_pulls(muscle_of(actuator), shape, skull_);
  }
  add_springs();
  add_prisms();
  add_roots();
  weigh_nodes();
  reset();
}

void Tissue::add_springs() {
  constexpr float kSlackStrain = 0.25F;
  constexpr float kLeastSlack = 0.1F;
  const auto join = [&](int from, int to, float stiffness) {
    const Vec3 span = rest_[to] - rest_[from];
    springs_.push_back({padded(span.normalized()), from, to, stiffness,
                        std::max(kSlackStrain * span.norm(), kLeastSlack)});
  };
  std::set<std::pair<int, int>> edges;
  for (const Triangle& triangle : skin_triangles()) {
    for (int corner = 0; corner < 3; ++corner) {
      edges.insert(std::minmax<int>(triangle[corner], triangle[(corner + 1) % 3]));
    }
  }
  for (int layer = 0; layer < kLayerCount; ++layer) {
    for (const auto& [a, b] : edges) {
      join(node_of(a, layer), node_of(b, layer), kLayerStiffness[layer]);
      if (layer == kEpidermis) continue;
      join(node_of(a, layer), node_of(b, layer - 1), kDiagonalStiffness);
      join(node_of(a, layer - 1), node_of(b, layer), kDiagonalStiffness);
    }
    for (int vertex = 0; layer != kEpidermis && vertex < kFaceVertexCount; ++vertex) {
      join(node_of(vertex, layer - 1), node_of(vertex, layer), kUprightStiffness);
    }
  }
}

void Tissue::add_prisms() {
  for (const Triangle& triangle : skin_triangles()) {
    Prism prism{};
    prism.growth.fill(Vec4::Zero());
    for (int corner = 0; corner < 3; ++corner) {
      prism.nodes[corner] = node_of(triangle[corner], kEpidermis);
      prism.nodes[corner + 3] = node_of(triangle[corner], kHypodermis);
    }
    // Each face shares its area vector among its corners. A triangle repeats its first corner.
    const auto add_face = [&](const std::array<int, 4>& face, int corners) {
      const auto at = [&](int corner) { return rest_[prism.nodes[face[corner]]]; };
      const Vec4 area = padded((at(2) - at(0)).cross(at(3) - at(1)));
      for (int corner = 0; corner < corners; ++corner) {
        prism.growth[face[corner]] += area / static_cast<float>(corners);
      }
    };
    add_face({0, 1, 2, 0}, 3);
    add_face({3, 5, 4, 3}, 3);
    for (int side = 0; side < 3; ++side) {
      add_face({side, side + 3, (side + 1) % 3 + 3, (side + 1) % 3}, 4);
    }
    float squares = 1e-12F;
    for (const Vec4& growth : prism.growth) squares += growth.squaredNorm();
    for (Vec4& growth : prism.growth) growth /= std::sqrt(squares);
    prisms_.push_back(prism);
  }
}

void Tissue::add_roots() {
  constexpr float kAdhesion = 2;
  constexpr float kLipAdhesion = 0.3F;  // lips only lie on the teeth
  constexpr float kGive = 0.06F;        // how far the hypodermis can be pressed in
  roots_.resize(kFaceVertexCount);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const Skull::Height height = skull_.height_of(rest_[node_of(vertex, kHypodermis)]);
    const bool on_lip = (region_of(vertex) & (kUpperLip | kLowerLip)) != 0;
    roots_[vertex].ligament =
        region_of(vertex) == kEyelid ? material::kLidLigament : material::kLigament;
    roots_[vertex].rest_height = height.above;
    roots_[vertex].floor = std::max(0.0F, height.above - kGive);
    roots_[vertex].adhesion = (on_lip ? kLipAdhesion : kAdhesion) / height.slope.squaredNorm();
  }
  // The face's border joins the rest of the head, and the lids' edges lie on the eyeballs.
  for (const int vertex : kOval) roots_[vertex].pinned = true;
  for (const Side side : kSides) {
    for (const int vertex : kUpperLid[side]) roots_[vertex].pinned = true;
    for (const int vertex : kLowerLid[side]) roots_[vertex].pinned = true;
  }
}

/// Each mass is in proportion to a bound on the stiffness that acts on its node. That caps the
/// lattice's highest frequency below what a step can follow, whatever the head's shape.
void Tissue::weigh_nodes() {
  constexpr float kHighestSquaredFrequency =
      2.4F;  // radians a step; the dampers leave room for 2.45
  std::vector<Mat3> bounds(rest_.size(), Mat3::Zero());
  for (const Spring& spring : springs_) {
    const Vec3 axis = spring.axis.head<3>();
    const Mat3 stiffest =
        (1 + material::kStiffening) * axis * axis.transpose() + material::kShear * Mat3::Identity();
    for (const int node : {spring.from, spring.to}) bounds[node] += 2 * spring.stiffness * stiffest;
  }
  for (const Prism& prism : prisms_) {
    for (int corner = 0; corner < 6; ++corner) {
      const Vec3 growth = prism.growth[corner].head<3>();
      bounds[prism.nodes[corner]] += 6 * material::kBulk * growth * growth.transpose();
    }
  }
  for (const LipLine& lip : {kInnerUpperLip, kInnerLowerLip}) {
    for (const int vertex : lip) {
      for (int layer = 0; layer < kLayerCount; ++layer) {
        bounds[node_of(vertex, layer)](1, 1) += 2 * material::kLipContact;
      }
    }
  }
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    // Twice the adhesion, as the bone may be steeper where the node slides to.
    bounds[node_of(vertex, kHypodermis)].diagonal().array() +=
        roots_[vertex].ligament + 2 * roots_[vertex].adhesion;
  }
  for (const Mat3& bound : bounds) {
    // The eighth root of the trace of the eighth power is just above the largest eigenvalue.
    const Mat3 square = bound * bound;
    masses_.push_back(std::pow((square * square).squaredNorm(), 0.125F) / kHighestSquaredFrequency);
  }
}

}  // namespace snhc
