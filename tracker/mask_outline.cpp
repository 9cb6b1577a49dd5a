#include <algorithm>
#include <array>
#include <string>

#include "codec/error.h"
#include "mesh2d/polygon.h"
#include "tracker/outline_corners.h"
#include "tracker/region.h"

namespace snhc {
namespace {

constexpr int kObjectLevel = 128;
/// Pixels. The first passes over the steps of a slanting edge; the others serve thin blobs.
constexpr std::array kTolerances{1.F, 0.5F, 0.25F, 0.F};
/// The share of a blob's area that its outline may gain or lose.
constexpr double kAreaSlack = 0.05;
/// Pixels by which a corner is cut where two of the blob's pixels meet only at that corner.
constexpr float kPinchGap = 0.25F;

struct Pixel {
  int x = 0;
  int y = 0;

  Pixel operator+(const Pixel& other) const { return {x + other.x, y + other.y}; }
  bool operator==(const Pixel&) const = default;
};

/// Right, down, left, up: each is a right turn from the last.
constexpr std::array<Pixel, 4> kSteps{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
/// From a corner of the pixel grid, the pixel ahead on the right for each heading.
constexpr std::array<Pixel, 4> kAheadRight{{{0, 0}, {-1, 0}, {-1, -1}, {0, -1}}};

bool is_object(PlaneSpan<const std::uint8_t> mask, const Pixel& pixel) {
  return Box{0, 0, mask.width, mask.height}.contains(pixel.x, pixel.y) &&
         mask.at(pixel.x, pixel.y) >= kObjectLevel;
}

/// Walks along pixel borders from the top of `start`, with the object on the right, and marks the
/// pixels whose top it passes. Pixels that meet only at a corner are not joined there. So a blob's
/// loop is clockwise and a hole's anticlockwise.
std::vector<Point> trace(PlaneSpan<const std::uint8_t> mask, const Pixel& start,
                         Plane<std::uint8_t>& passed) {
  std::vector<Point> corners;
  Pixel at = start;
  int heading = 0;
  do {
    if (heading == 0) passed.at(at.x, at.y) = 1;
    at = at + kSteps[heading];
    const int left = (heading + 3) % 4;
    const bool on_right = is_object(mask, at + kAheadRight[heading]);
    const bool on_left = is_object(mask, at + kAheadRight[left]);
    if (on_right && !on_left) continue;
    const int next = on_right ? left : (heading + 1) % 4;
    const Point inwards{static_cast<float>(kSteps[next].x - kSteps[heading].x),
                        static_cast<float>(kSteps[next].y - kSteps[heading].y)};
    corners.push_back(Point{static_cast<float>(at.x), static_cast<float>(at.y)} +
                      inwards * (on_left && !on_right ? kPinchGap : 0));
    heading = next;
  } while (at != start || heading != 0);
  return corners;
}

std::vector<Point> largest_loop(PlaneSpan<const std::uint8_t> mask) {
  Plane<std::uint8_t> passed(mask.width, mask.height);
  std::vector<Point> best;
  double most = 0;
  for (int y = 0; y < mask.height; ++y) {
    for (int x = 0; x < mask.width; ++x) {
      if (mask.at(x, y) < kObjectLevel || passed.at(x, y) != 0 || is_object(mask, {x, y - 1})) {
        continue;
      }
      std::vector<Point> loop = trace(mask, {x, y}, passed);
      if (const double area = polygon_area(loop); area > most) {
        most = area;
        best = std::move(loop);
      }
    }
  }
  return best;
}

}  // namespace

std::vector<Point> outline_of_mask(PlaneSpan<const std::uint8_t> mask) {
  const std::vector<Point> border = largest_loop(mask);
  if (border.empty()) {
    throw DataError("the mask has no area: none of it is as bright or opaque as " +
                    std::to_string(kObjectLevel) + " of 255");
  }
  const double area = polygon_area(border);
  for (const float tolerance : kTolerances) {
    std::vector<Point> outline;
    for (const int index : main_corners(border, tolerance, kMaxMeshNodes)) {
      outline.push_back(border[index]);
    }
    if (std::abs(polygon_area(outline) - area) <= kAreaSlack * area && is_simple_polygon(outline)) {
      return outline;
    }
  }
  throw DataError("the mask is too ragged to outline with " + std::to_string(kMaxMeshNodes) +
                  " points");
}

}  // namespace snhc
