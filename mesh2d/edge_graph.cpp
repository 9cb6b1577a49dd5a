#include "mesh2d/edge_graph.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <random>
#include <span>
#include <utility>

namespace snhc {
namespace {

constexpr std::int64_t kFar = static_cast<std::int64_t>(kLatticeReach) * kLatticeStepsPerPixel * 4;

/// Halves the nodes by x and y in turn, so that neighbours in the list are mostly near.
void sort_by_place(std::span<int> nodes, std::span<const LatticePoint> points, bool by_x) {
  if (nodes.size() < 4) return;
  const std::size_t half = nodes.size() / 2;
  std::ranges::nth_element(nodes, nodes.begin() + half, {}, [&](int node) {
    return by_x ? points[node] : LatticePoint{points[node].y, points[node].x};
  });
  sort_by_place(nodes.first(half), points, !by_x);
  sort_by_place(nodes.subspan(half), points, !by_x);
}

/// Random rounds of doubling size keep the flips few, and order within a round keeps the walks
/// short (Amenta, Choi and Rote's biased randomised order). The result does not depend on it.
std::vector<int> insertion_order(std::span<const LatticePoint> points) {
  std::vector<int> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, std::minstd_rand{});
  for (std::size_t end = order.size(); end > 1; end /= 2) {
    sort_by_place(std::span{order}.subspan(end / 2, end - end / 2), points, true);
  }
  return order;
}

}  // namespace

EdgeGraph::EdgeGraph(std::vector<LatticePoint> points) : points_(std::move(points)) {
  const std::vector<int> order = insertion_order(points_);
  const int corner = static_cast<int>(points_.size());
  points_.insert(points_.end(), {{-kFar, -kFar / 2}, {kFar, -kFar / 2}, {0, kFar}});
  leaving_.resize(points_.size());
  for (int i = 0; i < 3; ++i) fixed_[add_edge(corner + i, corner + (i + 1) % 3) / 2] = 1;
  link(0, 2, 4);
  int start = 0;
  for (const int node : order) {
    insert(node, start);
    start = leaving_[node];
  }
}

int EdgeGraph::add_edge(int a, int b) {
  const int edge = static_cast<int>(from_.size());
  from_.insert(from_.end(), {a, b});
  next_.resize(from_.size());
  fixed_.push_back(0);
  leaving_[a] = edge;
  return edge;
}

void EdgeGraph::link(int first, int second, int third) {
  next_[first] = second;
  next_[second] = third;
  next_[third] = first;
}

void EdgeGraph::flip(int edge) {
  const int twin = edge ^ 1;
  const int after = next_[edge];
  const int before = next_[after];
  const int twin_after = next_[twin];
  const int twin_before = next_[twin_after];
  leaving_[from(edge)] = twin_after;
  leaving_[from(twin)] = after;
  from_[edge] = from(twin_before);
  from_[twin] = from(before);
  link(edge, before, twin_after);
  link(twin, twin_before, after);
}

bool EdgeGraph::wants_flip(int edge) const {
  if (fixed_[edge / 2] != 0) return false;
  const LatticePoint& a = points_[from(edge)];
  const LatticePoint& b = points_[to(edge)];
  const LatticePoint& c = points_[apex(edge)];
  const LatticePoint& d = points_[apex(edge ^ 1)];
  const int inside = in_circle(a, b, c, d);
  // The tie rule amounts to moving the greatest node just off the circle, so flips cannot cycle.
  return inside != 0 ? inside > 0 : std::max(a, b) > std::max(c, d);
}

void EdgeGraph::flip_pending() {
  while (!pending_.empty()) {
    const int edge = pending_.back();
    pending_.pop_back();
    if (!wants_flip(edge)) continue;
    flip(edge);
    pending_.insert(pending_.end(),
                    {next_[edge], previous(edge), next_[edge ^ 1], previous(edge ^ 1)});
  }
}

/// A half edge of the triangle that holds the node. Such a walk ends in any Delaunay triangulation.
int EdgeGraph::locate(int node, int start) const {
  int edge = start;
  for (int passed = 0; passed < 3;) {
    if (side(from(edge), to(edge), node) < 0) {
      edge ^= 1;
      passed = 0;
    }
    edge = next_[edge];
    ++passed;
  }
  return edge;
}

void EdgeGraph::insert(int node, int start) {
  const int first = locate(node, start);
  const std::array rim{first, next_[first], previous(first)};
  std::array<int, 3> spokes{};
  for (int i = 0; i < 3; ++i) spokes[i] = add_edge(node, from(rim[i]));
  for (int i = 0; i < 3; ++i) link(spokes[i], rim[i], spokes[(i + 1) % 3] ^ 1);
  for (const int edge : rim) {
    if (side(from(edge), to(edge), node) == 0) {
      pending_.insert(pending_.end(), {next_[edge ^ 1], previous(edge ^ 1)});
      flip(edge);
    } else {
      pending_.push_back(edge);
    }
  }
  flip_pending();
}

/// The half edge from `a` that points at `b`, or whose triangle the way to `b` enters.
int EdgeGraph::edge_towards(int a, int b) const {
  int edge = leaving_[a];
  while (side(a, to(edge), b) < 0 || side(a, apex(edge), b) >= 0) edge = previous(edge) ^ 1;
  return edge;
}

std::optional<EdgeGraph::Obstacle> EdgeGraph::join(int a, int b) {
  const int first = edge_towards(a, b);
  if (to(first) != b) {
    if (side(a, b, to(first)) == 0) return Obstacle{to(first), std::nullopt};
    std::vector<int> crossed;
    for (int edge = next_[first];;) {
      if (fixed_[edge / 2] != 0) return Obstacle{from(edge), to(edge)};
      crossed.push_back(edge);
      const int ahead = apex(edge ^ 1);
      if (ahead == b) break;
      const int hand = side(a, b, ahead);
      if (hand == 0) return Obstacle{ahead, std::nullopt};
      edge = hand > 0 ? next_[edge ^ 1] : previous(edge ^ 1);
    }
    flip_away(crossed, a, b);
  }
  fixed_[edge_towards(a, b) / 2] = 1;
  return std::nullopt;
}

/// Sloan's method: one of the edges that cross a-b always lies in a convex quadrilateral.
void EdgeGraph::flip_away(const std::vector<int>& crossed, int a, int b) {
  std::deque<int> queue(crossed.begin(), crossed.end());
  while (!queue.empty()) {
    const int edge = queue.front();
    queue.pop_front();
    const int c = apex(edge);
    const int d = apex(edge ^ 1);
    const bool convex = side(c, d, from(edge)) * side(c, d, to(edge)) < 0;
    if (convex) flip(edge);
    if (!convex || side(a, b, c) * side(a, b, d) < 0) queue.push_back(edge);
  }
}

void EdgeGraph::settle() {
  for (int edge = 0; edge < std::ssize(from_); edge += 2) pending_.push_back(edge);
  flip_pending();
}

std::vector<Triangle> EdgeGraph::enclosed_triangles(int a, int b) const {
  std::vector<Triangle> triangles;
  std::vector<std::uint8_t> seen(from_.size());
  std::vector<int> open{edge_towards(a, b)};
  while (!open.empty()) {
    const int first = open.back();
    open.pop_back();
    if (seen[first] != 0) continue;
    triangles.push_back({from(first), to(first), apex(first)});
    for (const int edge : {first, next_[first], previous(first)}) {
      seen[edge] = 1;
      if (fixed_[edge / 2] == 0) open.push_back(edge ^ 1);
    }
  }
  return triangles;
}

}  // namespace snhc
