#include "face/rig.h"

#include <Eigen/Geometry>

namespace snhc {

float Morph::weight(const FapAmounts& amounts) const {
  float sum = offset;
  for (const auto& [fap, factor] : terms) sum += factor * amounts[fap];
  return std::min(high, std::max(low, sum));
}

void Rig::deform(const FapAmounts& amounts, std::vector<Vec3>& vertices) const {
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    const float amount = amounts[number];
    if (amount == 0) continue;
    for (const auto& [vertex, shift] : shifts[number]) vertices[vertex] += amount * shift;
  }
  for (const Morph& morph : morphs) {
    const float weight = morph.weight(amounts);
    if (weight == 0) continue;
    for (const auto& [vertex, shift] : morph.shifts) vertices[vertex] += weight * shift;
  }
  for (const Turn& turn : turns) {
    const float angle = amounts[turn.fap] * turn.axis.norm();
    const Mat3 change =
        Eigen::AngleAxisf(angle, turn.axis.normalized()).matrix() - Mat3::Identity();
    int vertex = turn.first_vertex;
    for (const float weight : turn.weights) {
      Vec3& moved = vertices[vertex++];
      moved += weight * (change * (moved - turn.centre));
    }
  }
}

Vec3 direction_of(Motion motion) {
  switch (motion) {
    case Motion::up:
      return Vec3::UnitY();
    case Motion::down:
      return -Vec3::UnitY();
    case Motion::left:
      return Vec3::UnitX();
    case Motion::right:
      return -Vec3::UnitX();
    case Motion::forward:
      return Vec3::UnitZ();
    default:
      return Vec3::Zero();
  }
}

}  // namespace snhc
