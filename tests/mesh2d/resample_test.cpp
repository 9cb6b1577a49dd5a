#include "mesh2d/resample.h"

#include <gtest/gtest.h>

#include "mesh2d/hole_fill.h"

namespace snhc {
namespace {

Picture slope(int width, int height) {
  Picture picture(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) picture.y.at(x, y) = static_cast<std::uint8_t>(4 * x + 2);
  }
  return picture;
}

TEST(Resample, KeepsASlopeInPlaceBothWays) {
  const Picture source = slope(48, 6);
  for (const int width : {12, 48, 96}) {
    Plane<std::uint8_t> scaled(width, 5);
    resample(source.y.view(), whole(source.y.view()), scaled.span());
    for (int x = width / 6; x < width * 5 / 6; ++x)
      EXPECT_NEAR(scaled.at(x, 2), (x + 0.5) * 192 / width, 0.51) << width;
  }
}

TEST(HoleFill, ContinuesWhatIsKeptAndLeavesItAlone) {
  const Picture original = slope(41, 23);
  Picture picture = original;
  Plane<std::uint8_t> keep(41, 23, 255);
  for (int y = 8; y < 16; ++y) {
    for (int x = 16; x < 24; ++x) keep.at(x, y) = picture.y.at(x, y) = 0;
  }
  fill_holes(picture.span(), keep);
  for (int x = 0; x < 41; ++x)
    EXPECT_NEAR(picture.y.at(x, 12), original.y.at(x, 12), keep.at(x, 12) == 0 ? 8 : 0);
}

TEST(HoleFill, ChangesNothingIfNothingIsKept) {
  Picture picture = slope(9, 9);
  fill_holes(picture.span(), Plane<std::uint8_t>(9, 9, 0));
  EXPECT_EQ(picture, slope(9, 9));
}

}  // namespace
}  // namespace snhc
