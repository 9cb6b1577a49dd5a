#include "tracker/crop_sampler.h"

#include <gtest/gtest.h>

namespace snhc {
namespace {

constexpr int kSide = 9;

std::vector<float> sample(const Picture& picture, const Crop& crop, const SampleFormat& format,
                          bool black_outside = false) {
  std::vector<float> rgb(std::size_t{3} * kSide * kSide);
  CropSampler{format, {kSide, 0, black_outside}}.sample(picture.view(), crop, rgb);
  return rgb;
}

Picture drawn(int width, int height, auto&& luma) {
  Picture picture{width, height};
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) picture.y.at(x, y) = luma(x, y);
  }
  return picture;
}

TEST(CropSampler, SamplesWhereTheCropSaysAtAnyScaleTurnAndAspect) {
  const Picture ramp = drawn(81, 79, [](int x, int y) { return x + 2 * y; });
  for (const float aspect : {1.0F, 2.0F}) {
    for (const float side : {4.0F, 17.0F, 45.0F}) {
      const Crop crop{{40.3F * aspect, 39.1F}, side, 0.6F};
      const auto rgb = sample(ramp, crop, {.full_range = true, .pixel_aspect = aspect});
      for (std::size_t i = 0; i < rgb.size() / 3; ++i) {
        const auto [row, column] = std::div(static_cast<int>(i), kSide);
        const Eigen::Vector2f at = crop.to_picture({column + 0.5, row + 0.5}, kSide);
        ASSERT_NEAR(255 * rgb[3 * i], at.x() / aspect + 2 * at.y() - 1.5F, 0.01F) << side;
      }
    }
  }
}

TEST(CropSampler, AveragesDetailThatItCannotShow) {
  const Picture stripes = drawn(72, 72, [](int x, int) { return x % 4 == 0 ? 255 : 0; });
  for (const float value : sample(stripes, {{36, 36}, 72, 0}, {.full_range = true})) {
    ASSERT_NEAR(value, 0.25F, 1e-3F);
  }
}

TEST(CropSampler, FollowsTheMatrixAndTheBorderRule) {
  Picture red;  // of BT.709, in video range
  red.y.assign(3, 3, 63);
  red.cb.assign(2, 2, 102);
  red.cr.assign(2, 2, 240);
  const SampleFormat bt709{.red_weight = 0.2126F, .blue_weight = 0.0722F};
  const Crop outside{{-500, 900}, 30, 1};
  const auto rgb = sample(red, outside, bt709);
  EXPECT_NEAR(rgb[0], 1, 0.005F);
  EXPECT_NEAR(rgb[1], 0, 0.005F);
  EXPECT_NEAR(rgb[2], 0, 0.005F);
  EXPECT_EQ(sample(red, outside, bt709, true)[0], 0);
}

}  // namespace
}  // namespace snhc
