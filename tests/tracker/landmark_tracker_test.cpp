#include "tracker/landmark_tracker.h"

#include <gtest/gtest.h>

#include <Eigen/Geometry>
#include <numbers>
#include <random>

#include "tests/support/sample_clip.h"

namespace snhc {
namespace {

using Eigen::Affine2f;
using Eigen::Vector2f;

/// Draws the clip's first picture into `canvas`, moved by `placement`.
void paste(Picture& canvas, const Affine2f& placement) {
  const Picture& source = test::sample_clip()[0];
  const Affine2f back = placement.inverse();
  const auto paste_plane = [&](const auto& from, auto& to, float step) {
    Eigen::AlignedBox2f box{Vector2f{0, 0}, Vector2f{source.width(), source.height()}};
    box.transform(placement);
    const Eigen::Vector2i first = (box.min() / step).cast<int>().cwiseMax(0);
    const Eigen::Vector2i end = (box.max() / step).cast<int>();
    for (int y = first.y(); y < std::min(end.y(), to.height()); ++y) {
      for (int x = first.x(); x < std::min(end.x(), to.width()); ++x) {
        const Vector2f at = back * (Vector2f{x + 0.5, y + 0.5} * step) / step;
        const Eigen::Vector2i pixel = at.cast<int>();
        if (at.minCoeff() >= 0 && pixel.x() < from.width() && pixel.y() < from.height()) {
          to.at(x, y) = from.at(pixel.x(), pixel.y());
        }
      }
    }
  };
  paste_plane(source.y, canvas.y, 1);
  paste_plane(source.cb, canvas.cb, 2);
  paste_plane(source.cr, canvas.cr, 2);
}

Picture scene(int width, int height, std::initializer_list<Affine2f> faces) {
  Picture canvas{width, height};
  for (const Affine2f& placement : faces) paste(canvas, placement);
  return canvas;
}

class Landmarks : public testing::Test {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
    reference_ = LandmarkTracker{{}, 1}.track(test::sample_clip()[0].view()).value();
    for (const auto& point : reference_.points) box_.extend(point.head<2>());
  }

  /// Puts the face's centre at (x, y) and makes it `width` pixels wide.
  [[nodiscard]] Affine2f place(float x, float y, float width, float degrees = 0) const {
    return Eigen::Translation2f{x, y} *
           Eigen::Rotation2Df{degrees * std::numbers::pi_v<float> / 180} *
           Eigen::Scaling(width / box_.sizes().x()) * Eigen::Translation2f{-box_.center()};
  }

  /// Whether the points are, on average, within 5 % of the face's width of where they belong.
  [[nodiscard]] testing::AssertionResult is_at(const std::optional<FaceLandmarks>& face,
                                               const Affine2f& placement) const {
    if (!face) return testing::AssertionFailure() << "no face";
    float error = 0;
    for (int i = 0; i < kLandmarkCount; ++i) {
      const Vector2f point = placement.inverse() * Vector2f{face->points[i].head<2>()};
      error += (point - reference_.points[i].head<2>()).norm() / box_.sizes().x() / kLandmarkCount;
    }
    return testing::AssertionResult{error < 0.05F} << "off by " << error << " of the width";
  }

  /// Shows the picture until a face is found, at most `frames` times.
  std::optional<FaceLandmarks> show(const Picture& picture, int frames = 1) {
    std::optional<FaceLandmarks> face;
    for (int i = 0; i < frames && !face; ++i) face = tracker_->track(picture.view());
    return face;
  }

  void restart(const SampleFormat& format = {}) { tracker_.emplace(format, 1); }

  FaceLandmarks reference_;
  Eigen::AlignedBox2f box_;
  std::optional<LandmarkTracker> tracker_;
};

TEST_F(Landmarks, LieInTheOrderOfAFace) {
  const auto& points = reference_.points;
  for (const auto& [left, right] :
       {std::pair{33, 468}, {468, 133}, {133, 362}, {362, 473}, {473, 263}, {61, 291}}) {
    EXPECT_LT(points[left].x(), points[right].x()) << left;
  }
  for (const auto& [upper, lower] : {std::pair{10, 468}, {468, 4}, {4, 0}, {0, 17}, {17, 152}}) {
    EXPECT_LT(points[upper].y(), points[lower].y()) << upper;
  }
  EXPECT_LT(points[4].z(), points[33].z());
}

TEST_F(Landmarks, FollowARealClipAlikeOnAnyNumberOfThreadsAndStayStillOnRepeats) {
  restart();
  LandmarkTracker threaded{{}, 2};
  for (std::size_t i = 0; i < test::sample_clip().size(); i += 25) {
    const Picture& picture = test::sample_clip()[i];
    const auto face = show(picture).value();
    ASSERT_EQ(face.points, show(picture).value().points) << i;
    threaded.track(picture.view());
    ASSERT_EQ(face.points, threaded.track(picture.view()).value().points) << i;
  }
}

TEST_F(Landmarks, FindASmallFaceInTheFirstFrame) {
  restart();
  for (const auto& [width, height] : {std::pair{352, 288}, {1280, 720}, {3840, 2160}}) {
    const Affine2f small =
        place(0.71F * static_cast<float>(width), 0.37F * static_cast<float>(height), 30);
    EXPECT_TRUE(is_at(show(scene(width, height, {small})), small)) << width;
  }
}

TEST_F(Landmarks, FindARolledFace) {
  for (const float degrees : {-45.0F, 45.0F}) {
    for (const float width : {40.0F, 120.0F}) {
      restart();
      const Affine2f rolled = place(200, 150, width, degrees);
      EXPECT_TRUE(is_at(show(scene(400, 300, {rolled})), rolled)) << degrees << " " << width;
    }
  }
}

TEST_F(Landmarks, AllowForWidePixels) {
  restart({.pixel_aspect = 2});
  const Affine2f squeezed = Eigen::Scaling(0.5F, 1.0F) * place(200, 150, 100, 20);
  EXPECT_TRUE(is_at(show(scene(200, 300, {squeezed})), squeezed));
}

TEST_F(Landmarks, LoseAFaceThatLeavesAndFindItElsewhere) {
  restart();
  for (int x = 100; x >= 40; x -= 12) {
    const Affine2f moving = place(static_cast<float>(x), 150, 70);
    ASSERT_TRUE(is_at(show(scene(640, 360, {moving})), moving)) << x;
  }
  EXPECT_FALSE(show(scene(640, 360, {place(-50, 150, 70)}), 10));
  const Affine2f back = place(520, 200, 40);
  EXPECT_TRUE(is_at(show(scene(640, 360, {back}), 20), back));
}

TEST_F(Landmarks, TakeTheLargestFaceAndWaitForItRatherThanTakeABystander) {
  restart();
  const Affine2f speaker = place(450, 170, 90);
  const Affine2f bystander = place(130, 190, 75);
  const Picture both = scene(640, 360, {bystander, speaker});
  const Picture alone = scene(640, 360, {bystander});
  EXPECT_TRUE(is_at(show(both), speaker));
  EXPECT_FALSE(show(alone, 40));
  EXPECT_TRUE(is_at(show(both), speaker));
  EXPECT_TRUE(is_at(show(alone, 200), bystander));
}

TEST_F(Landmarks, FindNoFaceInGreyOrNoiseOfAnySize) {
  restart();
  std::mt19937 random{1};
  for (const auto& [width, height] : {std::pair{1, 1}, {2, 2}, {3, 501}, {321, 241}}) {
    Picture picture{width, height};
    EXPECT_FALSE(show(picture, 2));
    std::generate_n(picture.y.row(0), width * height, std::ref(random));
    EXPECT_FALSE(show(picture, 6));
  }
}

}  // namespace
}  // namespace snhc
