#pragma once

#include "tracker/face_look.h"

namespace snhc {

/// For each vertex of the face, from 1 if it is in plain view to 0 if something hides it.
using Clearness = std::array<float, kFaceVertexCount>;

/// Finds the parts of a face that look neither as they first did nor as they lately have.
class Occlusion {
 public:
  /// `presence` is that of the landmarks, here and below.
  Occlusion(const Look& first, float presence);

  void update(const Look& look, float presence);

  [[nodiscard]] const Clearness& clearness() const { return clearness_; }
  /// The share of the vertices that are hidden.
  [[nodiscard]] float hidden_share() const;

 private:
  Look first_;
  Look recent_;  ///< `shown` is the best view that each point has had
  float usual_presence_;
  Clearness clearness_{};
};

}  // namespace snhc
