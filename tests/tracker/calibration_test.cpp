#include "tracker/calibration.h"

#include <gtest/gtest.h>

#include <Eigen/Geometry>

#include "codec/error.h"
#include "face/bare_face.h"
#include "face/builtin_head.h"
#include "face/head_painter.h"
#include "face/model_writer.h"
#include "face/portrait.h"
#include "tests/support/sample_clip.h"
#include "tracker/face_tracker.h"
#include "tracker/model_shape.h"

namespace snhc {
namespace {

TEST(Camera, IsFourNumbersOfPixels) {
  for (const char* text : {"600,610.5,320,240", " 600, 610.5, 320, 240", "6e2 610.5 320 240"}) {
    EXPECT_EQ(read_camera(text).focal, Vec2(600, 610.5F));
    EXPECT_EQ(read_camera(text).centre, Vec2(320, 240));
  }
  for (const char* text : {"600", "600,600,320", "600,5,600,5,320,240", "600,nan,1,1", "0,0,1,1",
                           "600,60,1,1", "a,b,c,d", "1e40,1e40,1,1"}) {
    EXPECT_THROW(read_camera(text), Error) << text;
  }
  EXPECT_NO_THROW(check_camera(read_camera("600,600,320,240"), 640, 480));
  EXPECT_THROW(check_camera(read_camera("35,35,320,240"), 640, 480), DataError);
  EXPECT_THROW(check_camera(read_camera("600,600,1920,1080"), 640, 480), DataError);
}

class KnownHead : public testing::Test {
 protected:
  void SetUp() override { SNHC_SKIP_WITHOUT_MODEL(); }
};

TEST_F(KnownHead, TheSplineFindsTheSurfaceWhereALandmarkWasGuessed) {
  constexpr int kCheek = 205;
  Model model;
  model.vertices = bare_face(canonical_shape()).vertices;
  model.triangles = skin_triangles();
  ModelFace face{.shape = canonical_shape(), .is_found = std::vector(kFaceVertexCount, true)};
  face.shape[kCheek].z() += 0.4F;
  face.is_found[kCheek] = false;
  const FaceShape shape = shape_of_model(model, face);
  EXPECT_LT((shape[kCheek] - canonical_shape()[kCheek]).norm(), 0.2);
  for (const int vertex : {4, 152, 263, 291, 10})
    EXPECT_LT((shape[vertex] - canonical_shape()[vertex]).norm(), 0.05) << vertex;
}

constexpr int kFrames = 40;
constexpr std::array kMeasured{3, 4, 5, 6, 7, 12, 13, 31, 32, 33, 34};

/// Someone who smiles and raises the brows from the start, and talks while turning the head.
Pose pose_at(int frame) {
  const auto wave = [&](float period) {
    return std::sin(2 * kPi * static_cast<float>(frame) / period);
  };
  Pose pose;
  const float open = 0.4F * (1 + wave(13));
  const float smile = 0.15F * (1 + wave(60));
  pose.faps[fap("open_jaw")] = open;
  for (const int number : {5, 52}) pose.faps[number] = -open;
  for (const int number : {10, 11, 57, 58}) pose.faps[number] = -0.7F * open;
  for (const int number : {6, 7, 53, 54, 12, 13, 59, 60}) pose.faps[number] = smile;
  for (int number = 31; number <= 36; ++number) pose.faps[number] = 0.2F * (1 + wave(50));
  pose.faps[fap("head_yaw")] = 0.3F * wave(40);
  pose.faps[fap("head_pitch")] = 0.12F * wave(27);
  pose.scene[kHeadRight] = 1.5F * wave(33);
  pose.scene[kHeadNearer] = 3 * wave(45);
  return pose;
}

/// Root mean squares.
struct Misses {
  float faps = 0;   ///< cm
  float turn = 0;   ///< degrees
  float place = 0;  ///< cm
};

Misses misses_of(const std::vector<Picture>& pictures, const Head& head, const Calibration& known) {
  FaceTracker tracker({.format = {}, .calibration = std::make_shared<Calibration>(known)});
  std::vector<FaceFrame> frames;
  for (const Picture& picture : pictures)
    std::ranges::move(tracker.track(picture.view()), std::back_inserter(frames));
  const Likeness likeness = read_portrait(*frames.at(0).head).likeness.value();
  Misses sums;
  for (int frame = 0; frame < kFrames; ++frame) {
    const Pose found = pose_of(frames.at(frame), head.fapus);
    const Pose truth = pose_at(frame);
    for (const int number : kMeasured)
      sums.faps += std::pow(found.faps[number] - truth.faps[number], 2.0F) / kMeasured.size();
    const Eigen::AngleAxisf turn(Mat3(found.rotation().transpose() * truth.rotation()));
    sums.turn += std::pow(turn.angle() * 180 / kPi, 2.0F);
    sums.place +=
        (likeness.place + found.translation() - head.place - truth.translation()).squaredNorm();
  }
  const Misses misses{std::sqrt(sums.faps / kFrames), std::sqrt(sums.turn / kFrames),
                      std::sqrt(sums.place / kFrames)};
  std::printf("shape %d, camera %d: FAPs %.2f mm, rotation %.2f degrees, place %.2f cm\n",
              static_cast<int>(known.shape.has_value()), static_cast<int>(known.camera.has_value()),
              10 * misses.faps, misses.turn, misses.place);
  return misses;
}

TEST_F(KnownHead, AndCameraGiveFapsAndPoseMoreExactly) {
  Head head = builtin_head();
  const Model model = model_of(head);
  const ModelFace face = find_model_face(model);
  // The rendered head has a size and an origin of its own, which the tracker's shape must share.
  FaceShape shape = shape_of_model(model, face);
  for (Vec3& vertex : shape) vertex = face.to_head.inverse() * vertex;

  const Camera camera{{520, 520}, {240, 180}};
  head.place = {6, -4, -55};
  HeadPainter painter(head);
  std::vector<Picture> pictures;
  pictures.reserve(kFrames);
  for (int frame = 0; frame < kFrames; ++frame)
    painter.paint(pose_at(frame), camera, pictures.emplace_back(480, 360).span());

  const Misses guessed = misses_of(pictures, head, {});
  const Misses with_camera = misses_of(pictures, head, {{}, camera});
  const Misses with_shape = misses_of(pictures, head, {shape, {}});
  const Misses with_both = misses_of(pictures, head, {shape, camera});
  EXPECT_LT(with_camera.place, guessed.place / 2);
  EXPECT_LT(with_both.turn, std::min(with_shape.turn, with_camera.turn));
  EXPECT_LT(with_both.faps, 0.9 * guessed.faps);
  EXPECT_LT(with_both.turn, guessed.turn / 2);
  EXPECT_LT(with_both.place, guessed.place / 4);
}

}  // namespace
}  // namespace snhc
