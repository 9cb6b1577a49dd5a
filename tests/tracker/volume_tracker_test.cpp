#include "tracker/volume_tracker.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "face/builtin_head.h"
#include "face/head_painter.h"
#include "face/unit_text.h"
#include "face/volume_rig.h"
#include "tests/support/sample_clip.h"
#include "tests/tracker/coarse_bust.h"
#include "tracker/bounded_minimum.h"

namespace snhc {
namespace {

Plane<float> waves(const Vec2& shift, float gain, float across = 1) {
  Plane<float> luma(21, 21);
  for (int y = 0; y < 21; ++y) {
    for (int x = 0; x < 21; ++x) {
      const Vec2 at = Vec2(static_cast<float>(x), static_cast<float>(y)) - shift;
      luma.at(x, y) =
          gain * (128 + 40 * across * std::sin(0.7F * at.x()) + 40 * std::sin(0.8F * at.y() + 1));
    }
  }
  return luma;
}

TemplateMatch match(const Plane<float>& before, const Plane<float>& after) {
  return match_template(Template::cut(before, 10, 10).value(),
                        SearchWindow::cut(after, 10, 10).value());
}

TEST(TemplateMatch, FindsAFractionOfAPixelInAnotherLight) {
  for (const Vec2& shift : {Vec2(0, 0), Vec2(1.3F, -0.4F), Vec2(-2.2F, 1.75F)}) {
    const TemplateMatch found = match(waves({0, 0}, 1), waves(shift, 0.6F));
    EXPECT_LT((found.motion - shift).norm(), 0.1F) << found.motion;
    EXPECT_GT(found.correlation, 0.9F);
  }
}

TEST(TemplateMatch, KnowsNothingAlongAnEdgeOrOnABlank) {
  const TemplateMatch edge = match(waves({0, 0}, 1, 0), waves({1, 1}, 1, 0));
  EXPECT_LT(edge.precision(0, 0), 0.01F);
  EXPECT_GT(edge.precision(1, 1), 10);
  EXPECT_EQ(match(waves({0, 0}, 1), waves({0, 0}, 0)).correlation, 0);
}

TEST(BoundedMinimum, LeavesNoWayDownWithinTheBounds) {
  constexpr int kCount = 12;
  std::mt19937 random(1);
  const auto any = [&] { return share_of(static_cast<int>(random() % 201) - 100, 100); };
  for (int trial = 0; trial < 50; ++trial) {
    const Eigen::MatrixXf root = Eigen::MatrixXf::NullaryExpr(kCount + 2, kCount, any);
    const Eigen::MatrixXf curvature = root.transpose() * root;
    const Eigen::VectorXf pull = 3 * Eigen::VectorXf::NullaryExpr(kCount, any);
    const Eigen::VectorXf x = bounded_minimum(curvature, pull, Eigen::VectorXf::Zero(kCount),
                                              Eigen::VectorXf::Ones(kCount));
    const Eigen::VectorXf downhill = (x + pull - curvature * x).cwiseMax(0).cwiseMin(1);
    EXPECT_LT((downhill - x).norm(), 1e-3F) << trial;
  }
}

/// Films a coarse head, with freckles, as the volumes deform it.
class VolumeTracking : public testing::Test {
 protected:
  static constexpr int kWidth = 352;
  static constexpr int kHeight = 288;

  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    head = test::coarse_bust();
    camera = builtin_camera(kWidth, kHeight, 1);
    constexpr int kSide = 256;
    std::mt19937 random(1);
    Plane<Texel> freckles(kSide, kSide);
    for (int at = 0; at < kSide * kSide; ++at) freckles.row(0)[at] = 0xFF808028 + random() % 180;
    head.texture = Texture(std::move(freckles), 1);
    head.texels_per_cm = 2;
    for (int vertex = 0; vertex < head.vertex_count(); ++vertex)
      head.uv[vertex] = 2 * head.vertices[vertex].head<2>() + Vec2::Constant(kSide / 2.0F);
  }

  void use(const std::string& text) {
    const UnitSet units = parse_units(Bytes(text.begin(), text.end()));
    rig.emplace(head, units);
    tracker.emplace(head, camera, units);
    tracker->follow(film(std::vector<float>(units.size()), head.rest).y.view(), head.rest);
  }

  [[nodiscard]] Picture film(const std::vector<float>& intensities, const Pose& pose) const {
    Head deformed = head;
    rig->deform(intensities, deformed.vertices);
    Picture picture(kWidth, kHeight);
    HeadPainter(std::move(deformed)).paint(pose, camera, picture.span());
    return picture;
  }

  /// The hint is the rest pose, so it tells the tracker nothing.
  VolumeEstimate follow(const Picture& picture) {
    return tracker->follow(picture.y.view(), head.rest);
  }

  [[nodiscard]] Pose turned(float amount) const {
    Pose pose = head.rest;
    pose.faps[fap("head_yaw")] += 0.25F * amount;
    pose.faps[fap("head_roll")] -= 0.1F * amount;
    pose.scene[kHeadRight] += 2 * amount;
    return pose;
  }

  Head head;
  Camera camera;
  std::optional<VolumeRig> rig;
  std::optional<VolumeTracker> tracker;
};

constexpr const char* kOwnUnits =
    "unit open\nfap open_jaw 500 raise_b_midlip -600\n"
    "unit smirk\npoint outer_left_lip_corner 60 90 0\n"
    "unit brow\ncontrol 2 -2 0 100 0\ncontrol 2 -3 0 100 0\ncontrol 2 -4 0 100 0\n";

TEST_F(VolumeTracking, RecoversTheIntensitiesOfAUsersUnitsAndThePose) {
  use(kOwnUnits);
  VolumeEstimate found;
  for (int frame = 1; frame <= 9; ++frame) {
    const float share = std::min(1.0F, share_of(frame, 6));
    found = follow(film({0.8F * share, 0.6F * share, -0.7F * share}, turned(share)));
    EXPECT_FALSE(found.restarted) << frame;
  }
  EXPECT_NEAR(found.intensities.at(0), 0.8F, 0.05F);
  EXPECT_NEAR(found.intensities.at(1), 0.6F, 0.05F);
  EXPECT_NEAR(found.intensities.at(2), -0.7F, 0.05F);
  const FapAmounts& faps = found.lit.estimate.pose.faps;
  EXPECT_NEAR(faps[fap("head_yaw")], 0.25F, 0.005F);
  EXPECT_NEAR(faps[fap("head_roll")], -0.1F, 0.005F);
  EXPECT_NEAR(faps[fap("open_jaw")] / head.fapus.unit_of(fap("open_jaw")), 400, 40);
  EXPECT_LT(faps[fap("raise_r_m_eyebrow")], -0.2F);
}

TEST_F(VolumeTracking, KeepsIntensitiesWithinTheirBounds) {
  use("unit open 0 0.5\nfap open_jaw 300 raise_b_midlip -300\nunit up 0 1\nfap 31 90 33 90 35 90");
  VolumeEstimate found;
  for (int frame = 1; frame <= 4; ++frame)
    found = follow(film({share_of(frame, 5), -share_of(frame, 8)}, head.rest));
  EXPECT_FLOAT_EQ(found.intensities.at(0), 0.5F);
  EXPECT_NEAR(found.intensities.at(1), 0, 1e-6F);
}

TEST_F(VolumeTracking, DoesNotDriftInLongMotionBackAndForth) {
  use(kOwnUnits);
  constexpr int kPeriod = 23;
  std::vector<Picture> cycle;
  for (int frame = 1; frame <= kPeriod; ++frame) {
    const float angle = 2 * kPi * share_of(frame, kPeriod);
    cycle.push_back(film({(1 - std::cos(angle)) / 2, std::sin(2 * angle) / 2, std::sin(angle)},
                         turned(std::sin(angle))));
  }
  VolumeEstimate found;
  for (int frame = 0; frame < 10 * kPeriod; ++frame) {
    found = tracker->follow(cycle[frame % kPeriod].y.view(), turned(-3));
    ASSERT_FALSE(found.restarted) << frame;
  }
  for (const float intensity : found.intensities) EXPECT_NEAR(intensity, 0, 0.1F);
  EXPECT_NEAR(found.lit.estimate.pose.faps[fap("head_yaw")], 0, 0.01F);
  EXPECT_NEAR(found.lit.estimate.pose.scene[kHeadRight], 0, 0.1F);
}

TEST_F(VolumeTracking, IsNotDraggedByAThingThatSlidesOverTheFace) {
  use(kOwnUnits);
  const Picture still = film({0, 0, 0}, head.rest);
  for (int frame = 0; frame < 30; ++frame) {
    Picture picture = still;
    std::mt19937 random(2);
    for (int y = 0; y < 160; ++y) {
      for (int x = 0; x < 70; ++x) {
        const double ridges = std::sin(0.5 * x + std::sin(0.3 * y)) + std::sin(0.45 * y);
        picture.y.at(140 + x, std::min(kHeight - 1, 215 - 2 * frame + y)) =
            static_cast<std::uint8_t>(120 + 30 * ridges + static_cast<double>(random() % 9));
      }
    }
    const VolumeEstimate found = follow(picture);
    for (const float intensity : found.intensities) ASSERT_NEAR(intensity, 0, 0.15F) << frame;
    ASSERT_NEAR(found.lit.estimate.pose.faps[fap("head_pitch")], 0, 0.01F) << frame;
  }
}

TEST_F(VolumeTracking, StartsAgainFromTheHintAfterAJump) {
  use(kOwnUnits);
  Pose far = turned(1);
  far.scene[kHeadRight] = 9;
  Pose hint = far;
  hint.scene[kHeadRight] = 8.6F;
  const VolumeEstimate found = tracker->follow(film({0, 0, 0}, far).y.view(), hint);
  EXPECT_TRUE(found.restarted);
  EXPECT_NEAR(found.lit.estimate.pose.scene[kHeadRight], 9, 0.1F);
}

}  // namespace
}  // namespace snhc
