#include "tracker/unknowns.h"

#include <Eigen/Cholesky>

namespace snhc {

Unknowns unknowns_of(const Pose& pose) {
  Unknowns values(kUnknownCount);
  for (int unknown = 0; unknown < kUnknownCount; ++unknown)
    values[unknown] = pose[kUnknownChannels[unknown]];
  return values;
}

Pose with_unknowns(Pose pose, const Unknowns& values) {
  for (int unknown = 0; unknown < kUnknownCount; ++unknown)
    pose[kUnknownChannels[unknown]] = values[unknown];
  return pose;
}

void Quadratic::add(const Quadratic& other, float weight) {
  curvature += weight * other.curvature;
  pull += weight * other.pull;
}

Unknowns Quadratic::minimum() const {
  // Single precision is too little: a turn and a shift of the head look nearly the same.
  return curvature.cast<double>().llt().solve(pull.cast<double>()).cast<float>();
}

}  // namespace snhc
