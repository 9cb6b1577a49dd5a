#include "mesh2d/mesh_painter.h"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <random>

namespace snhc {
namespace {

Texture plain(float luma) { return {Plane<Texel>(4, 4, opaque_texel({luma, 128, 128})), 1}; }

const std::vector<Triangle> kQuad{{0, 2, 1}, {1, 2, 3}};

std::vector<DrawnVertex> rectangle(float left, float top, float right, float bottom) {
  return {{left, top}, {right, top}, {left, bottom}, {right, bottom}};
}

int luma_at(const MeshPainter& painter, int x, int y) {
  return static_cast<int>(painter.layer().at(x, y) & 255);
}

TEST(Rasterise, CoversEachPixelOfAJitteredGridOnce) {
  constexpr int kNodes = 7;
  constexpr Box kBox{3, 2, 37, 29};
  std::mt19937 random(5);
  std::vector<DrawnVertex> vertices;
  std::vector<Triangle> triangles;
  for (int node = 0; node < kNodes * kNodes; ++node) {
    // Half pixels put many corners and edges exactly on pixel centres.
    const auto place = [&](int line) {
      return static_cast<float>(line * 20 - 10 + static_cast<int>(random() % 7)) / 2;
    };
    vertices.push_back({place(node % kNodes), place(node / kNodes)});
    if (node % kNodes == kNodes - 1 || node / kNodes == kNodes - 1) continue;
    triangles.push_back({node, node + kNodes, node + 1});
    triangles.push_back({node + 1, node + kNodes, node + kNodes + 1});
  }
  Plane<int> counts(kBox.width, kBox.height);
  for (const Triangle& triangle : triangles) {
    Visibility visibility;
    rasterise(vertices, {&triangle, 1}, kBox, visibility);
    for (int y = 0; y < kBox.height; ++y) {
      for (int x = 0; x < kBox.width; ++x)
        counts.at(x, y) += visibility.triangle.at(x, y) == 0 ? 1 : 0;
    }
  }
  EXPECT_EQ(counts, Plane<int>(kBox.width, kBox.height, 1));
}

TEST(Rasterise, TheNearerOfTwoCrossingTrianglesShows) {
  const std::vector<DrawnVertex> vertices{{0, 0, 1}, {0, 40, 1}, {40, 0, 3},
                                          {0, 0, 2}, {0, 40, 2}, {40, 0, 2}};
  Visibility visibility;
  rasterise(vertices, std::vector<Triangle>{{0, 1, 2}, {3, 4, 5}}, {0, 0, 40, 40}, visibility);
  EXPECT_EQ(visibility.triangle_at(19, 2), 1);
  EXPECT_EQ(visibility.triangle_at(20, 2), 0);
  EXPECT_EQ(visibility.triangle_at(39, 39), kNoTriangle);
}

TEST(Rasterise, LeavesOutBackFacingFlatAndBrokenTriangles) {
  const float nan = std::numeric_limits<float>::quiet_NaN();
  const std::vector<DrawnVertex> vertices{{0, 0}, {0, 9}, {9, 0}, {0, 4}, {nan, 0}, {1e30F, 0}};
  Visibility visibility;
  rasterise(vertices, std::vector<Triangle>{{0, 2, 1}, {0, 3, 1}, {0, 1, 4}, {0, 1, 5}},
            {0, 0, 9, 9}, visibility);
  EXPECT_EQ(visibility.triangle, Plane<std::int32_t>(visibility.triangle.width(), 9, kNoTriangle));
}

/// What shade() computes, written plainly.
double reference_luma(const Plane<Texel>& texels, double u, double v, double gain) {
  const int x = static_cast<int>(u - 0.5);
  const int y = static_cast<int>(v - 0.5);
  const auto row = [&](int at) {
    return std::lerp(double{colour_of(texels.at(x, at)).y},
                     double{colour_of(texels.at(x + 1, at)).y}, u - 0.5 - x);
  };
  return std::clamp(16 + gain * (std::lerp(row(y), row(y + 1), v - 0.5 - y) - 16), 0.0, 255.0);
}

TEST(MeshPainter, MatchesAPlainBilinearFilterAtOddSizes) {
  std::mt19937 random(9);
  Plane<Texel> texels(40, 40);
  for (int index = 0; index < 1600; ++index)
    texels.row(0)[index] = opaque_texel({static_cast<float>(random() % 256), 128, 128});
  const Texture texture(texels, 1);
  const auto mapped = [](float x, float y) {
    return DrawnVertex{x, y, 1, 4 + 0.9F * x + 0.2F * y, 9 - 0.15F * x + 0.8F * y, 0.7F + x / 40};
  };
  MeshPainter painter(kQuad);
  for (const int width : {1, 7, 8, 9, 27}) {
    painter.paint(std::vector{mapped(-2, -2), mapped(30, -2), mapped(-2, 30), mapped(30, 30)},
                  texture, 1, {0, 0, width, 19});
    for (int y = 0; y < 19; ++y) {
      for (int x = 0; x < width; ++x) {
        const DrawnVertex centre =
            mapped(static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F);
        // Weights have 8 bits, and each of three stages rounds.
        ASSERT_NEAR(luma_at(painter, x, y), reference_luma(texels, centre.u, centre.v, centre.gain),
                    2.5)
            << x << "," << y;
      }
    }
  }
}

TEST(MeshPainter, ASilhouettePixelGetsItsCoveredShare) {
  MeshPainter painter(kQuad);
  painter.paint(rectangle(2.25F, 2.75F, 9.25F, 8.75F), plain(200), 1, {0, 0, 12, 12});
  EXPECT_NEAR(luma_at(painter, 2, 5), 150, 1);
  EXPECT_NEAR(luma_at(painter, 9, 5), 50, 1);
  EXPECT_NEAR(luma_at(painter, 5, 2), 50, 1);
  EXPECT_NEAR(luma_at(painter, 5, 8), 150, 1);
  EXPECT_EQ(luma_at(painter, 5, 5), 200);
}

TEST(MeshPainter, AFinePatternDrawnSmallIsGrey) {
  Plane<Texel> stripes(64, 64);
  for (int index = 0; index < 64 * 64; ++index)
    stripes.row(0)[index] = opaque_texel({index % 2 == 0 ? 0.0F : 200.0F, 128, 128});
  MeshPainter painter(kQuad);
  const std::vector<DrawnVertex> vertices{
      {0, 0, 1, 0, 0}, {15, 0, 1, 64, 0}, {0, 15, 1, 0, 64}, {15, 15, 1, 64, 64}};
  painter.paint(vertices, Texture(stripes, 1), 64.0F / 15, {0, 0, 15, 15});
  for (int x = 0; x < 15; ++x) EXPECT_EQ(luma_at(painter, x, 7), 100);
}

TEST(MeshPainter, BlendsOverAnOddPictureByOpacity) {
  std::vector<DrawnVertex> vertices = rectangle(-3, -3, 20, 20);
  for (DrawnVertex& vertex : vertices) vertex.opacity = 0.5F;
  Picture picture(5, 3);
  MeshPainter(kQuad).paint_over(vertices, {Plane<Texel>(2, 2, opaque_texel({228, 28, 168})), 1}, 1,
                                picture.span());
  EXPECT_NEAR(picture.y.at(4, 2), 178, 1);
  EXPECT_NEAR(picture.cb.at(2, 1), 78, 1);
  EXPECT_NEAR(picture.cr.at(0, 0), 148, 1);
}

}  // namespace
}  // namespace snhc
