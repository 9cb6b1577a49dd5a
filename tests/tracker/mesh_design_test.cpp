#include "tracker/mesh_design.h"

#include <gtest/gtest.h>

#include <numbers>
#include <random>

#include "mesh2d/mesh_locator.h"
#include "mesh2d/polygon.h"
#include "mesh2d/triangulation.h"
#include "tracker/region.h"

namespace snhc {
namespace {

using Points = std::vector<Point>;

Points region(const char* text) { return check_region(parse_region(text), 640, 480); }
Points whole_frame() { return region("0,0 640,0 640,480 0,480"); }

Plane<std::uint8_t> noise(unsigned seed, int width = 640, int height = 480) {
  std::mt19937 random(seed);
  Plane<std::uint8_t> luma(width, height);
  std::generate_n(luma.row(0), width * height, [&] { return random() % 256; });
  return luma;
}

Topology design(const Plane<std::uint8_t>& luma, const Points& outline, int nodes) {
  return design_mesh(luma.view(), outline, {nodes, {}});
}

/// The share of the outline's area that the mesh holds.
double cover(const Topology& mesh, const Points& outline) {
  const MeshLocator locator(mesh.origins, mesh.triangles);
  std::mt19937 random(1);
  std::uniform_real_distribution<float> unit(0, 1);
  constexpr int kTries = 400;
  double covered = 0;
  for (const auto& [a, b, c] : triangulate(outline, static_cast<int>(outline.size()))) {
    for (int i = 0; i < kTries; ++i) {
      const Point on_side = outline[b] + (outline[c] - outline[b]) * unit(random);
      const Point point = outline[a] + (on_side - outline[a]) * std::sqrt(unit(random));
      if (const auto place = locator.locate(point); place && place->distance < 0.001F) {
        covered += clockwise_area(outline[a], outline[b], outline[c]) / 2 / kTries;
      }
    }
  }
  return covered / polygon_area(outline);
}

void expect_codable(const Topology& mesh) {
  for (const Point& node : mesh.origins) {
    ASSERT_EQ((Point{std::round(2 * node.x), std::round(2 * node.y)}), node * 2);
  }
  if (mesh.grid) {
    const Point cell = mesh.origins[mesh.grid->columns + 1] - mesh.origins[0];
    EXPECT_LE(std::max(cell.x, cell.y), 127.5);
    EXPECT_LE(std::max(mesh.grid->columns, mesh.grid->rows), 1023);
    EXPECT_EQ(mesh.triangles, grid_triangles(*mesh.grid));
  } else {
    EXPECT_LE(mesh.boundary_nodes, 1023);
    EXPECT_GT(polygon_area(std::span{mesh.origins}.first(mesh.boundary_nodes)), 0);
    EXPECT_EQ(mesh.triangles, triangulate(mesh.origins, mesh.boundary_nodes));
  }
}

TEST(MeshDesign, CoversTheOutlineWithEvenWellShapedTriangles) {
  for (const Points& outline : {whole_frame(), region("160,90 470,95 470,330 155,330"),
                                region("-40,50 600,30 560,440 330,250 60,460")}) {
    for (const auto& luma : {noise(1), Plane<std::uint8_t>(640, 480)}) {
      const Topology mesh = design(luma, outline, 225);
      expect_codable(mesh);
      EXPECT_EQ(mesh, design(luma, outline, 225));
      EXPECT_GE(cover(mesh, outline), 0.99);
      const double even = std::sqrt(polygon_area(outline) / mesh.triangles.size() / 0.433);
      for (Triangle t : mesh.triangles) {
        for (int i = 0; i < 3; ++i, std::rotate(t.begin(), t.begin() + 1, t.end())) {
          const Point u = mesh.origins[t[1]] - mesh.origins[t[0]];
          const Point v = mesh.origins[t[2]] - mesh.origins[t[0]];
          EXPECT_LT(dot(u, v) / length(u) / length(v), std::cos(25 * std::numbers::pi / 180));
          EXPECT_LT(length(u), 1.7 * even);
        }
      }
    }
  }
}

TEST(MeshDesign, HasAboutAsManyNodesAsAsked) {
  const Plane<std::uint8_t> luma = noise(2);
  const Points large{{0, 0}, {1920, 0}, {1920, 1080}, {0, 1080}};
  for (const int nodes : {4, 9, 30, 225, 2000, kMaxMeshNodes}) {
    const Topology mesh = design(luma, large, nodes);
    expect_codable(mesh);
    EXPECT_NEAR(mesh.origins.size(), nodes, nodes * 0.02);
    const Topology grid = design_mesh(luma.view(), large, {nodes, Split::rising});
    expect_codable(grid);
    EXPECT_GE(cover(grid, large), 0.999);
    const int possible = std::max(nodes, 17 * 10);  // cells cannot be larger
    EXPECT_NEAR(grid.origins.size(), possible, possible * 0.1);
  }
}

TEST(MeshDesign, PutsNodesOnNearbyCorners) {
  Plane<std::uint8_t> luma(640, 480, 60);
  const Topology flat = design(luma, whole_frame(), 100);
  Points spots;
  for (std::size_t i = flat.boundary_nodes; i < flat.origins.size(); i += 7) {
    spots.push_back({std::floor(flat.origins[i].x) + 4, std::floor(flat.origins[i].y) - 4});
    for (int k = 0; k < 4; ++k) {
      luma.at(static_cast<int>(spots.back().x) - k % 2, static_cast<int>(spots.back().y) - k / 2) =
          220;
    }
  }
  const Topology mesh = design(luma, whole_frame(), 100);
  for (const Point& spot : spots) EXPECT_EQ(std::ranges::count(mesh.origins, spot), 1);
}

TEST(MeshDesign, ObeysTheDensity) {
  const Topology mesh = design_mesh(noise(3).view(), whole_frame(), {1000, {}},
                                    [](const Point& p) { return p.x < 320 ? 3.F : 1.F; });
  const auto left = std::ranges::count_if(mesh.origins, [](const Point& p) { return p.x < 320; });
  EXPECT_EQ(mesh.origins.size(), 1000);
  EXPECT_NEAR(left, 750, 30);
}

TEST(MeshDesign, CoversTinyAndThinRegions) {
  for (const char* text :
       {"10,10 12,10 11,11.5", "10.3,10.3 20.2,10.4 20.2,19.7 10.3,19.9", "5,9 600,9 600,11 5,11",
        "10,10 600,400 598,402", "10,10 600,400 600,400.3",
        "0,0 300,0 300,200 150.1,200 150.1,20 150,20 150,200 0,200",
        "-16000,5 16000,5 16000,40 -16000,40"}) {
    for (const int nodes : {4, 225, kMaxMeshNodes}) {
      for (const auto uniform : {std::optional<Split>{}, std::optional{Split::falling}}) {
        SCOPED_TRACE(std::string(text) + " with " + std::to_string(nodes));
        const Topology mesh = design_mesh({}, region(text), {nodes, uniform});
        expect_codable(mesh);
        EXPECT_GE(cover(mesh, region(text)), 0.99);
      }
    }
  }
}

TEST(MeshDesign, MeshesAnyOutline) {
  const Plane<std::uint8_t> luma = noise(4);
  for (unsigned seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    Points outline(3 + seed % 10);
    do {
      for (Point& corner : outline)
        corner = Point{1.F * (random() % 6400), 1.F * (random() % 4800)} * 0.1F;
      std::ranges::sort(outline, {},
                        [](const Point& p) { return std::atan2(p.y - 240, p.x - 320); });
    } while (!is_simple_polygon(outline) || polygon_area(outline) < 100);
    const int nodes = 4 + static_cast<int>(random() % 300);
    const Topology mesh = design(luma, outline, nodes);
    expect_codable(mesh);
    EXPECT_GE(cover(mesh, outline), 0.99);

    Plane<std::uint8_t> ragged = noise(seed, 60, 50);
    std::for_each_n(ragged.row(0), 60 * 50,
                    [](std::uint8_t& level) { level = level > 90 ? 255 : 0; });
    expect_codable(design(luma, outline_of_mask(ragged.view()), nodes));
  }
}

}  // namespace
}  // namespace snhc
