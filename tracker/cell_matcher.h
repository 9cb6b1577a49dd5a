#pragma once

#include <vector>

#include "tracker/cell_grid.h"

namespace snhc {

/// What the picture says about one cell.
struct CellMatch {
  /// About 1 less the correlation round the cell: near 0 if it looks as it should, and 1 if
  /// unrelated.
  float mismatch = 1;
  /// How much pattern the look has there, and how much of that the picture bears out; both 0 to 1.
  float pattern = 0;
  float support = 0;
  /// The picture is about gain * look + offset there, with this squared error left.
  float gain = 1;
  float offset = 0;
  float residual = 0;
  const CellLook* look = nullptr;  ///< null if the cell is out of the picture, or was never seen
};

/// The cost d'Hd - 2g'd of moving a cell by d, in its level's pixels at the origins.
struct CellCost {
  Eigen::Matrix2f curvature;
  Eigen::Vector2f pull;
};

/// Compares the cells of one level with pictures, allowing each neighbourhood its own brightness
/// and contrast. A cell is held to its look in the object's first picture, so the mesh does not
/// drift. Where that no longer holds, as under a highlight or in a fold, its latest look stands in.
class CellMatcher {
 public:
  CellMatcher(CellGrid grid, const SmoothPyramid& first_picture, const Nodes& origins);

  [[nodiscard]] const CellGrid& grid() const { return grid_; }
  /// How much of the object has a pattern to follow, 0 to 1.
  [[nodiscard]] float pattern() const { return pattern_; }

  void compare(const SmoothPyramid& picture, const Nodes& nodes);

  // These tell of the last comparison.
  /// 0 for a cell that is hidden, up to 1.
  [[nodiscard]] float trust(int cell) const { return trust_[cell]; }
  [[nodiscard]] CellCost cost(int cell) const;
  /// The share of the object's pattern that is seen in its place, 0 to 1.
  [[nodiscard]] float support() const { return support_of(matches_); }
  /// The same if the cells should have these looks.
  [[nodiscard]] float support(const std::vector<CellLook>& looks);

  /// Takes the latest look of the cells that the last comparison bore out, unless their triangle is
  /// hidden.
  void remember(const SmoothPyramid& picture, const Nodes& nodes,
                const std::vector<std::uint8_t>& hidden);
  /// Takes that of all cells, and returns it.
  const std::vector<CellLook>& remember_all(const SmoothPyramid& picture, const Nodes& nodes);

 private:
  using Sums = Eigen::Array<float, 8, 1>;

  /// Only the cells for which `is_wanted(cell)`.
  void match(const std::vector<CellLook>& looks, auto is_wanted, std::vector<CellMatch>& matches);
  void find_trust();
  [[nodiscard]] float support_of(const std::vector<CellMatch>& matches) const;

  CellGrid grid_;
  std::vector<CellLook> first_;
  std::vector<CellLook> latest_;
  float pattern_ = 0;

  // Kept between calls: fresh memory for these would cost a third of the time.
  std::vector<std::optional<CellPatch>> seen_;
  std::vector<CellMatch> matches_;
  std::vector<CellMatch> other_matches_;
  std::vector<float> trust_;
  std::vector<Sums> sums_;             ///< these three are by Cell::place
  std::vector<float> doubts_;          ///< 1 where the first look fails
  std::vector<Eigen::Array2f> votes_;  ///< a cell's own trust, and 1 if it has a say
};

}  // namespace snhc
