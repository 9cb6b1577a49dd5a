#pragma once

#include <vector>

#include "tracker/cell_matcher.h"
#include "tracker/mesh_solver.h"

namespace snhc {

/// How well a picture bears out a placing of the mesh.
struct Verdict {
  /// The share of the object's pattern that is seen in its place, 0 to 1, and the same by its look
  /// at
  /// the last key alone.
  float support = 0;
  float key_support = 0;
  std::vector<std::uint8_t> hidden;  ///< for each triangle
};

/// Fits a mesh to pictures, from a coarse mesh on small copies to the whole mesh on the largest.
class MeshAligner {
 public:
  MeshAligner(const Topology& topology, const SmoothPyramid& first_picture);
  MeshAligner(const MeshAligner&) = delete;
  MeshAligner& operator=(const MeshAligner&) = delete;

  [[nodiscard]] const MeshShape& shape() const { return shape_; }
  [[nodiscard]] const MeshLocator& locator() const { return locator_; }
  [[nodiscard]] const MeshSolver& solver() const { return solver_; }
  /// The number of levels above the finest.
  [[nodiscard]] int depth() const { return static_cast<int>(levels_.size()) - 1; }
  /// How much of the object has a pattern to follow, 0 to 1.
  [[nodiscard]] float pattern() const { return levels_[judging_depth()].matcher.pattern(); }

  /// Brings `nodes` near, starting so many levels above the finest, and returns Verdict::support.
  float approach(const SmoothPyramid& picture, int from_depth, Nodes& nodes);
  /// Fits them to a fraction of a pixel. If the picture cannot tell the result from `held`, gives
  /// that.
  void settle(const SmoothPyramid& picture, const Nodes& expected, const Nodes& held, Nodes& nodes);

  /// After settle(): judges the placing, and takes the latest look of the cells that it bears out.
  Verdict accept(const SmoothPyramid& picture, const Nodes& nodes);
  /// Makes this picture's look both the key's and the latest.
  void take_key(const SmoothPyramid& picture, const Nodes& nodes);

 private:
  struct Level {
    CellMatcher matcher;
    CoarseMesh coarse;
  };

  /// The coarsest level whose cells are too many for the nodes to fit by chance.
  [[nodiscard]] int judging_depth() const;
  std::vector<TriangleCost> costs(CellMatcher& matcher, const SmoothPyramid& picture,
                                  const Nodes& nodes) const;
  [[nodiscard]] std::vector<std::uint8_t> hidden_triangles() const;

  MeshShape shape_;
  MeshLocator locator_;
  MeshSolver solver_;
  std::vector<Level> levels_;  ///< the finest first
  std::vector<CellLook> key_;  ///< at the judging level
};

}  // namespace snhc
