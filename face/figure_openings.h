#pragma once

#include <cstdint>

#include "face/figure.h"

namespace snhc {

/// The colour that a model has from the front at a place in head axes.
using FrontLook = std::function<Colour(const Vec2&)>;

/// The eyes, by Side, and then the mouth.
constexpr int kMouth = 2;
constexpr int kOpeningCount = 3;
/// Lids or lips that are nearer than this are taken to touch.
constexpr float kShutGap = 0.3F;

/// The lid or lip that a vertex belongs to.
struct Flap {
  std::int8_t opening = -1;  ///< or none
  bool is_upper = false;

  bool operator==(const Flap&) const = default;
};

/// The edges of an eye or the mouth, on a shape that must outlive this and may change.
class Rims {
 public:
  Rims(const FaceShape& shape, int opening);

  [[nodiscard]] int opening() const { return opening_; }
  [[nodiscard]] const std::vector<int>& line(bool is_upper) const {
    return is_upper ? upper_ : lower_;
  }
  /// Beyond a corner, the corner.
  [[nodiscard]] Vec3 at(float x, bool is_upper) const;
  [[nodiscard]] Vec3 middle_at(float x) const { return (at(x, true) + at(x, false)) / 2; }
  [[nodiscard]] Vec3 centre() const { return middle_at((first_x() + last_x()) / 2); }
  [[nodiscard]] float gap_at(float x) const { return at(x, true).y() - at(x, false).y(); }
  /// From the nearer corner; negative outside.
  [[nodiscard]] float inset(float x) const { return std::min(x - first_x(), last_x() - x); }
  /// Whether a point is within `margin` of the opening as seen from the front, and at its depth.
  [[nodiscard]] bool is_near(const Vec3& point, float margin) const;
  /// By a point's height alone.
  [[nodiscard]] Flap flap_at(const Vec3& point) const;

 private:
  [[nodiscard]] float first_x() const { return shape_[upper_.front()].x(); }
  [[nodiscard]] float last_x() const { return shape_[upper_.back()].x(); }

  const FaceShape& shape_;
  int opening_;
  std::vector<int> upper_;  ///< in order of x
  std::vector<int> lower_;
};

/// Where a file has two lips or lids at exactly one place, parts them by a hair, so that they are
/// not taken for a seam.
void part_touching_flaps(const FaceShape& shape, Figure& figure);

/// Tells the skin's upper flap from its lower one by the way along the surface. Returns whether
/// they are grown together.
bool trace_flaps(const Rims& rims, const Figure& figure, std::vector<Flap>& flaps);

/// Moves the landmarks of an opening that is not grown together to the skin's own edges.
void measure_rims(int opening, const Figure& figure, const std::vector<Flap>& flaps,
                  FaceShape& shape);

/// Joins the landmarks of a shut opening on its dark line.
void find_slit(int opening, const FrontLook& look, FaceShape& shape);

/// Cuts the skin along the rims, takes out what is between them, and gives the edges a thickness.
void cut_open(const Rims& rims, Figure& figure, std::vector<Flap>& flaps);

/// Moves the flaps, in the figure and in the shape, until the gap has this height at its middle.
void set_gap(int opening, float gap, const std::vector<Flap>& flaps, Figure& figure,
             FaceShape& shape);

}  // namespace snhc
