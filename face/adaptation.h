#pragma once

#include <Eigen/Geometry>
#include <span>
#include <vector>

#include "face/head.h"
#include "face/model.h"

namespace snhc {

/// Where a scan has one of the template's vertices, in the scan's own coordinates.
struct ScanPoint {
  int vertex;
  Vec3 place;
};

/// The errors after one iteration, in square centimetres on a head of average size.
struct AdaptationStep {
  enum class Kind : std::uint8_t { calibration, biharmonic, compact };
  Kind kind = Kind::calibration;
  int points = 0;
  /// The weighted mean squared distance from the head's vertices to the scan's surface.
  double distance_error = 0;
  /// The same to the scan's vertices, which a coarse scan keeps from reaching 0.
  double vertex_distance_error = 0;
  /// The mean squared miss of the given points that were kept out of the fit.
  double marker_error = 0;
  double combined_error = 0;
};

struct Adaptation {
  /// In a head's axes. It has the template's vertices under their old numbers, and after them
  /// those that its texture's seams repeat.
  Head head;
  /// Turns, scales and moves the scan into those axes.
  Eigen::Affine3f to_head = Eigen::Affine3f::Identity();
  std::vector<AdaptationStep> steps;
  int best_step = 0;  ///< the one that `head` is from
  int markers = 0;
  /// The mean distance from the scan's face to the finished head, over the head's height.
  double face_distance = 0;
};

/// Moves a model with its feature points, targets and tables. `move` keeps shapes.
void move_model(const Eigen::Affine3f& move, Model& model);

/// The points for `head` among a model's feature points.
std::vector<ScanPoint> scan_points_of(const Head& head, const Model& model);

/// Gives a canonical head, such as the built-in one, a scan's shape, by the method of Chen and
/// Prakash (2007). The head is neutral whatever the scan's lids and lips do, and keeps its rig. It
/// takes the scan's colours if there are any and `takes_texture` is set. Throws DataError unless
/// four or more points lie on its skin, not in a line, with the scan's surface near them.
Adaptation adapt_head(Head head, const Model& scan, std::span<const ScanPoint> points,
                      bool takes_texture = true);

}  // namespace snhc
