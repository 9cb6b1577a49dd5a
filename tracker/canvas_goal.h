#pragma once

#include <array>

#include "codec/picture.h"
#include "mesh2d/strokes.h"

namespace snhc {

/// What one source picture asks of a canvas.
struct CanvasSighting {
  /// The canvas that would have drawn the source exactly. Where it is hidden, the canvas as it is.
  Picture wanted;
  /// How much each luma sample shows and matters, in `unit`s.
  Plane<std::uint8_t> showing;
  float unit = 1;
};

/// How a sighting is taken in.
struct Uptake {
  float frames_passed = 1;    ///< since the last sighting
  float frames_ahead = 1;     ///< the most that a stroke can be of use for
  float frames_averaged = 1;  ///< over which small changes are
  float bit_price = 1;        ///< in the sighting's weighted squared error
};

/// What a canvas should show in the frames to come, and how much each sample matters. Differences
/// that come and go are averaged out, and a part that keeps changing counts for fewer frames.
class CanvasGoal {
 public:
  /// The planes are padded with weight 0 to a multiple of this.
  static constexpr int kPadding = 16;

  CanvasGoal(int width, int height);

  void take_in(const CanvasSighting& sighting, const Uptake& outlook);

  [[nodiscard]] const Plane<float>& plane(int index) const { return planes_[index]; }
  /// For luma, summed over the frames to come.
  [[nodiscard]] const Plane<float>& weights() const { return weights_; }

 private:
  std::array<Plane<float>, 3> planes_;
  Plane<float> weights_;
  bool is_blank_ = true;
};

/// A number for each square of the quadtree that touches a plane.
class SquareValues {
 public:
  SquareValues(int width, int height);

  [[nodiscard]] float& operator[](const Square& square) {
    return levels_[square.level()].at(square.x / square.side, square.y / square.side);
  }
  [[nodiscard]] Plane<float>& smallest() { return levels_[0]; }
  /// Makes each larger square the sum of its quarters.
  void sum_up();
  void keep_below(const SquareValues& limits);

 private:
  std::vector<Plane<float>> levels_;
};

/// The weighted squared error of `luma` in each square.
SquareValues luma_errors(const CanvasGoal& goal, const Plane<std::uint8_t>& luma);

}  // namespace snhc
