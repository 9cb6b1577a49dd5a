#include "tracker/attention_ops.h"

#include <gtest/gtest.h>

namespace snhc {
namespace {

using Eigen::Vector2f;

void expect_near(const Vector2f& actual, const Vector2f& expected) {
  EXPECT_LT((actual - expected).norm(), 1e-4F) << actual.transpose();
}

const PatchRecipe kRecipe{
    .landmarks = {0, 1, 2}, .left = 0, .right = 1, .margin = {1.5F, 2.0F}, .side = 16};

TEST(AttentionOps, PlacesAPatchAroundLevelLandmarks) {
  // At a quarter: a box of 8x2 about (14, 21), which the margins make 12x4.
  const std::vector<float> mesh{40, 80, 9, 72, 80, 9, 50, 88, 9, 500, 500, 9};
  const PatchPlacement placement = place_patch(kRecipe, mesh, 0.25F);
  expect_near(placement.origin, {8, 19});
  expect_near(placement.axes * Vector2f{16, 16}, {12, 4});
  expect_near(from_patch(placement, {32, 32}, 0.25F), {56, 84});
}

TEST(AttentionOps, TurnsThePatchWithTheLandmarks) {
  const std::vector<float> mesh{20, 10, 0, 20, 18, 0, 18, 12, 0};
  const PatchPlacement placement = place_patch(kRecipe, mesh, 1);
  expect_near(placement.origin, {21, 8});
  expect_near(placement.axes * Vector2f{16, 0}, {0, 12});
  expect_near(placement.axes * Vector2f{0, 16}, {-4, 0});
}

TEST(AttentionOps, InterpolatesEachChannelAndGivesZeroOutside) {
  std::vector<float> features;
  for (const float y : {0.0F, 1.0F, 2.0F}) {
    for (const float x : {0.0F, 1.0F, 2.0F}) features.insert(features.end(), {x + 10 * y, x * y});
  }
  std::vector<float> patch(8, -1);
  cut_patch({features, 3}, {Eigen::Matrix2f::Identity(), {1.25F, 1}}, {patch, 2});
  EXPECT_EQ(patch, (std::vector<float>{11.25F, 1.25F, 0, 0, 21.25F, 2.5F, 0, 0}));
}

}  // namespace
}  // namespace snhc
