#include "mesh2d/sheer_painter.h"

#include <gtest/gtest.h>

#include "mesh2d/mesh_painter.h"

namespace snhc {
namespace {

TEST(SheerPainter, BlendsEachLayerOnceFromTheBackAndHidesBehindSolids) {
  // Three columns: solid grey, half-clear white and half-clear black.
  Plane<Texel> texels(12, 4);
  for (int y = 0; y < 4; ++y) {
    for (int x = 0; x < 12; ++x)
      texels.at(x, y) = std::array<Texel, 3>{0xFF808064, 0x80404080, 0x80404000}[x / 4];
  }
  const Texture texture(std::move(texels), 1);
  std::vector<DrawnVertex> vertices;
  const auto square = [&](float left, float right, float nearness, float u) {
    const int first = static_cast<int>(vertices.size());
    for (const auto& [x, y] : {std::pair{left, 0.0F}, {left, 16}, {right, 0}, {right, 16}})
      vertices.push_back({x, y, nearness, u, 2});
    return std::vector<Triangle>{{first, first + 1, first + 2}, {first + 2, first + 1, first + 3}};
  };
  MeshPainter painter(square(0, 16, 2, 2));
  std::vector<Triangle> sheer = square(8, 24, 4, 10);
  for (const auto& more : {square(0, 24, 3, 6), square(0, 16, 1, 10)})
    sheer.insert(sheer.end(), more.begin(), more.end());
  painter.paint(vertices, texture, 1, {0, 0, 24, 16});
  paint_sheer(vertices, sheer, texture, 0, painter.visibility(), painter.layer());
  for (int y = 1; y < 15; ++y) {
    for (int x = 1; x < 8; ++x) ASSERT_NEAR(painter.layer().at(x, y) & 255, 128 + 50, 1);
    for (int x = 8; x < 15; ++x) ASSERT_NEAR(painter.layer().at(x, y) & 255, 89, 1);
    ASSERT_NEAR(painter.layer().at(20, y) >> 24, 192, 1);
  }
}

}  // namespace
}  // namespace snhc
