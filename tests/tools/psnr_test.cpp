#include "tools/measure/psnr.h"

#include <gtest/gtest.h>

#include <cmath>

namespace snhc {
namespace {

TEST(Psnr, EqualPicturesScoreTheCeiling) {
  const Plane<std::uint8_t> grey(5, 3, 128);
  EXPECT_EQ(psnr(grey.view(), grey.view()), kMaxPsnr);
}

TEST(Psnr, CountsExactlyThePixelsInsideTheHull) {
  // A triangle with a point within it. It holds the centres of the 28 pixels with x + y <= 6.
  const std::vector<Point> points{{0, 0}, {2, 2}, {7.5F, 0}, {0, 7.5F}};
  const Plane<std::uint8_t> black(10, 10, 0);
  for (int y = 0; y < 10; ++y) {
    for (int x = 0; x < 10; ++x) {
      Plane<std::uint8_t> dot = black;
      dot.at(x, y) = 255;
      EXPECT_DOUBLE_EQ(psnr_in_hull(black.view(), dot.view(), points).value(),
                       x + y <= 6 ? 10 * std::log10(28) : kMaxPsnr)
          << x << "," << y;
    }
  }
}

TEST(Psnr, ClipsTheHullToThePicture) {
  const Plane<std::uint8_t> a(4, 4, 0);
  Plane<std::uint8_t> b = a;
  b.at(3, 3) = 9;
  EXPECT_EQ(psnr_in_hull(a.view(), b.view(), {{-50, -9}, {50, -9}, {0, 90}}),
            psnr(a.view(), b.view()));
  EXPECT_FALSE(psnr_in_hull(a.view(), b.view(), {{10, 0}, {20, 0}, {10, 4}}));
}

}  // namespace
}  // namespace snhc
