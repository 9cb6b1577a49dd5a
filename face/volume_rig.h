#pragma once

#include <span>
#include <vector>

#include "face/bezier_volumes.h"

namespace snhc {

/// Deforms a head of any topology by units: V = B D P, for the embeddings B, the units' control
/// point displacements D and their intensities P. It needs no FAP rig.
class VolumeRig {
 public:
  /// Throws as place_lattice() does, and ResourceError without the landmark model, on whose generic
  /// face a unit's FAPs are fitted to control points.
  VolumeRig(const Head& head, const UnitSet& units);

  /// A vertex's motion for one unit at intensity 1: an entry of the paper's L.
  [[nodiscard]] Vec3 shift(int vertex, int unit) const {
    return embeddings_[vertex].shift(units_[unit]);
  }

  /// `intensities` has one entry for each unit, and `vertices` one for each of the head's.
  void deform(std::span<const float> intensities, std::vector<Vec3>& vertices) const;

 private:
  std::vector<Embedding> embeddings_;
  std::vector<ControlShifts> units_;
};

}  // namespace snhc
