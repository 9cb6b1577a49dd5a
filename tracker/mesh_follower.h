#pragma once

#include <optional>

#include "tracker/mesh_aligner.h"
#include "tracker/object_search.h"

namespace snhc {

/// Follows one mesh from picture to picture: predicts, tries ever wider searches, and judges.
class MeshFollower {
 public:
  /// `nodes` is where the mesh is now.
  MeshFollower(const Topology& topology, const SmoothPyramid& first_picture, Nodes nodes);

  /// Nothing while the object is lost.
  std::optional<Verdict> follow(const SmoothPyramid& picture);

  /// Where the object was last seen.
  [[nodiscard]] const Nodes& nodes() const { return nodes_; }
  [[nodiscard]] MeshAligner& aligner() { return aligner_; }
  [[nodiscard]] const MeshAligner& aligner() const { return aligner_; }

 private:
  struct Attempt {
    Nodes start;
    Nodes nodes;
    float support = -1;
  };

  Attempt best_attempt(const SmoothPyramid& picture);

  MeshAligner aligner_;
  ObjectSearch search_;
  Nodes nodes_;
  Nodes velocity_;
  float support_ = 1;  ///< in the last picture; 0 if the object was lost
};

}  // namespace snhc
