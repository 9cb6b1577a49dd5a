#include "tracker/face_tracker.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "face/face_renderer.h"
#include "face/portrait.h"
#include "tests/support/sample_clip.h"
#include "tracker/head_keeper.h"

namespace snhc {
namespace {

/// Round the speaker's face in the sample clip.
constexpr Box kFace{85, 50, 48, 60};

std::vector<FaceFrame> track_all(const std::vector<Picture>& pictures,
                                 TrackMethod method = TrackMethod::dense) {
  FaceTracker tracker({.method = method, .format = {}});
  std::vector<FaceFrame> frames;
  for (const Picture& picture : pictures) {
    for (FaceFrame& frame : tracker.track(picture.view())) frames.push_back(std::move(frame));
  }
  for (FaceFrame& frame : tracker.drain()) frames.push_back(std::move(frame));
  return frames;
}

std::vector<Picture> draw_all(const std::vector<FaceFrame>& frames, int width, int height) {
  FaceRenderer renderer;
  std::vector<Picture> pictures;
  for (const FaceFrame& frame : frames) {
    renderer.advance(frame);
    renderer.draw(pictures.emplace_back(width, height).span());
  }
  return pictures;
}

double mean_psnr(const std::vector<Picture>& these, const std::vector<Picture>& those,
                 const Box& box) {
  double sum = 0;
  for (std::size_t index = 0; index < these.size(); ++index) {
    double squares = 1;
    for (int y = box.top; y < box.bottom(); ++y) {
      for (int x = box.left; x < box.right(); ++x)
        squares += std::pow(these[index].y.at(x, y) - those[index].y.at(x, y), 2);
    }
    sum += 10 * std::log10(255.0 * 255 * box.width * box.height / squares);
  }
  return sum / static_cast<double>(these.size());
}

std::vector<Picture> clip_start(int count) {
  return {test::sample_clip().begin(), test::sample_clip().begin() + count};
}

class Tracking : public testing::Test {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
  }
};

TEST_F(Tracking, DenseDrawsThePersonBetterThanLandmarksAndThoseBetterThanAStill) {
  const std::vector<Picture> source(test::sample_clip().begin() + 1,
                                    test::sample_clip().begin() + 49);
  const double dense = mean_psnr(source, draw_all(track_all(source), 240, 180), kFace);
  const double points =
      mean_psnr(source, draw_all(track_all(source, TrackMethod::landmarks), 240, 180), kFace);
  EXPECT_GT(dense, 30);
  EXPECT_GT(dense, points + 0.5);
  EXPECT_GT(points, mean_psnr(source, std::vector(48, test::sample_clip()[0]), kFace) + 0.5);
}

TEST_F(Tracking, TheSameInputGivesTheSameTrack) {
  const std::vector<FaceFrame> first = track_all(clip_start(15));
  const std::vector<FaceFrame> second = track_all(clip_start(20));
  EXPECT_EQ(*first[0].head, *second[0].head);
  for (std::size_t index = 0; index < first.size(); ++index) {
    EXPECT_EQ(first[index].faps, second[index].faps);
    EXPECT_EQ(first[index].scene, second[index].scene);
  }
}

TEST_F(Tracking, AStillFaceInNoiseGivesStillFapsAndAJumpIsFollowedAtOnce) {
  constexpr int kJump = 40;
  constexpr int kPixels = 10;
  std::mt19937 random(1);
  std::vector<Picture> pictures;
  for (int index = 0; index <= kJump + 5; ++index) {
    Picture& picture = pictures.emplace_back(
        test::sample_clip()[0].view().crop(index < kJump ? kPixels : 0, 0, 220, 180));
    for (int at = 0; at < 220 * 180; ++at) {
      picture.y.row(0)[at] = static_cast<std::uint8_t>(
          std::clamp(picture.y.row(0)[at] + static_cast<int>(random() % 7) - 3, 0, 255));
    }
  }
  for (const TrackMethod method : {TrackMethod::dense, TrackMethod::landmarks}) {
    const std::vector<FaceFrame> frames = track_all(pictures, method);
    int changes = 0;
    for (int index = 4; index < kJump; ++index)
      changes += frames[index].faps == frames[index - 1].faps ? 0 : 1;
    EXPECT_LE(changes, 2);
    const Likeness likeness = read_portrait(*frames[0].head).likeness.value();
    const auto nose_column = [&](int index) {
      const Pose pose = pose_of(frames[index], {});
      return likeness.camera
          .project(likeness.place + pose.translation() + pose.rotation() * Vec3(0, 3, 11))
          .x();
    };
    EXPECT_NEAR(nose_column(kJump) - nose_column(kJump - 1), kPixels, 0.6);
  }
}

TEST_F(Tracking, AFaceMayComeLateLeaveAndComeBack) {
  std::vector<Picture> pictures(14, Picture(240, 180));
  for (const Picture& picture : clip_start(16)) pictures.push_back(picture);
  pictures.insert(pictures.end(), 5, Picture(240, 180));
  for (const Picture& picture : clip_start(8)) pictures.push_back(picture);
  const std::vector<FaceFrame> frames = track_all(pictures);
  ASSERT_EQ(frames.size(), pictures.size());
  EXPECT_FALSE(read_portrait(*frames[0].head).likeness);
  EXPECT_FALSE(frames[13].face_present);
  EXPECT_TRUE(frames[29].face_present);
  EXPECT_FALSE(frames[32].face_present);
  EXPECT_EQ(frames[32].faps, frames[29].faps);
  EXPECT_TRUE(frames.back().face_present);
  const std::vector<Picture> drawn = draw_all(frames, 240, 180);
  EXPECT_GT(mean_psnr({drawn[5]}, {pictures[5]}, kFace), 45);
  EXPECT_GT(mean_psnr({drawn.back()}, {pictures.back()}, kFace), 30);
}

TEST_F(Tracking, OnePictureNoPictureAndTinyPicturesAreOrdinary) {
  EXPECT_TRUE(track_all({}).empty());
  EXPECT_TRUE(track_all(clip_start(1)).at(0).face_present);
  for (const int side : {1, 3, 17})
    EXPECT_EQ(draw_all(track_all({Picture(side, side + 2)}), side, side + 2).size(), 1U);
}

TEST_F(Tracking, DenseFindsTheFapsThatItsOwnHeadWasDrawnWith) {
  const std::vector<Picture> start = clip_start(FaceTracker::kHeldPictures);
  std::vector<FaceFrame> truth = track_all(start);
  const FaceFrame rest = truth.back();
  for (int step = 1; step <= 12; ++step) {
    FaceFrame frame = rest;
    frame.faps.values[fap("head_yaw")] += 1200 * step;
    frame.faps.values[fap("head_pitch")] -= 500 * step;
    frame.faps.values[fap("head_roll")] += 1000 * step;
    truth.push_back(frame);
  }
  std::vector<Picture> pictures = draw_all(truth, 240, 180);
  std::copy(start.begin(), start.end(), pictures.begin());
  const std::vector<FaceFrame> found = track_all(pictures);
  for (const int number : {fap("head_pitch"), fap("head_yaw"), fap("head_roll")}) {
    EXPECT_NEAR(found.back().faps.values[number], truth.back().faps.values[number], 600) << number;
  }
}

TEST_F(Tracking, AHeadFromAPoorViewIsMadeAgainOnce) {
  std::vector<FaceFrame> poses(30);
  poses[0].faps.set(fap("head_yaw"), -60000);
  poses[16].faps.set(fap("head_yaw"), 0);
  std::vector<Picture> pictures = draw_all(poses, 240, 240);
  pictures.resize(HeadKeeper::kFramesBeforeRenewal + 20, pictures.back());
  const std::vector<FaceFrame> frames = track_all(pictures);
  std::vector<int> heads;
  for (int index = 0; index < std::ssize(frames); ++index) {
    if (frames[index].head) heads.push_back(index);
  }
  ASSERT_EQ(heads.size(), 2U);
  EXPECT_NEAR(heads[1], HeadKeeper::kFramesBeforeRenewal, 2);
  EXPECT_NEAR(frames[8].faps.values[fap("head_yaw")], -60000, 15000);
  EXPECT_NEAR(frames.back().faps.values[fap("head_yaw")], 0, 5000);
}

TEST_F(Tracking, FapsAreRelativeToTheNeutralFaceWhateverTheStartShows) {
  std::vector<FaceFrame> poses(20);
  poses[0].faps.set(fap("raise_b_midlip"), -500);
  poses[0].faps.set(fap("open_jaw"), 350);
  poses[14].faps.released.set();
  const std::vector<FaceFrame> frames = track_all(draw_all(poses, 320, 320));
  const auto opening = [&](int index) {
    return -frames[index].faps.values[4] - frames[index].faps.values[5];
  };
  EXPECT_GT(opening(5), 300);  // the net sees this drawn mouth less open than it is
  EXPECT_NEAR(opening(19), 0, 80);
}

}  // namespace
}  // namespace snhc
