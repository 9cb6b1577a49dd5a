// The synthetic experiment of Eisert and Girod: render known FAPs at CIF, estimate them from the
// pixels alone, and compare.

#include "tracker/dense_fit.h"

#include <gtest/gtest.h>

#include <cmath>
#include <iostream>

#include "face/builtin_head.h"
#include "face/head_painter.h"
#include "tests/support/sample_clip.h"
#include "tracker/pose_prior.h"

namespace snhc {
namespace {

constexpr int kWidth = 352;
constexpr int kHeight = 288;

struct Trial {
  int fap;
  float least;  ///< centimetres or radians
  float most;
  float papers_error;  ///< in per cent of the most
};
constexpr std::array<Trial, 10> kTrials{{{3, 0, 1.5F, 0.26F},
                                         {12, -0.4F, 0.8F, 0.17F},
                                         {13, -0.4F, 0.8F, 0.19F},
                                         {19, 0, 0.9F, 0.11F},
                                         {20, 0, 0.9F, 0.07F},
                                         {35, -0.4F, 0.8F, 0.04F},
                                         {36, -0.4F, 0.8F, 0.02F},
                                         {48, -0.25F, 0.25F, 0.04F},
                                         {49, -0.35F, 0.35F, 0.41F},
                                         {50, -0.25F, 0.25F, 0.20F}}};

/// The paper's head has one corner a side, and ours an inner and an outer one.
constexpr std::array<std::pair<int, int>, 2> kLipCorners{{{12, 59}, {13, 60}}};

/// Each FAP swings over its range at a pace of its own.
Pose pose_at(int frame) {
  Pose pose;
  for (int index = 0; index < std::ssize(kTrials); ++index) {
    const Trial& trial = kTrials[index];
    const float swing = std::sin(static_cast<float>(frame * (6 + (index * 7) % 10)) / 100);
    pose.faps[trial.fap] = trial.least == 0 ? trial.most * swing * swing
                                            : swing * (swing > 0 ? trial.most : -trial.least);
  }
  for (const auto& [inner, outer] : kLipCorners) pose.faps[outer] = pose.faps[inner];
  return pose;
}

/// As in the paper, the ten FAPs are the only unknowns, and nothing is assumed about them.
Quadratic only_the_trials() {
  Quadratic prior;
  prior.curvature.diagonal().setConstant(1e12F);
  for (const Trial& trial : kTrials)
    prior.curvature(fap_unknown(trial.fap), fap_unknown(trial.fap)) = 0.01F;
  for (const auto& [inner, outer] : kLipCorners) {
    constexpr float kTie = 1e5F;
    const std::array pair{fap_unknown(inner), fap_unknown(outer)};
    prior.curvature(pair, pair) = Eigen::Matrix2f{{kTie, -kTie}, {-kTie, kTie}};
  }
  return prior;
}

class Synthetic : public testing::Test {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    painter.emplace(builtin_head(Gender::male));  // no fringe hides its brows
  }

  Picture drawn(const Pose& pose) {
    Picture picture(kWidth, kHeight);
    painter->paint(pose, camera, picture.span());
    return picture;
  }

  Camera camera = builtin_camera(kWidth, kHeight, 1);
  std::optional<HeadPainter> painter;
};

TEST_F(Synthetic, KnownFapsAreFoundAsWellAsInThePaper) {
  constexpr int kFrames = 100;
  constexpr int kStride = 5;
  const Quadratic prior = only_the_trials();
  DenseFit fit(painter->head(), camera, prior);
  Pose found;
  FapAmounts errors{};
  for (int frame = kStride; frame <= kFrames; frame += kStride) {
    const Pose truth = pose_at(frame);
    found = fit.search(drawn(truth).view().y, found, {}).estimate.pose;
    for (const Trial& trial : kTrials) {
      errors[trial.fap] += 100 * std::abs(found.faps[trial.fap] - truth.faps[trial.fap]) /
                           trial.most * kStride / kFrames;
    }
  }
  for (const Trial& trial : kTrials) {
    std::cout << "FAP " << trial.fap << ": " << errors[trial.fap] << " %\n";
    EXPECT_LE(errors[trial.fap], trial.papers_error) << "FAP " << trial.fap;
  }
}

TEST_F(Synthetic, AJumpOf30PixelsIsFollowedInAnyDirectionWithEveryUnknownFree) {
  const Head& head = painter->head();
  const Quadratic prior = pose_prior(head);
  DenseFit fit(head, camera, prior);
  const float pixel = -head.place.z() / camera.focal.x();
  for (int way = 0; way < 8; ++way) {
    Pose truth;
    truth.scene[kHeadRight] = 30 * pixel * std::cos(kPi * share_of(way, 4));
    truth.scene[kHeadUp] = 30 * pixel * std::sin(kPi * share_of(way, 4));
    const Pose found = fit.search(drawn(truth).view().y, {}, {}).estimate.pose;
    EXPECT_LT((found.translation() - truth.translation()).head<2>().norm(), 0.1F * pixel) << way;
  }
}

}  // namespace
}  // namespace snhc
