#pragma once

#include <vector>

#include "face/contractions.h"
#include "face/head.h"
#include "face/muscle_mapping.h"
#include "face/skin_binding.h"
#include "face/tissue.h"

namespace snhc {

/// Moves a head's face by simulating its skin, muscles and jaw (docs/heads/muscles.md).
class MuscleFace {
 public:
  /// Keeps no reference to the head. Throws ResourceError without the landmark model.
  explicit MuscleFace(const Head& head);

  /// Moves on to a frame that comes `seconds` after the last. The muscles do what the FAPs ask, and
  /// contract by `extra` on top. The work is bounded, however long the time.
  void advance(const FapAmounts& faps, const Contractions& extra, double seconds);
  /// Forgets the past, as after a seek: the next frame is shown at rest, as the first one is.
  void settle() { settles_ = true; }

  /// The vertices of the head that it was made from, in the head's axes, for the latest frame. The
  /// rig does those of `faps` that no muscle does.
  [[nodiscard]] std::vector<Vec3> deformed(const Head& head, const FapAmounts& faps) const;

  [[nodiscard]] const Tissue& tissue() const { return tissue_; }

 private:
  void step_towards(const Contractions& goal);

  Tissue tissue_;
  SkinBinding binding_;
  MuscleMapping mapping_;
  Contractions goal_{};
  double steps_owed_ = 0;  ///< less than one
  bool settles_ = true;
};

}  // namespace snhc
