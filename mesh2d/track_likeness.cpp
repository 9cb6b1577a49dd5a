#include "mesh2d/track_likeness.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <limits>
#include <numeric>
#include <span>

#include "mesh2d/polygon.h"

namespace snhc {
namespace {

constexpr int kMoments = 256;
constexpr int kMostLead = kMoments / 4;
/// Radii. Motion of about this size is a tracker's jitter, so two still objects are alike.
constexpr double kStillness = 0.02;
/// Brings a curve's moments to the size of the displacement that they stand for.
constexpr float kCurveWeight = 2;

constexpr int kOutlinePoints = 128;
constexpr int kStartsPerPoint = 8;

/// Each part is about how far it moves the object's points, in radii.
using MotionSeries = std::array<Point, 7>;

MotionSeries motion_of(const ObjectPose& pose, const TrackIndex& track) {
  const float per_pixel = 1 / track.radius;
  const float per_axis = std::sqrt(0.5F);
  return {(pose.centre() - track.trajectory.front().centre()) * per_pixel,
          (pose.fit.per_x - Point{1, 0}) * per_axis,
          (pose.fit.per_y - Point{0, 1}) * per_axis,
          Point{pose.bend * per_pixel, 0},
          pose.curve[0] * (kCurveWeight * per_pixel),
          pose.curve[1] * (kCurveWeight * per_pixel),
          pose.curve[2] * (kCurveWeight * per_pixel)};
}

double squared_distance(const MotionSeries& a, const MotionSeries& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += dot(a[i] - b[i], a[i] - b[i]);
  return sum;
}

/// At even steps of time, which bridges the frames where the object is lost.
std::vector<MotionSeries> even_motion(const TrackIndex& track) {
  const std::vector<ObjectPose>& poses = track.trajectory;
  std::vector<MotionSeries> moments(kMoments);
  std::size_t last = 0;
  for (int i = 0; i < kMoments; ++i) {
    const double time = std::lerp(poses.front().seconds, poses.back().seconds, i / (kMoments - 1.));
    while (last + 1 < poses.size() && poses[last + 1].seconds <= time) ++last;
    const ObjectPose& next = poses[std::min(last + 1, poses.size() - 1)];
    const double gap = next.seconds - poses[last].seconds;
    const auto share =
        static_cast<float>(gap > 0 ? std::clamp((time - poses[last].seconds) / gap, 0., 1.) : 0);
    std::ranges::transform(motion_of(poses[last], track), motion_of(next, track),
                           moments[i].begin(),
                           [share](const Point& a, const Point& b) { return a + (b - a) * share; });
  }
  return moments;
}

double size_of(std::span<const MotionSeries> moments) {
  double sum = 0;
  for (const MotionSeries& moment : moments) sum += squared_distance(moment, {});
  return std::sqrt(sum / kMoments);
}

/// Along the best pairing of moments (Sakoe and Chiba's dynamic time warping). A root mean square,
/// since the pairing keeps short the stretches that differ, and a plain mean would hardly see them.
double warped_distance(std::span<const MotionSeries> first, std::span<const MotionSeries> second) {
  Plane<double> least(kMoments + 1, kMoments + 1, std::numeric_limits<double>::infinity());
  least.at(0, 0) = 0;
  for (int j = 0; j < kMoments; ++j) {
    for (int i = std::max(0, j - kMostLead); i < std::min(kMoments, j + kMostLead + 1); ++i) {
      const double cost = squared_distance(first[i], second[j]);
      least.at(i + 1, j + 1) =
          cost + std::min({least.at(i, j) + cost, least.at(i + 1, j), least.at(i, j + 1)});
    }
  }
  return std::sqrt(least.at(kMoments, kMoments) / (2 * kMoments));
}

using Ring = std::vector<std::complex<double>>;

/// Points at even steps clockwise round the outline, measured from their mean.
Ring even_ring(std::vector<Point> outline, int count) {
  if (polygon_area(outline) < 0) std::ranges::reverse(outline);
  const double step = polygon_perimeter(outline) / count;
  Ring ring;
  double walked = 0;
  Point a = outline.back();
  for (const Point& b : outline) {
    const double side = length(b - a);
    while (std::ssize(ring) < count && step * std::ssize(ring) < walked + side) {
      const double share = (step * std::ssize(ring) - walked) / side;
      ring.emplace_back(a.x + (b.x - a.x) * share, a.y + (b.y - a.y) * share);
    }
    walked += side;
    a = b;
  }
  ring.resize(count);  // an outline with no length gave no points
  const auto mean =
      std::accumulate(ring.begin(), ring.end(), std::complex<double>{}) / (1. * count);
  for (auto& point : ring) point -= mean;
  return ring;
}

}  // namespace

double motion_likeness(const TrackIndex& first, const TrackIndex& second) {
  if (first.trajectory.empty() || second.trajectory.empty()) return 0;
  const auto a = even_motion(first);
  const auto b = even_motion(second);
  return std::max(0., 1 - warped_distance(a, b) / (size_of(a) + size_of(b) + kStillness));
}

double shape_likeness(const TrackIndex& first, const TrackIndex& second) {
  if (first.outline.empty() || second.outline.empty()) return 0;
  const Ring coarse = even_ring(first.outline, kOutlinePoints);
  const Ring fine = even_ring(second.outline, kOutlinePoints * kStartsPerPoint);
  // The share of one ring that a turned and scaled copy of the other explains (Procrustes).
  double explained = 0;
  for (std::size_t start = 0; start < fine.size(); ++start) {
    std::complex<double> product;
    double coarse_size = 0;
    double fine_size = 0;
    for (std::size_t i = 0; i < coarse.size(); ++i) {
      const auto& other = fine[(start + i * kStartsPerPoint) % fine.size()];
      product += coarse[i] * std::conj(other);
      coarse_size += std::norm(coarse[i]);
      fine_size += std::norm(other);
    }
    if (coarse_size * fine_size == 0) return 0;
    explained = std::max(explained, std::norm(product) / (coarse_size * fine_size));
  }
  return 1 - std::sqrt(std::max(0., 1 - explained));
}

}  // namespace snhc
