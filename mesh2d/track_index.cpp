#include "mesh2d/track_index.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <optional>
#include <span>

#include "mesh2d/polygon.h"
#include "mesh2d/triangulation.h"

namespace snhc {
namespace {

/// A piece of the object: where it was, where it is, and its share of the area.
struct Sample {
  Point from;
  Point to;
  float share = 0;
};

/// The middles of a triangle's sides give the exact mean of any quadratic over it. None if the
/// mesh has no area at its origins.
std::vector<Sample> samples_of(const Topology& topology, const Affine& place,
                               std::span<const Point> nodes) {
  std::vector<Sample> samples;
  const std::vector<Point>& origins = topology.origins;
  double total = 0;
  for (const Triangle& corners : topology.triangles) {
    const float area =
        std::abs(clockwise_area(origins[corners[0]], origins[corners[1]], origins[corners[2]]));
    for (int i = 0; i < 3; ++i) {
      const int a = corners[i];
      const int b = corners[(i + 1) % 3];
      samples.push_back(
          {place((origins[a] + origins[b]) * 0.5F), (nodes[a] + nodes[b]) * 0.5F, area});
      total += area;
    }
  }
  if (total == 0) return {};
  for (Sample& sample : samples) sample.share = static_cast<float>(sample.share / total);
  return samples;
}

Point mean_of(std::span<const Sample> samples, auto&& value) {
  double x = 0;
  double y = 0;
  for (const Sample& sample : samples) {
    const Point term = std::invoke(value, sample);
    x += double{term.x} * sample.share;
    y += double{term.y} * sample.share;
  }
  return {static_cast<float>(x), static_cast<float>(y)};
}

float root_mean_square(std::span<const Sample> samples, auto&& vector) {
  const Point squares = mean_of(samples, [&](const Sample& sample) {
    const Point term = vector(sample);
    return Point{term.x * term.x, term.y * term.y};
  });
  return std::sqrt(squares.x + squares.y);
}

/// Nothing for a map that flattens the plane, or nearly.
std::optional<Affine> inverse(const Affine& map) {
  const float determinant = map.determinant();
  if (!(std::abs(determinant) > 1e-6F * length(map.per_x) * length(map.per_y))) return std::nullopt;
  Affine back{{},
              Point{map.per_y.y, -map.per_x.y} * (1 / determinant),
              Point{-map.per_y.x, map.per_x.x} * (1 / determinant)};
  back.shift = back.turned(map.shift) * -1;
  return back;
}

/// By least squares. Samples in a line say only how far they have shifted.
Affine fit_affine(std::span<const Sample> samples) {
  const Point from = mean_of(samples, &Sample::from);
  const Point to = mean_of(samples, &Sample::to);
  const auto moments = [&](Point Sample::*end, const Point& mean) {
    return Affine{
        {},
        mean_of(samples, [&](const Sample& s) { return (s.*end - mean) * (s.from.x - from.x); }),
        mean_of(samples, [&](const Sample& s) { return (s.*end - mean) * (s.from.y - from.y); })};
  };
  Affine fit;
  if (const auto undo_spread = inverse(moments(&Sample::from, from))) {
    const Affine cross = moments(&Sample::to, to);
    fit = {{}, cross.turned(undo_spread->per_x), cross.turned(undo_spread->per_y)};
  }
  fit.shift = to - fit.turned(from);
  return fit;
}

ObjectPose pose_of(double seconds, std::span<const Sample> samples, float radius) {
  const Affine fit = fit_affine(samples);
  const auto left_over = [&](const Sample& sample) { return sample.to - fit(sample.from); };
  const auto weighted = [&](float Point::*first, float Point::*second) {
    return mean_of(samples, [&](const Sample& sample) {
      return left_over(sample) * (sample.from.*first * sample.from.*second / (radius * radius));
    });
  };
  return {seconds,
          fit,
          root_mean_square(samples, left_over),
          {weighted(&Point::x, &Point::x), weighted(&Point::x, &Point::y),
           weighted(&Point::y, &Point::y)}};
}

}  // namespace

float ObjectPose::scale() const { return std::sqrt(std::abs(fit.determinant())); }

float ObjectPose::degrees() const {
  return std::atan2(fit.per_x.y - fit.per_y.x, fit.per_x.x + fit.per_y.y) * 180 /
         std::numbers::pi_v<float>;
}

void TrackIndexer::add(double seconds, const MeshFrame& frame) {
  if (frame.topology) {
    const bool afresh = !index_.trajectory.empty() && frame.topology->origins == frame.nodes &&
                        topology_->origins != frame.nodes;
    topology_ = frame.topology;
    if (afresh) rebase(frame);
  }
  if (frame.nodes.empty()) return;
  if (index_.outline.empty()) start(frame);
  if (index_.outline.empty()) return;
  const auto samples = samples_of(*topology_, to_rest_, frame.nodes);
  if (!samples.empty()) index_.trajectory.push_back(pose_of(seconds, samples, index_.radius));
}

/// A track that was cut from a longer one starts away from its origins.
void TrackIndexer::start(const MeshFrame& frame) {
  const auto samples = samples_of(*topology_, {}, frame.nodes);
  const Point centre = mean_of(samples, &Sample::to);
  index_.radius = root_mean_square(samples, [&](const Sample& s) { return s.to - centre; });
  if (index_.radius < 0.01F) return;
  for (const int node : outline_of(*topology_)) index_.outline.push_back(frame.nodes[node]);
  index_.nodes = static_cast<int>(frame.nodes.size());
  to_rest_ = fit_affine(samples);
  to_rest_.shift = to_rest_.shift - centre;
}

/// A key whose origins are only its own nodes says nothing of the past, so the last pose goes on.
void TrackIndexer::rebase(const MeshFrame& frame) {
  to_rest_ = inverse(index_.trajectory.back().fit).value_or(Affine{});
  const Point centre = mean_of(samples_of(*topology_, {}, frame.nodes), &Sample::to);
  to_rest_.shift = to_rest_.turned(centre) * -1;
}

}  // namespace snhc
