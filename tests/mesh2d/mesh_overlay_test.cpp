#include "mesh2d/mesh_overlay.h"

#include <gtest/gtest.h>

#include "mesh2d/compositing.h"
#include "tests/mesh2d/made_scene.h"

namespace snhc::test {
namespace {

constexpr int kSide = 256;
constexpr Box kObject{32, 32, 192, 192};
constexpr Rgba kGrey{163, 163, 163, 255};
constexpr int kGreyLuma = 156;

class Overlay : public testing::Test {
 protected:
  Overlay() {
    overlay_.set_picture(plain_picture(8, 8, kGrey));
    show(key_, print_at);
  }

  Picture show(const MeshFrame& frame, auto luma, const OverlayStyle& style = {}) {
    Picture picture = made_picture(kSide, kSide, luma);
    overlay_.advance(frame);
    const Layer& layer = overlay_.draw(picture.view(), style);
    lay_over(layer.texels, layer.box, picture.span());
    return picture;
  }

  /// Hides the triangles whose centres are between two columns.
  [[nodiscard]] MeshFrame hiding(float left, float right) const {
    MeshFrame frame = moved(key_, {});
    for (const auto& [a, b, c] : key_.topology->triangles) {
      const float centre = (frame.nodes[a].x + frame.nodes[b].x + frame.nodes[c].x) / 3;
      frame.hidden.push_back(centre > left && centre < right ? 1 : 0);
    }
    return frame;
  }

  const MeshFrame key_ = grid_frame(kObject, 9);
  MeshOverlay overlay_{{}};
};

double black(int /*x*/, int /*y*/) { return 16; }

TEST_F(Overlay, CoversJustTheObjectAndNothingWhileItIsLost) {
  const auto shifted = [](int x, int y) { return print_at(x - 6, y - 4); };
  EXPECT_EQ(show(moved(key_, {6, 4}), shifted), made_picture(kSide, kSide, [&](int x, int y) {
              return kObject.contains(x - 6, y - 4) ? kGreyLuma : shifted(x, y);
            }));
  EXPECT_EQ(show({}, print_at), made_picture(kSide, kSide, print_at));
}

TEST_F(Overlay, TakesAlphaOpacityAndFit) {
  const auto wide = plain_picture(192, 96, {255, 255, 255, 128});
  for (int y = 0; y < 96; ++y) std::fill_n(wide->row(y), 24, Rgba{});
  overlay_.set_picture(wide);
  OverlayStyle style{.occlusion = false, .shading = false};
  const auto luma_at = [&](int x, int y) { return show(key_, black, style).y.at(x, y); };
  EXPECT_EQ(luma_at(128, 79), 16);
  EXPECT_EQ(luma_at(128, 80), 126);
  style.fit = Fit::stretch;
  EXPECT_EQ(luma_at(128, 34), 126);
  EXPECT_EQ(luma_at(40, 34), 16);
  style.fit = Fit::cover;
  EXPECT_EQ(luma_at(40, 34), 126);
  style.opacity = 0.5F;
  EXPECT_EQ(luma_at(40, 34), 71);
}

TEST_F(Overlay, GoesBehindABarAlongItsTrueEdge) {
  const auto slanted = [](int x, int y) { return x - y / 8; };
  const auto barred = [&](int x, int y) {
    return slanted(x, y) >= 90 && slanted(x, y) < 140 ? 30 : print_at(x, y);
  };
  const Picture picture = show(hiding(104, 152), barred);
  for (int y = 32; y < 224; ++y) {
    for (int x = 32; x < 224; ++x) {
      const int depth = std::min(slanted(x, y) - 90, 139 - slanted(x, y));
      // The edge is soft, and more so on the object's border.
      if (std::abs(depth) > (y < 36 || y >= 220 ? 8 : 4)) {
        ASSERT_NEAR(picture.y.at(x, y), depth > 0 ? 30 : kGreyLuma, 3) << x << "," << y;
      }
    }
  }
  EXPECT_NEAR(show(hiding(104, 152), barred, {.occlusion = false}).y.at(130, 128), kGreyLuma, 3);
}

TEST_F(Overlay, TakesOnARampOfLightButNotThePrint) {
  const auto gain = [](int x) { return 0.6 + 0.6 * x / kSide; };
  const auto ramp = [&](int x, int y) { return 16 + (print_at(x, y) - 16) * gain(x); };
  const Picture picture = show(key_, ramp);
  for (int x = 56; x < 200; ++x) {
    for (const int y : {60, 128, 133}) {
      ASSERT_NEAR(picture.y.at(x, y), 16 + (kGreyLuma - 16) * gain(x), 3) << x;
    }
  }
  EXPECT_EQ(show(key_, ramp, {.shading = false}).y.at(60, 60), kGreyLuma);
}

TEST_F(Overlay, HasNoHolesFromBlurOrAHighlight) {
  const auto blur = [](int x, int y) { return 100 + (print_at(x, y) - 100) * 0.4; };
  const auto highlight = [](int x, int y) {
    return print_at(x, y) + 100 * std::exp(-std::pow(std::hypot(x - 128, y - 128) / 30, 2));
  };
  const Picture whole = show(key_, print_at);
  for (const MeshFrame& frame : {key_, hiding(104, 152)}) {
    EXPECT_EQ(show(frame, blur, {.shading = false}).y.at(128, 128), whole.y.at(128, 128));
    EXPECT_EQ(show(frame, highlight, {.shading = false}).y.at(128, 128), whole.y.at(128, 128));
  }
}

TEST_F(Overlay, StaysUnderAHardShadow) {
  const auto shadow = [](int x, int y) { return print_at(x, y) * (x >= 104 && x < 152 ? 0.5 : 1); };
  EXPECT_EQ(show(hiding(104, 152), shadow, {.shading = false}).y.at(128, 128), kGreyLuma);
}

TEST(Artwork, HasTheVideosColours) {
  constexpr Rgba kRed{255, 0, 0, 255};
  EXPECT_EQ(texel_of(kRed, {}), opaque_texel({81, 90, 240}));
  EXPECT_EQ(texel_of(kRed, {.red_weight = 0.2126F, .blue_weight = 0.0722F}),
            opaque_texel({63, 102, 240}));
  EXPECT_EQ(texel_of(kRed, {.full_range = true}), opaque_texel({76, 85, 255}));
}

}  // namespace
}  // namespace snhc::test
