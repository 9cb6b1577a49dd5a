#include "mesh2d/hull_triangles.h"

#include <cmath>
#include <numeric>
#include <string>

#include "codec/error.h"
#include "mesh2d/triangulation.h"

namespace snhc {
namespace {

/// In the 1/16 pixels on which triangulate() is exact.
using Place = std::array<std::int64_t, 2>;
constexpr float kPlacesPerPixel = 16;

std::int64_t turn(const Place& a, const Place& b, const Place& c) {
  return (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
}

/// One of the two chains of Andrew's method, with the nodes that lie on its sides and without its
/// last node, which starts the other.
void append_chain(std::vector<int>& hull, const std::vector<int>& sorted,
                  std::span<const Place> places) {
  const std::size_t start = hull.size();
  for (const int node : sorted) {
    while (hull.size() >= start + 2 &&
           turn(places[hull[hull.size() - 2]], places[hull.back()], places[node]) < 0) {
      hull.pop_back();
    }
    hull.push_back(node);
  }
  hull.pop_back();
}

std::vector<int> sorted_nodes(std::span<const Place> places) {
  const auto place_of = [&](int node) { return places[node]; };
  std::vector<int> sorted(places.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::stable_sort(sorted, {}, place_of);
  if (const auto twin = std::ranges::adjacent_find(sorted, {}, place_of); twin != sorted.end()) {
    throw DataError("the mesh has nodes " + std::to_string(twin[0]) + " and " +
                    std::to_string(twin[1]) + " at the same place");
  }
  return sorted;
}

}  // namespace

std::vector<Triangle> hull_triangles(std::span<const Point> nodes) {
  std::vector<Place> places;
  for (const Point& node : nodes) {
    places.push_back(
        {std::lround(node.x * kPlacesPerPixel), std::lround(node.y * kPlacesPerPixel)});
  }
  const std::vector<int> sorted = sorted_nodes(places);
  const auto off_line = [&](const Place& place) { return turn(places[0], places[1], place) != 0; };
  if (places.size() < 3 || std::ranges::none_of(places, off_line)) {
    throw DataError("the mesh has no area: it needs three nodes that are not on one line");
  }

  std::vector<int> order;
  append_chain(order, sorted, places);
  append_chain(order, std::vector(sorted.rbegin(), sorted.rend()), places);
  const int boundary_nodes = static_cast<int>(order.size());
  std::vector<bool> on_hull(nodes.size());
  for (const int node : order) on_hull[node] = true;
  std::ranges::copy_if(sorted, std::back_inserter(order), [&](int node) { return !on_hull[node]; });

  std::vector<Point> ordered(order.size());
  std::ranges::transform(order, ordered.begin(), [&](int node) {
    return Point{static_cast<float>(places[node][0]), static_cast<float>(places[node][1])} *
           (1 / kPlacesPerPixel);
  });
  std::vector<Triangle> triangles = triangulate(ordered, boundary_nodes);
  for (Triangle& triangle : triangles) {
    for (int& corner : triangle) corner = order[corner];
  }
  return triangles;
}

}  // namespace snhc
