#include "mesh2d/mesh_renderer.h"

#include <gtest/gtest.h>

#include "tests/mesh2d/made_scene.h"

namespace snhc::test {
namespace {

constexpr int kDrawnSide = 96;
constexpr Box kDrawnObject{16, 16, 48, 48};
const Picture kPrint = made_picture(kDrawnSide, kDrawnSide, print_at);

MeshFrame textured_key() {
  MeshFrame key = grid_frame(kDrawnObject, 4);
  key.texture = std::make_shared<KeyTexture>(KeyTexture{{0, 0, kDrawnSide, kDrawnSide}, kPrint});
  return key;
}

Picture drawn(MeshRenderer& renderer, float progress = 1) {
  Picture picture(kDrawnSide, kDrawnSide);
  renderer.draw(picture.span(), {.progress = progress});
  return picture;
}

Picture object_moved_by(int right, int down) {
  return made_picture(kDrawnSide, kDrawnSide, [&](int x, int y) {
    return kDrawnObject.contains(x - right, y - down) ? kPrint.y.at(x - right, y - down) : 16;
  });
}

TEST(MeshRenderer, MovesTheObjectAndDrawsBetweenFrames) {
  MeshRenderer renderer(kDrawnSide, kDrawnSide, {});
  renderer.advance(textured_key());
  EXPECT_EQ(drawn(renderer), object_moved_by(0, 0));
  renderer.advance(moved(textured_key(), {8, 4}));
  EXPECT_EQ(drawn(renderer), object_moved_by(8, 4));
  EXPECT_EQ(drawn(renderer, 0.25F), object_moved_by(2, 1));
}

TEST(MeshRenderer, KeepsTextureAndMotionAcrossAKeyMesh) {
  MeshRenderer renderer(kDrawnSide, kDrawnSide, {});
  renderer.advance(textured_key());
  MeshFrame finer = grid_frame(kDrawnObject, 7);
  finer.nodes = moved(finer, {8, 4}).nodes;
  renderer.advance(finer);
  EXPECT_EQ(drawn(renderer), object_moved_by(8, 4));
  EXPECT_EQ(drawn(renderer, 0.5F), object_moved_by(4, 2));
}

TEST(MeshRenderer, NeverMovesAcrossALoss) {
  MeshRenderer renderer(kDrawnSide, kDrawnSide, {});
  renderer.advance(textured_key());
  renderer.advance({});
  EXPECT_EQ(drawn(renderer, 0.5F), object_moved_by(0, 0));
  EXPECT_EQ(drawn(renderer), object_moved_by(kDrawnSide, 0));
  renderer.advance(moved(textured_key(), {8, 4}));
  EXPECT_EQ(drawn(renderer, 0.5F), object_moved_by(kDrawnSide, 0));
}

TEST(MeshRenderer, GivesABorderItsAlphaAndKeepsItsColour) {
  MeshRenderer renderer(kDrawnSide, kDrawnSide, {});
  renderer.replace_texture(plain_picture(1, 1, {255, 255, 255, 255}));
  renderer.advance(grid_frame(kDrawnObject, 2));
  renderer.advance(moved(grid_frame(kDrawnObject, 2), {0.25F, 0}));
  Picture picture(kDrawnSide, kDrawnSide);
  Plane<std::uint8_t> alpha(kDrawnSide, kDrawnSide, 7);
  renderer.draw(picture.span(), {}, alpha.span());
  EXPECT_EQ(std::vector(&alpha.at(15, 40), &alpha.at(18, 40)),
            (std::vector<std::uint8_t>{0, 191, 255}));
  EXPECT_NEAR(picture.y.at(16, 40), 235, 1);
}

TEST(MeshRenderer, DrawsTheWireframeWithNoTexture) {
  MeshRenderer renderer(kDrawnSide, kDrawnSide, {});
  renderer.advance(grid_frame(kDrawnObject, 2));
  const Picture picture = drawn(renderer);
  EXPECT_GT(picture.y.at(40, 40), 140);
  EXPECT_EQ(picture.y.at(50, 30), 16);
}

TEST(MeshWarp, FiltersOnlyWhereItShrinksAndWithNoPop) {
  Plane<Texel> stripes(256, 64);
  for (int y = 0; y < 64; ++y) {
    for (int x = 0; x < 256; ++x)
      stripes.at(x, y) = opaque_texel({x % 2 == 0 ? 50.F : 150.F, 0, 0});
  }
  const Texture texture(stripes, 1);
  const MeshFrame key = grid_frame({0, 0, 256, 64}, 5);
  MeshWarp warp(key.topology);
  Layer layer;
  const auto luma = [&layer](int x) { return static_cast<int>(layer.texels.at(x, 8) & 255); };

  std::vector<Point> nodes = key.nodes;
  for (Point& node : nodes) node.x = std::min(node.x, 128 + (node.x - 128) / 5);
  warp.draw(nodes, key.nodes, texture, {0, 0, 160, 64}, layer);
  for (int x = 2; x < 60; ++x) EXPECT_EQ(luma(x), x % 2 == 0 ? 50 : 150);
  for (int x = 142; x < 152; ++x) EXPECT_EQ(luma(x), 100);

  // Shrinking down the stripes changes nothing but the level.
  int before = 50;
  for (int step = 0; step < 150; ++step) {
    const float scale = std::pow(0.99F, static_cast<float>(step));
    warp.draw(scaled(key.nodes, {1, scale}), key.nodes, texture, {0, 0, 160, 64}, layer);
    EXPECT_NEAR(luma(20), std::exchange(before, luma(20)), 2);
  }
  EXPECT_EQ(before, 100);
}

TEST(Placement, LiesUprightOnFourCornersInPerspective) {
  const std::vector<Point> outline{{100, 100}, {90, 50}, {80, 0}, {50, 0}, {20, 0}, {0, 100}};
  const Placement placement(outline);
  for (const auto& [at, share] : {std::pair<Point, Point>{{20, 0}, {0, 0}},
                                  {{100, 100}, {1, 1}},
                                  {{50, 37.5F}, {0.5F, 0.5F}}}) {
    EXPECT_NEAR(placement.share_at(at).x, share.x, 1e-4);
    EXPECT_NEAR(placement.share_at(at).y, share.y, 1e-4);
  }
  const Placement triangle(std::vector<Point>{{0, 0}, {100, 0}, {0, 50}});
  EXPECT_EQ(triangle.share_at({100, 50}), (Point{1, 1}));
}

}  // namespace
}  // namespace snhc::test
