#include "mesh2d/triangulation.h"

#include <gtest/gtest.h>

#include <map>
#include <numbers>
#include <random>
#include <set>

#include "codec/error.h"
#include "mesh2d/lattice.h"
#include "mesh2d/mesh_locator.h"
#include "mesh2d/polygon.h"
#include "mesh2d/traversal.h"

namespace snhc {
namespace {

using Points = std::vector<Point>;
using Triangles = std::vector<Triangle>;

struct Layout {
  Points nodes;
  int boundary = 0;
};

/// Columns of random heights on whole pixels, so that lines and circles of nodes abound.
Layout skyline(std::mt19937& random) {
  Layout layout;
  std::vector<int> heights(3 + random() % 12);
  for (int& height : heights) height = 1 + static_cast<int>(random() % 12);
  const int last = static_cast<int>(heights.size()) - 1;
  const auto add = [&](int x, int y) { layout.nodes.push_back({1.F * x, 1.F * y}); };
  for (int x = 0; x <= last; ++x) {
    if (x == 0 || x == last || random() % 2 == 0) add(x, 0);
  }
  for (int x = last; x >= 0; --x) add(x, heights[x]);
  layout.boundary = static_cast<int>(layout.nodes.size());
  for (int x = 1; x < last; ++x) {
    for (int y = 1; y < heights[x]; ++y) {
      if (random() % 3 != 0) add(x, y);
    }
  }
  return layout;
}

Layout star(std::mt19937& random, int boundary, int interior) {
  Layout layout{{}, boundary};
  std::uniform_real_distribution<float> unit(0, 1);
  for (int i = 0; i < boundary; ++i) {
    const float angle = 2 * std::numbers::pi_v<float> * i / boundary;
    layout.nodes.push_back(Point{std::cos(angle), std::sin(angle)} * (4000 + 4000 * unit(random)));
  }
  std::set<std::pair<int, int>> inner;
  while (std::ssize(inner) < interior) inner.emplace(random() % 2000, random() % 2000);
  for (const auto& [x, y] : inner) layout.nodes.push_back({x - 1000.F, y - 1000.F});
  return layout;
}

void expect_constrained_delaunay(const Layout& layout, const Triangles& triangles) {
  const auto at = [&](int node) { return to_lattice(layout.nodes[node]); };
  ASSERT_EQ(triangles.size(), 2 * layout.nodes.size() - layout.boundary - 2);
  std::map<std::pair<int, int>, int> apexes;
  for (const Triangle& t : triangles) {
    ASSERT_EQ(turn(at(t[0]), at(t[1]), at(t[2])), 1);
    for (int i = 0; i < 3; ++i) {
      ASSERT_TRUE(apexes.insert({{t[i], t[(i + 1) % 3]}, t[(i + 2) % 3]}).second);
    }
  }
  for (const auto& [edge, c] : apexes) {
    const auto [a, b] = edge;
    const auto across = apexes.find({b, a});
    if (across == apexes.end()) {
      ASSERT_TRUE(a < layout.boundary && b == (a + 1) % layout.boundary);
      continue;
    }
    const int inside = in_circle(at(a), at(b), at(c), at(across->second));
    ASSERT_LE(inside, 0);
    ASSERT_TRUE(inside < 0 || std::max(at(a), at(b)) < std::max(at(c), at(across->second)));
  }
}

std::set<std::set<LatticePoint>> by_position(const Layout& layout) {
  std::set<std::set<LatticePoint>> result;
  for (const auto& [a, b, c] : triangulate(layout.nodes, layout.boundary)) {
    result.insert(
        {to_lattice(layout.nodes[a]), to_lattice(layout.nodes[b]), to_lattice(layout.nodes[c])});
  }
  return result;
}

std::string refusal(const Points& nodes, int boundary) {
  try {
    triangulate(nodes, boundary);
  } catch (const DataError& error) {
    return error.what();
  }
  return "accepted";
}

Points grid_nodes(int columns, int rows) {
  Points nodes;
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x) nodes.push_back({10.F * x, 10.F * y});
  }
  return nodes;
}

TEST(Triangulation, IsConstrainedDelaunayAndDependsOnPositionsAlone) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const Layout layout = seed % 4 == 0 ? star(random, 8 + seed / 4, 20) : skyline(random);
    expect_constrained_delaunay(layout, triangulate(layout.nodes, layout.boundary));
    Layout other = layout;
    const auto ring = std::span{other.nodes}.first(other.boundary);
    std::rotate(ring.begin(), ring.begin() + random() % ring.size(), ring.end());
    if (seed % 3 != 0) std::ranges::reverse(ring);
    std::ranges::shuffle(std::span{other.nodes}.subspan(other.boundary), random);
    ASSERT_TRUE(by_position(other) == by_position(layout));
  }
}

TEST(Triangulation, KeepsTheDiagonalThatMissesTheGreatestNode) {
  EXPECT_EQ(triangulate(Points{{0, 0}, {8, 0}, {8, 8}, {0, 8}}, 4),
            (Triangles{{0, 1, 3}, {1, 2, 3}}));
}

TEST(Triangulation, TakesTheMostNodesAndTheFarthestPositions) {
  std::mt19937 random(1);
  for (const int boundary : {16, kMaxMeshNodes / 2, kMaxMeshNodes}) {
    const Layout layout = star(random, boundary, kMaxMeshNodes - boundary);
    expect_constrained_delaunay(layout, triangulate(layout.nodes, boundary));
  }
  const float far = kLatticeReach;
  const Layout wide{{{-far, -far}, {far, -far}, {far, far}, {-far, far}, {0.0625F, 0}}, 4};
  expect_constrained_delaunay(wide, triangulate(wide.nodes, 4));
}

TEST(Triangulation, SaysWhatIsWrong) {
  const auto says = [](const Points& nodes, int boundary, const std::string& cause) {
    EXPECT_NE(refusal(nodes, boundary).find(cause), std::string::npos) << refusal(nodes, boundary);
  };
  says({{0, 0}, {9, 0}, {0, 9}, {9.01F, 0}}, 3, "nodes 1 and 3 are at the same place");
  says({{0, 0}, {9, 9}, {9, 0}, {0, 9}}, 4, "crosses itself");
  says({{0, 0}, {8, 0}, {8, 8}, {4, 0}, {0, 8}}, 5, "touches itself");
  says({{0, 0}, {4, 4}, {8, 8}}, 3, "touches itself");
  says({{0, 0}, {9, 0}, {0, 9}, {9, 9}}, 3, "node 3 lies outside");
  says({{0, 0}, {9, 0}, {0, 9}, {4, 0}}, 3, "node 3 lies on");
  says({{0, 0}, {9, 0}, {0, NAN}}, 3, "node 2 is out of range");
  says({{0, 0}, {9, 0}, {0, 9}}, 2, "cannot have 2");
  says({{0, 0}, {9, 0}, {0, 9}}, 4, "cannot have 4");
  says(Points(kMaxMeshNodes + 1), 3, "at most");
}

TEST(Triangulation, RefusesOrTriangulatesAnyNodes) {
  std::mt19937 random(2);
  int accepted = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    Layout layout{Points(4 + random() % 4), 0};
    for (Point& node : layout.nodes) node = {1.F * (random() % 6), 1.F * (random() % 6)};
    layout.boundary = static_cast<int>(layout.nodes.size() - random() % 2);
    const auto ring = std::span{layout.nodes}.first(layout.boundary);
    if (polygon_area(ring) < 0) std::ranges::reverse(ring);
    if (refusal(layout.nodes, layout.boundary) != "accepted") continue;
    expect_constrained_delaunay(layout, triangulate(layout.nodes, layout.boundary));
    ++accepted;
  }
  EXPECT_GT(accepted, 100);
}

TEST(UniformMesh, CutsItsCellsByTheSplitCode) {
  const std::map<Split, std::string> expected{{Split::falling, "ffff"},
                                              {Split::rising, "rrrr"},
                                              {Split::alternate_falling, "frrf"},
                                              {Split::alternate_rising, "rffr"}};
  const Points nodes = grid_nodes(3, 3);
  for (const auto& [split, diagonals] : expected) {
    const Triangles triangles = grid_triangles({3, 3, split});
    std::string found;
    for (std::size_t i = 0; i < triangles.size(); ++i) {
      const auto [a, b, c] = triangles[i];
      EXPECT_EQ(clockwise_area(nodes[a], nodes[b], nodes[c]), 100);
      if (i % 2 == 0) found += c == a + 4 ? 'f' : 'r';
    }
    EXPECT_EQ(found, diagonals);
    EXPECT_EQ(outline_of({triangles, nodes, 0, {}}), (std::vector{0, 1, 2, 5, 8, 7, 6, 3}));
  }
  EXPECT_THROW(grid_triangles({1, 5}), DataError);
  EXPECT_THROW(grid_triangles({1023, 1023}), DataError);
}

TEST(Traversal, FollowsTheWorkedExample) {
  const Traversal walk = traverse(grid_nodes(3, 3), grid_triangles({3, 3}));
  EXPECT_EQ(
      walk.triangles,
      (Triangles{
          {0, 1, 4}, {0, 4, 3}, {4, 1, 5}, {3, 4, 7}, {4, 5, 8}, {5, 1, 2}, {3, 7, 6}, {7, 4, 8}}));
  std::vector<int> order;
  for (const TraversalStep& step : walk.steps) order.push_back(step.node);
  EXPECT_EQ(order, (std::vector{0, 1, 4, 3, 5, 7, 8, 2, 6}));
  EXPECT_EQ(walk.steps[0], TraversalStep{0});
  EXPECT_EQ(walk.steps[1], (TraversalStep{1, 0, 0}));
  EXPECT_EQ(walk.steps[3], (TraversalStep{3, 0, 4, 1}));
}

TEST(Traversal, VisitsEverythingOnceInAnyList) {
  const Points nodes = grid_nodes(6, 5);
  for (unsigned seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    Triangles triangles = grid_triangles({6, 5});
    std::erase_if(triangles, [&](const Triangle&) { return random() % 8 < seed % 8; });
    const auto any = [&] { return static_cast<int>(random() % nodes.size()); };
    for (unsigned i = 0; i < seed % 20; ++i) triangles.push_back({any(), any(), any()});
    const Traversal walk = traverse(nodes, triangles);
    ASSERT_EQ(walk.triangles.size(), triangles.size());
    EXPECT_EQ(std::set(walk.triangle_order.begin(), walk.triangle_order.end()).size(),
              triangles.size());
    std::set<int> done{kNoNode};
    for (const TraversalStep& step : walk.steps) {
      EXPECT_TRUE(done.contains(step.first) && done.contains(step.second) &&
                  done.contains(step.opposite));
      EXPECT_TRUE(done.insert(step.node).second);
    }
    EXPECT_EQ(walk.steps.size(), nodes.size());
  }
  EXPECT_THROW(traverse(nodes, Triangles{{0, 1, 30}}), DataError);
}

TEST(Outline, IsTheOuterLoopOfTheLargestPiece) {
  Topology mesh{grid_triangles({4, 4}), grid_nodes(4, 4), 0, {}};
  mesh.triangles.erase(mesh.triangles.begin() + 8, mesh.triangles.begin() + 10);
  mesh.origins.insert(mesh.origins.end(), {{50, 0}, {60, 0}, {50, 10}});
  mesh.triangles.push_back({16, 17, 18});
  std::swap(mesh.triangles[0][0], mesh.triangles[0][1]);
  EXPECT_EQ(outline_of(mesh), (std::vector{0, 1, 2, 3, 7, 11, 15, 14, 13, 12, 8, 4}));
}

TEST(MeshLocator, AgreesWithTryingEveryTriangle) {
  std::mt19937 random(3);
  const Layout layout = star(random, 30, 60);
  const Triangles triangles = triangulate(layout.nodes, layout.boundary);
  const MeshLocator locator(layout.nodes, triangles);
  for (int trial = 0; trial < 200; ++trial) {
    const Point point{random() % 16000 - 8000.F, random() % 16000 - 8000.F};
    float least = INFINITY;
    for (const Triangle& triangle : triangles) {
      const auto alone = MeshLocator(layout.nodes, {&triangle, 1}).locate(point);
      least = std::min(least, alone.value_or(MeshPlace{}).distance);
    }
    const MeshPlace place = locator.locate(point).value_or(MeshPlace{});
    EXPECT_NEAR(place.distance, least, 0.01);
    EXPECT_EQ(place.corners, triangles[place.triangle]);
    EXPECT_LT(length(place.in(layout.nodes) - point), 0.1);
  }
  EXPECT_FALSE(MeshLocator(layout.nodes, Triangles{{0, 0, 1}}).locate({}));
}

}  // namespace
}  // namespace snhc
