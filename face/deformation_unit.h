#pragma once

#include <array>
#include <limits>
#include <string>
#include <vector>

#include "codec/stock_faces.h"

namespace snhc {

/// The net of control points (docs/heads/units.md). Rows run down the face. Column 0 is its middle,
/// and positive columns are on the subject's left.
constexpr int kControlRows = 21;
constexpr int kEdgeColumn = 6;
constexpr int kControlColumns = 2 * kEdgeColumn + 1;
constexpr int kControlCount = kControlRows * kControlColumns;
/// The net is slit below these rows, at the eyes and at the mouth.
constexpr int kUpperLidRow = 4;
constexpr int kUpperLipRow = 13;

/// The two rows of a slit are one row wherever the face has no opening.
constexpr int control_index(int row, int column) {
  const int out = column < 0 ? -column : column;
  const bool is_joined =
      (row == kUpperLidRow + 1 && out != 3) || (row == kUpperLipRow + 1 && out > 1);
  return (is_joined ? row - 1 : row) * kControlColumns + column + kEdgeColumn;
}

/// The net's border never moves, so the face stays joined to the rest of the head.
constexpr bool is_movable(int row, int column) {
  return row > 0 && row < kControlRows - 1 && column > -kEdgeColumn && column < kEdgeColumn;
}

/// Left, up and forward, in 1/1024 of the eye separation.
using UnitShift = std::array<float, 3>;

/// An action unit, viseme or expression, for any head. At intensity 1 it is the sum of its FAPs,
/// feature point motions and control point displacements.
struct DeformationUnit {
  struct Point {
    FeaturePoint point;
    UnitShift shift;
  };
  struct Control {
    int index;  ///< control_index()
    UnitShift shift;
  };

  std::string name;
  float least = -std::numeric_limits<float>::infinity();  ///< bounds on a tracked intensity
  float most = std::numeric_limits<float>::infinity();
  FapValues faps{};
  std::vector<Point> points{};
  std::vector<Control> controls{};
};

using UnitSet = std::vector<DeformationUnit>;

}  // namespace snhc
