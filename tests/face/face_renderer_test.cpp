#include "face/face_renderer.h"

#include <gtest/gtest.h>

#include <limits>
#include <random>

#include "codec/error.h"
#include "face/builtin_head.h"
#include "face/posing.h"
#include "tests/face/made_portrait.h"
#include "tests/support/sample_clip.h"

namespace snhc {
namespace {

constexpr int kDrawnSide = 480;

class BuiltinPicture : public testing::Test {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    head_ = builtin_head();
  }

  /// The luma drawn where the neutral face has a feature point, moved by some centimetres.
  int luma_near(FeaturePoint point, float left, float up,
                std::initializer_list<std::pair<int, int>> faps) {
    FaceFrame frame;
    for (const auto& [number, value] : faps) frame.faps.set(number, value);
    Picture picture(kDrawnSide, kDrawnSide);
    FaceRenderer renderer;
    renderer.advance(frame);
    renderer.draw(picture.span());
    std::vector<Vec3> posed;
    pose_vertices(head_, {}, posed);
    const Vec2 pixel = builtin_camera(kDrawnSide, kDrawnSide, 1)
                           .project(posed[head_.vertex_of(point)] + Vec3(left, up, 0));
    return picture.y.at(static_cast<int>(pixel.x()), static_cast<int>(pixel.y()));
  }

 private:
  Head head_;
};

TEST_F(BuiltinPicture, TheEyelidClosesOverThePupil) {
  EXPECT_LT(luma_near(feature("left_pupil"), 0, 0, {}), 40);
  EXPECT_GT(luma_near(feature("left_pupil"), 0, 0, {{fap("close_t_l_eyelid"), 1024}}), 110);
  EXPECT_GT(luma_near(feature("right_pupil"), 0, 0, {{19, 1024}}), 110) << "mirrored";
  EXPECT_LT(luma_near(feature("right_pupil"), 0, 0, {{19, 1024}, {20, 0}}), 40);
}

TEST_F(BuiltinPicture, TheEyeLooks) {
  EXPECT_GT(luma_near(feature("left_pupil"), 0.7F, 0, {}), 120);
  EXPECT_LT(luma_near(feature("left_pupil"), 0.7F, 0, {{fap("yaw_l_eyeball"), 58000}}), 40);
}

TEST_F(BuiltinPicture, TheMouthOpensOnTeethAndDarkness) {
  const std::initializer_list<std::pair<int, int>> open{{3, 700},   {4, -200},  {5, -700},
                                                        {10, -550}, {11, -550}, {51, -200},
                                                        {52, -700}, {57, -500}, {58, -500}};
  EXPECT_GT(luma_near(feature("inner_top_midlip"), 0.35F, 0, open), 180);
  EXPECT_LT(luma_near(feature("inner_top_midlip"), 0.35F, -0.7F, open), 50);
}

TEST(Portrait, ComesBackWithinItsSteps) {
  SNHC_SKIP_WITHOUT_MODEL();
  const Portrait written = test::made_portrait();
  const Portrait read = read_portrait(write_portrait(written));
  EXPECT_EQ(read.width, 161);
  EXPECT_EQ(read.backdrop, written.backdrop);
  const Likeness& before = written.likeness.value();
  const Likeness& after = read.likeness.value();
  EXPECT_EQ(after.rest, before.rest);
  EXPECT_EQ(after.window, before.window);
  EXPECT_EQ(after.outline, before.outline);
  EXPECT_EQ(after.place, before.place);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    ASSERT_LT((after.shape[vertex] - before.shape[vertex]).norm(), 0.05F) << vertex;
  }
}

TEST(Portrait, EveryTruncationAndALaterKindAreRefused) {
  SNHC_SKIP_WITHOUT_MODEL();
  Bytes bytes = write_portrait(test::made_portrait());
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    ASSERT_THROW(read_portrait(ByteSpan(bytes).first(size)), DataError) << size;
  }
  bytes[0] = 99;
  EXPECT_THROW(read_portrait(bytes), DataError);
}

TEST(FaceRenderer, ADamagedHeadIsRefusedOrDrawn) {
  SNHC_SKIP_WITHOUT_MODEL();
  const Bytes good = write_portrait(test::made_portrait());
  std::mt19937 random(3);
  FaceRenderer renderer;
  Picture picture(64, 48);
  int refused = 0;
  for (int trial = 0; trial < 150; ++trial) {
    Bytes bytes = good;
    bytes[random() % 230] ^= 1 << random() % 8;
    FaceFrame frame;
    frame.head = std::make_shared<const Bytes>(bytes);
    try {
      renderer.advance(frame);
    } catch (const DataError&) {
      ++refused;
    }
    renderer.draw(picture.span());
  }
  EXPECT_GT(refused, 20);
  EXPECT_LT(refused, 150);
}

TEST(FaceRenderer, AbsurdValuesLeaveNoTraceInTheNextFrame) {
  SNHC_SKIP_WITHOUT_MODEL();
  FaceFrame calm;
  calm.faps.released.set();
  calm.head = std::make_shared<const Bytes>(write_portrait(test::made_portrait()));
  FaceRenderer renderer;
  const auto drawn = [&](const FaceFrame& frame, int width, int height) {
    Picture picture(width, height);
    renderer.advance(frame);
    renderer.draw(picture.span());
    return picture;
  };
  const Picture expected = drawn(calm, 161, 141);
  std::mt19937 random(4);
  for (int trial = 0; trial < 60; ++trial) {
    const auto wild = [&] { return static_cast<std::int32_t>(random()) >> random() % 24; };
    FaceFrame frame;
    frame.faps.set(3 + trial, wild());
    frame.scene.resize(kSceneValueCount);
    frame.scene[trial % kSceneValueCount] = wild();
    drawn(frame, 1 + trial * 3, 1 + trial % 7 * 20);
  }
  EXPECT_EQ(drawn(calm, 161, 141), expected);
}

}  // namespace
}  // namespace snhc
