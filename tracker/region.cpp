#include "tracker/region.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <string>

#include "codec/error.h"
#include "mesh2d/lattice.h"
#include "mesh2d/polygon.h"

namespace snhc {
namespace {

constexpr std::string_view kBlanks = " \t\r\n";
constexpr double kLeastArea = 0.5;  // square pixels
constexpr int kFarthest = 2 * kMaxPictureSide;

void skip_blanks(std::string_view& text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(kBlanks)));
}

std::optional<float> take_number(std::string_view& text) {
  float value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || !std::isfinite(value)) return std::nullopt;
  text.remove_prefix(end - text.data());
  return value;
}

std::optional<Point> take_point(std::string_view& text) {
  const auto x = take_number(text);
  skip_blanks(text);
  if (!x || !text.starts_with(',')) return std::nullopt;
  text.remove_prefix(1);
  skip_blanks(text);
  const auto y = take_number(text);
  if (!y || (!text.empty() && kBlanks.find(text[0]) == std::string_view::npos)) return std::nullopt;
  return Point{*x, *y};
}

std::vector<Point> without_repeats(std::span<const Point> points) {
  std::vector<Point> corners(points.begin(), points.end());
  const auto same = [](const Point& a, const Point& b) { return to_lattice(a) == to_lattice(b); };
  corners.erase(std::unique(corners.begin(), corners.end(), same), corners.end());
  if (corners.size() > 1 && same(corners.front(), corners.back())) {
    corners.pop_back();
  }
  return corners;
}

/// Whether all corners are within rounding of one line.
bool is_flat(std::span<const Point> corners) {
  if (corners.size() < 3) return true;
  const Point& first = corners[0];
  const Point far =
      std::ranges::max(corners, {}, [&](const Point& p) { return length(p - first); });
  return std::ranges::all_of(corners, [&](const Point& corner) {
    return std::abs(clockwise_area(first, far, corner)) * kLatticeStepsPerPixel <=
           length(far - first);
  });
}

/// The part of the polygon where dot(point, normal) is at most `limit`.
std::vector<Point> clip(std::span<const Point> corners, const Point& normal, float limit) {
  std::vector<Point> kept;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Point& a = corners[i];
    const Point& b = corners[(i + 1) % corners.size()];
    const float over_a = dot(a, normal) - limit;
    const float over_b = dot(b, normal) - limit;
    if (over_a <= 0) kept.push_back(a);
    if ((over_a <= 0) != (over_b <= 0)) kept.push_back(a + (b - a) * (over_a / (over_a - over_b)));
  }
  return kept;
}

double area_in_frame(std::span<const Point> corners, int width, int height) {
  const auto across = clip(clip(corners, {-1, 0}, 0), {1, 0}, static_cast<float>(width));
  return polygon_area(clip(clip(across, {0, -1}, 0), {0, 1}, static_cast<float>(height)));
}

}  // namespace

std::vector<Point> parse_region(std::string_view text) {
  std::vector<Point> points;
  for (skip_blanks(text); !text.empty(); skip_blanks(text)) {
    const std::string_view word = text.substr(0, text.find_first_of(kBlanks));
    const auto point = take_point(text);
    if (!point) {
      throw DataError("the region is malformed at point " + std::to_string(points.size() + 1) +
                      ", \"" + std::string(word) + R"(": write it as "x,y x,y x,y ...")");
    }
    points.push_back(*point);
  }
  return points;
}

std::vector<Point> check_region(std::span<const Point> points, int width, int height) {
  const std::string outside = "the region lies outside the frame, which is " +
                              std::to_string(width) + "x" + std::to_string(height);
  for (const Point& point : points) {
    if (!(std::abs(point.x) <= kFarthest && std::abs(point.y) <= kFarthest)) {
      throw DataError(outside + ": no coordinate may pass " + std::to_string(kFarthest));
    }
  }
  std::vector<Point> corners = without_repeats(points);
  if (corners.size() > kMaxMeshNodes) {
    throw DataError("the region is malformed: it has more than " + std::to_string(kMaxMeshNodes) +
                    " points");
  }
  if (is_flat(corners)) {
    throw DataError("the region has no area: it needs three points that are not in a line");
  }
  if (!is_simple_polygon(corners)) {
    throw DataError("the region crosses itself: give its points in order round the object");
  }
  if (polygon_area(corners) < 0) std::reverse(corners.begin() + 1, corners.end());
  if (polygon_area(corners) < kLeastArea) {
    throw DataError("the region has no area to speak of: its points are in pixels");
  }
  if (area_in_frame(corners, width, height) < kLeastArea) throw DataError(outside);
  return corners;
}

}  // namespace snhc
