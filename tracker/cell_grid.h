#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "mesh2d/mesh_locator.h"
#include "tracker/mesh_shape.h"
#include "tracker/smooth_pyramid.h"

namespace snhc {

constexpr int kCellSide = 4;
using CellPatch = Eigen::Array<float, kCellSide, kCellSide>;  ///< indexed (x, y)

/// A small square of the object at its origins: the unit in which pictures are compared.
struct Cell {
  int place;  ///< row * columns + column
  SurfacePoint centre;
  CellPatch inside;  ///< 1 for the pixels that are on the object
};

/// The point of the object that was at `origin` in its first frame.
SurfacePoint locate(const MeshLocator& locator, const Eigen::Vector2f& origin);

/// How a cell looks.
struct CellLook {
  bool is_known = false;
  CellPatch luma;  ///< these three are 0 off the object
  CellPatch across;
  CellPatch down;
  Eigen::Matrix2f structure;  ///< the sum of each gradient times itself
};

/// The object cut into cells of one pyramid level.
class CellGrid {
 public:
  /// `shape` must outlive this.
  CellGrid(const MeshShape& shape, const MeshLocator& locator, int level);

  [[nodiscard]] int level() const { return level_; }
  [[nodiscard]] const std::vector<Cell>& cells() const { return cells_; }

  /// One more than the largest Cell::place.
  [[nodiscard]] int places() const { return columns_ * rows_; }

  /// Each cell as the picture shows it under `nodes`; nothing for one that is out of the picture.
  void sample(const SmoothPyramid& picture, const Nodes& nodes,
              std::vector<std::optional<CellPatch>>& patches) const;
  /// The same with gradients, for the cells that are wanted and in the picture.
  void take_looks(const SmoothPyramid& picture, const Nodes& nodes,
                  const std::function<bool(std::size_t)>& is_wanted,
                  std::vector<CellLook>& looks) const;

  /// The sum round a cell, with the weights 1 2 1 both ways, of values that are kept by place.
  template <typename Value>
  [[nodiscard]] Value pooled(const std::vector<Value>& values, std::size_t cell) const {
    const auto row = [&](int place) -> Value {
      return values[place - 1] + 2 * values[place] + values[place + 1];
    };
    const int place = cells_[cell].place;
    return row(place - columns_) + 2 * row(place) + row(place + columns_);
  }

 private:
  const MeshShape& shape_;
  int level_;
  int columns_ = 0;  ///< with an empty border all round
  int rows_ = 0;
  std::vector<Cell> cells_;
};

}  // namespace snhc
