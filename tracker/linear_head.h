#pragma once

#include <array>
#include <vector>

#include "face/head.h"
#include "mesh2d/lanes.h"
#include "tracker/unknowns.h"

namespace snhc {

/// The sums of products of one triangle's equations. An equation's eight numbers are the response
/// to each corner's x and y, the response to the gain, and the value wanted.
using TriangleSums = std::array<std::array<float, kLanes>, kLanes>;
constexpr int kGainTerm = 6;
constexpr int kWantedTerm = 7;

/// A head near one pose, where its vertices move linearly with the unknowns (Eisert and Girod,
/// equations 9, 14 and 15). It turns equations about vertices into a cost on the unknowns.
class LinearHead {
 public:
  /// `head` must outlive this.
  explicit LinearHead(const Head& head);

  /// Moves to a pose and forgets all equations.
  void start(const Pose& pose, const Camera& camera);
  [[nodiscard]] const std::vector<DrawnVertex>& drawn() const { return drawn_; }

  /// Asks for a vertex at a pixel; `weight` is 1 over the variance.
  void add_point(int index, const Vec2& pixel, float weight);
  void add_triangle(const Triangle& corners, const TriangleSums& sums);

  [[nodiscard]] Quadratic cost() const;

  /// Motion unknowns, then the lights, then the value wanted.
  using Row = std::array<float, kMotionUnknowns + kLanes>;
  struct Motion {
    int unknown;
    Vec3 shift;  ///< in head axes
  };
  struct Vertex {
    std::vector<Motion> motions;  ///< of the FAPs that deform it
    std::array<float, kLanes> lights{};
    bool is_used = false;
    std::array<Row, 2> slopes{};  ///< pixels across and down for each unknown
    std::array<Row, 2> sums{};    ///< of each equation times its response to this vertex's x or y
  };

 private:
  Vertex& use(int index);

  const Head& head_;
  std::vector<Vertex> vertices_;
  TriangleSums light_sums_{};  ///< the same for the response to each light

  Pose pose_;
  Camera camera_;
  Mat3 rotation_;
  std::array<Vec3, 3> turn_axes_;  ///< pitch, yaw and roll, in the camera's axes
  std::vector<Vec3> posed_;
  std::vector<DrawnVertex> drawn_;
};

}  // namespace snhc
