// Springs and volumes are measured along their directions at rest. Their energy is then convex:
// the skin cannot buckle or turn inside out and stay so, and it finds its way back to neutral.

#include "face/tissue.h"

namespace snhc {
namespace {

/// A damper beside each spring, as steps of its stiffness, and the speed that drag takes in a step.
constexpr float kDamper = 0.2F;
constexpr float kDrag = 0.28F;
constexpr float kStillSpeed = 2e-5F;  ///< centimetres a step

}  // namespace

void Tissue::reset() {
  for (auto* vectors : {&shifts_, &velocities_, &ahead_, &forces_}) {
    vectors->assign(rest_.size(), Vec4::Zero());
  }
  contract({});
  quiet_steps_ = kQuietSteps;
}

void Tissue::step(const Contractions& contractions) {
  if (contractions != contractions_) contract(contractions);
  if (is_still()) return;
  add_spring_forces();
  add_volume_forces();
  add_root_forces();
  if (lip_contact_) add_lip_forces();
  quiet_steps_ = move_nodes() < kStillSpeed * kStillSpeed ? quiet_steps_ + 1 : 0;
  if (!is_still()) return;
  std::ranges::fill(velocities_, Vec4::Zero());
  if (contractions_ == Contractions{}) reset();
}

void Tissue::contract(const Contractions& contractions) {
  contractions_ = contractions;
  quiet_steps_ = 0;
  const Jaw jaw(shape_, contractions);
  const std::vector<float>& shares = canonical_jaw_shares();
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    roots_[vertex].bone_shift = shares[vertex] * jaw.shift_of(shape_[vertex]);
    roots_[vertex].pull.setZero();
  }
  for (int actuator = kFirstMuscle; actuator < kActuatorCount; ++actuator) {
    for (const auto& [vertex, pull] : pulls_[actuator]) {
      roots_[vertex].pull += contractions[actuator] * pull;
    }
  }
}

void Tissue::add_spring_forces() {
  const Vec4* const ahead = ahead_.data();
  Vec4* const forces = forces_.data();
  for (const Spring& spring : springs_) {
    const Vec4 change = ahead[spring.to] - ahead[spring.from];
    const float stretch = change.dot(spring.axis);
    const float excess = stretch - std::min(spring.slack, std::max(-spring.slack, stretch));
    const Vec4 force =
        spring.stiffness *
        ((stretch + material::kStiffening * excess) * spring.axis + material::kShear * change);
    forces[spring.from] += force;
    forces[spring.to] -= force;
  }
}

void Tissue::add_volume_forces() {
  for (const auto& [growth, nodes] : prisms_) {
    Vec4 swelling = Vec4::Zero();
    for (int corner = 0; corner < 6; ++corner) {
      swelling += growth[corner].cwiseProduct(ahead_[nodes[corner]]);
    }
    const float pressure = -material::kBulk * swelling.sum();
    for (int corner = 0; corner < 6; ++corner) forces_[nodes[corner]] += pressure * growth[corner];
  }
}

/// Muscles pull against ligaments. Adhesion acts only along the bone's normal, so the skin slides.
void Tissue::add_root_forces() {
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const Root& root = roots_[vertex];
    if (root.pinned) continue;
    const int node = node_of(vertex, kHypodermis);
    const Vec3 slide = ahead_[node].head<3>() - root.bone_shift;
    const Skull::Height height = skull_.height_of(rest_[node] + slide);
    forces_[node].head<3>() += root.ligament * (root.pull - slide) -
                               root.adhesion * (height.above - root.rest_height) * height.slope;
  }
}

void Tissue::add_lip_forces() {
  constexpr float kPress = 0.08F;  // a seal aims this far past touching, to close against a load
  for (std::size_t place = 1; place + 1 < kInnerUpperLip.size(); ++place) {
    const float rest_gap =
        std::max(0.0F, shape_[kInnerUpperLip[place]].y() - shape_[kInnerLowerLip[place]].y());
    for (int layer = 0; layer < kLayerCount; ++layer) {
      const int upper = node_of(kInnerUpperLip[place], layer);
      const int lower = node_of(kInnerLowerLip[place], layer);
      const float gap = rest_gap + ahead_[upper].y() - ahead_[lower].y();
      const float closing = contractions_[kLipSeal] * (std::max(gap, 0.0F) + kPress);
      const float force = material::kLipContact * (closing + std::min(gap, 0.0F));
      forces_[upper].y() -= force;
      forces_[lower].y() += force;
    }
  }
}

float Tissue::move_nodes() {
  float longest = 0;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const Root& root = roots_[vertex];
    for (int node = node_of(vertex, 0); node < node_of(vertex + 1, 0); ++node) {
      if (root.pinned) {
        velocities_[node].head<3>() = root.bone_shift - shifts_[node].head<3>();
      } else {
        velocities_[node] = (1 - kDrag) * velocities_[node] + forces_[node] / masses_[node];
      }
      shifts_[node] += velocities_[node];
    }
    if (!root.pinned) keep_out_of_bone(vertex);
    for (int node = node_of(vertex, 0); node < node_of(vertex + 1, 0); ++node) {
      ahead_[node] = shifts_[node] + kDamper * velocities_[node];
      forces_[node].setZero();
      longest = std::max(longest, velocities_[node].squaredNorm());
    }
  }
  return longest;
}

/// Puts a node that entered the bone back on it, which also takes its inward speed.
void Tissue::keep_out_of_bone(int vertex) {
  const int node = node_of(vertex, kHypodermis);
  const Skull::Height height =
      skull_.height_of(position(vertex, kHypodermis) - roots_[vertex].bone_shift);
  const float depth = roots_[vertex].floor - height.above;
  if (depth <= 0) return;
  const Vec3 way_out = depth / height.slope.squaredNorm() * height.slope;
  shifts_[node].head<3>() += way_out;
  velocities_[node].head<3>() += way_out;
}

float Tissue::height_over_bone(int vertex, SkinLayer layer) const {
  return skull_.height_of(position(vertex, layer) - roots_[vertex].bone_shift).above;
}

float Tissue::kinetic_energy() const {
  float energy = 0;
  for (std::size_t node = 0; node < masses_.size(); ++node) {
    energy += masses_[node] * velocities_[node].squaredNorm() / 2;
  }
  return energy;
}

}  // namespace snhc
