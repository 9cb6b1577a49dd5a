#include "face/head_animation.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <map>

#include "face/formats/writers.h"
#include "face/posing.h"

namespace snhc {
namespace {

constexpr float kMetre = 0.01F;              ///< in a centimetre
constexpr std::size_t kMostInfluences = 16;  ///< two partial turns on three carriers make 12

constexpr std::array kCarrierNames{"head", "outline", "body"};
constexpr std::array<Anchoring, 3> kCarriers{{{0, 0}, {1, 0}, {0, 1}}};

/// A rigid motion: some of the rig's turns in order, then what carries the vertex. A head's posing
/// is exactly a weighted sum of these, which is what a skin computes.
struct Chain {
  int carrier = 0;
  std::vector<int> turns;

  auto operator<=>(const Chain&) const = default;
};

/// The heaviest first.
std::vector<std::pair<float, Chain>> chains_of(const Head& head, int vertex) {
  const auto [outline, body] = head.anchoring[vertex];
  std::vector<std::pair<float, Chain>> chains{
      {1 - outline - body, {0, {}}}, {outline, {1, {}}}, {body, {2, {}}}};
  const auto prune = [&] {
    std::erase_if(chains, [](const auto& chain) { return chain.first < 1e-5F; });
    std::ranges::sort(chains, std::greater());
    chains.resize(std::min(chains.size(), kMostInfluences));
  };
  prune();
  for (int number = 0; number < std::ssize(head.rig.turns); ++number) {
    const Turn& turn = head.rig.turns[number];
    const int place = vertex - turn.first_vertex;
    if (place < 0 || place >= std::ssize(turn.weights)) continue;
    for (std::size_t index = chains.size(); index-- > 0;) {
      auto turned = chains[index];
      turned.first *= turn.weights[place];
      turned.second.turns.push_back(number);
      chains[index].first -= turned.first;
      chains.push_back(std::move(turned));
    }
    prune();
  }
  return chains;
}

/// Finds how each carrier moves by posing a corner and three axes on it.
class CarrierProbe {
 public:
  explicit CarrierProbe(const Head& head) : spine_(head.at(feature("spine_top"))) {
    probe_.place = head.place;
    probe_.rest = head.rest;
    for (const Anchoring& carrier : kCarriers) {
      for (int corner = 0; corner < 4; ++corner) {
        probe_.add_vertex(corner == 0 ? spine_ : Vec3(spine_ + kArm * Vec3::Unit(corner - 1)),
                          Part::marker);
        probe_.anchoring.back() = carrier;
      }
    }
  }

  void pose(const Pose& pose) { pose_vertices(probe_, pose, posed_); }

  /// In the head's own axes, not the camera's.
  [[nodiscard]] Eigen::Isometry3f motion_of(std::size_t carrier) const {
    const Vec3* corners = &posed_[4 * carrier];
    Eigen::Isometry3f motion = Eigen::Isometry3f::Identity();
    for (int axis = 0; axis < 3; ++axis)
      motion.linear().col(axis) = (corners[axis + 1] - corners[0]) / kArm;
    motion.translation() = corners[0] - probe_.place + spine_ - motion.linear() * spine_;
    return motion;
  }

 private:
  static constexpr float kArm = 64;  ///< long, so that rounding matters little

  Vec3 spine_;
  Head probe_;
  std::vector<Vec3> posed_;
};

Vec3 pivot_of(const Head& head, const Chain& chain) {
  return chain.turns.empty() ? head.at(feature("spine_top"))
                             : head.rig.turns[chain.turns[0]].centre;
}

/// Returns the chain of each joint.
std::vector<Chain> add_skin(const Head& head, const Model& model, ModelAnimation& animation) {
  std::vector<Chain> chains;
  std::map<Chain, int> joints;
  for (const int vertex : model.file_positions) {
    auto& influences = animation.influences.emplace_back();
    for (const auto& [weight, chain] : chains_of(head, vertex)) {
      const auto [entry, is_new] = joints.emplace(chain, joints.size());
      if (is_new) chains.push_back(chain);
      influences.push_back({entry->second, weight});
    }
  }
  for (const Chain& chain : chains) {
    std::string name = kCarrierNames[chain.carrier];
    for (const int turn : chain.turns) (name += '+') += fap_spec(head.rig.turns[turn].fap).name;
    animation.joints.push_back({name, kMetre * pivot_of(head, chain), {}, {}});
  }
  return chains;
}

void add_key(const Head& head, const Chain& chain, const Pose& pose, Eigen::Isometry3f motion,
             ModelAnimation::Joint& joint) {
  for (auto number = chain.turns.rbegin(); number != chain.turns.rend(); ++number) {
    const Turn& turn = head.rig.turns[*number];
    motion.translate(turn.centre);
    motion.rotate(
        Eigen::AngleAxisf(pose.faps[turn.fap] * turn.axis.norm(), turn.axis.normalized()));
    motion.translate(-turn.centre);
  }
  joint.places.emplace_back(kMetre * (motion * pivot_of(head, chain)));
  joint.rotations.push_back(Eigen::Quaternionf(motion.linear()).normalized().coeffs());
}

void scale_to_metres(Model& model, Rig& tables) {
  const auto scale = [](std::vector<VertexShift>& shifts) {
    for (VertexShift& moved : shifts) moved.shift *= kMetre;
  };
  for (Vec3& vertex : model.vertices) vertex *= kMetre;
  for (std::optional<Vec3>& point : model.feature_points) {
    if (point) *point *= kMetre;
  }
  std::ranges::for_each(tables.shifts, scale);
  for (Morph& morph : tables.morphs) scale(morph.shifts);
  for (Turn& turn : tables.turns) turn.centre *= kMetre;
}

}  // namespace

Bytes animated_glb(const Head& head, std::span<const TimedPose> poses, const SampleFormat& format) {
  Model model = model_of(head, format);
  if (model.tables) scale_to_metres(model, *model.tables);
  ModelAnimation animation;
  animation.is_unlit = !head.needs_lamp;
  const std::vector<Chain> chains = add_skin(head, model, animation);
  CarrierProbe probe(head);
  for (const auto& [seconds, pose] : poses) {
    animation.times.push_back(seconds);
    FapAmounts& values = animation.faps.emplace_back();
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
      values[number] = pose.faps[number] / head.fapus.unit_of(number);
    probe.pose(pose);
    for (std::size_t joint = 0; joint < chains.size(); ++joint) {
      add_key(head, chains[joint], pose, probe.motion_of(chains[joint].carrier),
              animation.joints[joint]);
    }
  }
  return glb_of(model, &animation);
}

}  // namespace snhc
