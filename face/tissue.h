#pragma once

#include <array>
#include <vector>

#include "face/contractions.h"
#include "face/skull.h"

namespace snhc {

enum SkinLayer : std::uint8_t { kEpidermis, kDermis, kHypodermis, kLayerCount };

/// Three layers of masses, springs and dampers under the canonical face's vertices, on a skull
/// (docs/heads/muscles.md). Stiffnesses are relative to one another, and time is counted in steps.
class Tissue {
 public:
  static constexpr double kStepSeconds = 0.001;

  explicit Tissue(const FaceShape& shape);

  /// Moves on by one step. It costs nothing if the tissue is still and the contractions the same.
  void step(const Contractions& contractions);
  /// Puts it at rest in the neutral face.
  void reset();
  /// Without contact the lips pass through each other, which shows what a muscle does alone.
  void set_lip_contact(bool contact) { lip_contact_ = contact; }

  [[nodiscard]] bool is_still() const { return quiet_steps_ >= kQuietSteps; }
  [[nodiscard]] const Contractions& contractions() const { return contractions_; }
  [[nodiscard]] Vec3 shift(int vertex, SkinLayer layer = kEpidermis) const {
    return shifts_[node_of(vertex, layer)].head<3>();
  }
  [[nodiscard]] Vec3 position(int vertex, SkinLayer layer) const {
    return rest_[node_of(vertex, layer)] + shift(vertex, layer);
  }
  /// Of a node over the bone, which the jaw may have moved.
  [[nodiscard]] float height_over_bone(int vertex, SkinLayer layer) const;
  [[nodiscard]] float kinetic_energy() const;
  [[nodiscard]] const FaceShape& shape() const { return shape_; }

 private:
  /// The fourth number is 0. It lets one instruction work on a vector.
  using Vec4 = Eigen::Vector4f;
  static constexpr int kQuietSteps = 8;

  struct Spring {
    Vec4 axis;
    int from;
    int to;
    float stiffness;
    float slack;  ///< the change in length past which it stiffens
  };
  /// The skin under a triangle, through all layers.
  struct Prism {
    std::array<Vec4, 6> growth;  ///< the gradient of its volume, of length 1
    std::array<int, 6> nodes;
  };
  /// What ties the hypodermis under a vertex to the bone.
  struct Root {
    Vec3 bone_shift = Vec3::Zero();
    Vec3 pull = Vec3::Zero();  ///< of all muscles
    float rest_height = 0;
    float floor = 0;  ///< the height of what lies on the bone here: teeth, an eyeball or fat
    float ligament = 0;
    float adhesion = 0;
    bool pinned = false;
  };

  static constexpr int node_of(int vertex, int layer) { return vertex * kLayerCount + layer; }

  // In tissue_lattice.cpp.
  void add_springs();
  void add_prisms();
  void add_roots();
  void weigh_nodes();

  void contract(const Contractions& contractions);
  void add_spring_forces();
  void add_volume_forces();
  void add_root_forces();
  void add_lip_forces();
  /// Returns the square of the longest move.
  float move_nodes();
  void keep_out_of_bone(int vertex);

  FaceShape shape_;
  Skull skull_;
  std::vector<Vec3> rest_;
  std::vector<Spring> springs_;
  std::vector<Prism> prisms_;
  std::vector<Root> roots_;
  std::vector<std::vector<VertexShift>> pulls_;  ///< by actuator
  std::vector<float> masses_;
  bool lip_contact_ = true;

  Contractions contractions_{};
  std::vector<Vec4> shifts_;
  std::vector<Vec4> velocities_;
  std::vector<Vec4> ahead_;  ///< shifts plus the dampers' share of the velocities
  std::vector<Vec4> forces_;
  int quiet_steps_ = kQuietSteps;
};

/// The tissue's material, in units of an epidermal spring's stiffness.
namespace material {
constexpr float kShear = 0.2F;       ///< a spring's stiffness across its axis, as a share
constexpr float kStiffening = 0.8F;  ///< what it gains along its axis past the slack, as a share
constexpr float kBulk = 5;
constexpr float kLigament = 0.9F;
constexpr float kLidLigament = 6;
constexpr float kLipContact = 8;
}  // namespace material

}  // namespace snhc
