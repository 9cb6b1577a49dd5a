#pragma once

#include <array>
#include <vector>

#include "mesh2d/mesh_frame.h"

namespace snhc {

/// Moves (x, y) to shift + x * per_x + y * per_y.
struct Affine {
  Point shift;
  Point per_x{1, 0};
  Point per_y{0, 1};

  [[nodiscard]] Point turned(const Point& vector) const {
    return per_x * vector.x + per_y * vector.y;
  }
  Point operator()(const Point& point) const { return shift + turned(point); }
  [[nodiscard]] float determinant() const { return clockwise_area({}, per_x, per_y); }
};

/// Where an object is in one frame, and how it has changed since its first. Each figure is a mean
/// over the object's area, so the number and the places of the nodes do not matter.
struct ObjectPose {
  double seconds = 0;
  /// The best fit to the motion. It takes a first-frame position, measured from the object's
  /// centre.
  Affine fit;
  /// Pixels. What the fit leaves over: its root mean square, and its means weighted by x², xy and
  /// y², in units of the object's radius.
  float bend = 0;
  std::array<Point, 3> curve;

  [[nodiscard]] Point centre() const { return fit.shift; }
  [[nodiscard]] float scale() const;
  /// Clockwise, from -180 to 180.
  [[nodiscard]] float degrees() const;
};

/// What is kept of a mesh track to describe it and to search for it.
struct TrackIndex {
  /// Of the first frame in which the object has an area; empty if there is none.
  std::vector<Point> outline;
  int nodes = 0;
  float radius = 0;  ///< pixels: the root mean square distance of the object from its centre

  std::vector<ObjectPose> trajectory;  ///< without the frames in which the object is lost
};

/// Makes the index of a track, frame by frame.
class TrackIndexer {
 public:
  /// Each frame must fit the latest key, as check_mesh_frame() makes sure.
  void add(double seconds, const MeshFrame& frame);

  [[nodiscard]] const TrackIndex& index() const { return index_; }

 private:
  void start(const MeshFrame& frame);
  void rebase(const MeshFrame& frame);

  TrackIndex index_;
  std::shared_ptr<const Topology> topology_;
  Affine to_rest_;  ///< from the origins to the first frame, measured from the object's centre
};

}  // namespace snhc
