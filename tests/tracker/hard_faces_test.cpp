// Several people, cuts, and things before the face. The people are the sample clip's speaker and
// the built-in head.

#include <gtest/gtest.h>

#include <cmath>

#include "codec/error.h"
#include "codec/source_picture.h"
#include "face/face_renderer.h"
#include "face/portrait.h"
#include "mesh2d/resample.h"
#include "tests/support/sample_clip.h"
#include "tracker/face_tracker.h"

namespace snhc {
namespace {

using Video = std::vector<Picture>;
using Frames = std::vector<FaceFrame>;

constexpr int kSceneWidth = 240;
constexpr int kSceneHeight = 180;
/// Parts of the sample clip.
constexpr Box kMouth{92, 88, 36, 26};
constexpr Box kHead{68, 30, 80, 100};

Picture speaker(int index = 0) { return test::sample_clip()[index]; }

Picture builtin(int width = kSceneWidth, int height = kSceneHeight, int yaw = 0) {
  FaceFrame frame;
  frame.faps.set(fap("head_yaw"), yaw);
  FaceRenderer renderer;
  renderer.advance(frame);
  Picture picture(width, height);
  renderer.draw(picture.span());
  return picture;
}

Picture speakers_head(int width) {
  Picture head(width, width * 5 / 4);
  resample(speaker().view(), {kHead.left, kHead.top, kHead.width, kHead.height}, head.span());
  return head;
}

void paste(const Picture& part, int left, int top, Picture& picture) {
  copy_picture(part.view(), picture.span().crop(left, top, part.width(), part.height()));
}

/// A wide room, with each head at its column. Later ones are in front.
Picture room(std::initializer_list<std::pair<const Picture&, int>> heads) {
  Picture picture(640, 240);
  for (const auto& [head, left] : heads) paste(head, left, 40, picture);
  return picture;
}

/// Light fingers with dark gaps.
Picture covered(Picture picture, const Box& box) {
  Picture fingers(box.width, box.height);
  for (int y = 0; y < box.height; ++y)
    std::fill_n(fingers.y.row(y), box.width, y % 8 < 2 ? 40 : 200);
  paste(fingers, box.left, box.top, picture);
  return picture;
}

Video shots(std::initializer_list<std::pair<Picture, int>> parts) {
  Video video;
  for (const auto& [picture, count] : parts) video.insert(video.end(), count, picture);
  return video;
}

std::array<Frames, kMaxFaces> track_each(const Video& video, const TrackerOptions& options) {
  FaceTracker tracker(options);
  std::array<Frames, kMaxFaces> tracks;
  const auto collect = [&] {
    for (int face = 0; face < kMaxFaces; ++face)
      std::ranges::copy(tracker.frames_of(face), std::back_inserter(tracks[face]));
  };
  for (const Picture& picture : video) {
    tracker.track(picture.view());
    collect();
  }
  tracker.drain();
  collect();
  return tracks;
}

TrackerOptions quick(int face = 0, FaceSet more = {}, FaceSet elsewhere = {}) {
  TrackerOptions options;
  options.method = TrackMethod::landmarks;
  options.face = face;
  options.more_faces = more;
  options.faces_elsewhere = elsewhere;
  return options;
}

Frames track(const Video& video, const TrackerOptions& options = quick()) {
  return track_each(video, options)[options.face];
}

std::vector<int> heads_of(const Frames& frames) {
  std::vector<int> heads;
  for (int index = 0; index < std::ssize(frames); ++index) {
    if (frames[index].head) heads.push_back(index);
  }
  return heads;
}

/// Whether the face is present, and within the head that was pasted at `left`.
testing::AssertionResult is_on(const FaceFrame& frame, const Picture& head, int left) {
  const Area& area = frame.source->face;
  const int centre = static_cast<int>((area.left + area.width / 2) * 640);
  return testing::AssertionResult(frame.face_present &&
                                  std::abs(centre - left - head.width() / 2) < head.width() / 4)
         << "present " << frame.face_present << " at " << centre;
}

class HardFaces : public testing::Test {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
    man_ = speakers_head(112);
    doll_ = builtin(96, 112);
  }

  Picture man_;  ///< the larger face
  Picture doll_;
};

TEST_F(HardFaces, EachFrameHasItsSourceAndTheOtherFaces) {
  const Picture both = room({{doll_, 100}, {man_, 400}});
  const FaceFrame frame = track({both}).at(0);
  EXPECT_EQ(frame.source->picture, both);
  ASSERT_EQ(frame.source->other_faces.size(), 1U);
  const Area& other = frame.source->other_faces[0];
  EXPECT_NEAR((other.left + other.width / 2) * 640, 148, 10);
  const FaceFrame large = track({Picture(1922, 1082)}).at(0);
  EXPECT_EQ(large.source->picture, Picture(961, 541));
}

TEST_F(HardFaces, FourAreNumberedBySize) {
  const std::array heads{speakers_head(128), speakers_head(112), speakers_head(96),
                         speakers_head(80)};
  const std::array lefts{330, 10, 500, 180};
  const auto tracks = track_each({room({{heads[0], lefts[0]},
                                        {heads[1], lefts[1]},
                                        {heads[2], lefts[2]},
                                        {heads[3], lefts[3]}})},
                                 quick(0, 0b1110));
  for (int face = 0; face < kMaxFaces; ++face)
    EXPECT_TRUE(is_on(tracks[face].at(0), heads[face], lefts[face])) << face;
  EXPECT_THROW(FaceTracker{quick(kMaxFaces)}, Error);
}

TEST_F(HardFaces, PeopleKeepTheirNumbersAndHeadsWhenTheyCross) {
  Video video;
  for (int step = 0; step <= 40; ++step)
    video.push_back(room({{man_, 100 + 8 * step}, {doll_, 420 - 8 * step}}));
  const auto tracks = track_each(video, quick(0, 0b10));
  EXPECT_FALSE(tracks[0][20].face_present);
  EXPECT_TRUE(is_on(tracks[0].back(), man_, 420));
  for (int step = 0; step <= 40; ++step) EXPECT_TRUE(is_on(tracks[1][step], doll_, 420 - 8 * step));
  for (const int face : {0, 1}) EXPECT_EQ(heads_of(tracks[face]), std::vector{0}) << face;
}

TEST_F(HardFaces, PeopleAreKnownByTheirLooksWhenTheyComeBackInEachOthersPlace) {
  const auto tracks = track_each(shots({{room({{man_, 100}, {doll_, 400}}), 12},
                                        {room({}), 3},
                                        {room({{man_, 400}, {doll_, 100}}), 15}}),
                                 quick(0, 0b10));
  EXPECT_TRUE(is_on(tracks[0].back(), man_, 400));
  EXPECT_TRUE(is_on(tracks[1].back(), doll_, 100));
}

TEST_F(HardFaces, AStreamWhosePersonHasGoneTakesOnlySomeoneWhomNoOtherFollows) {
  const Video video = shots({{room({{man_, 100}, {doll_, 400}}), 12}, {room({{doll_, 400}}), 140}});
  const Frames alone = track(video);
  EXPECT_FALSE(alone[130].face_present);
  EXPECT_TRUE(is_on(alone.back(), doll_, 400));
  EXPECT_EQ(heads_of(alone).size(), 2U);
  EXPECT_FALSE(track(video, quick(0, {}, 0b10)).back().face_present);
}

TEST_F(HardFaces, AFaceThatIsNotThereTakesTheNextPerson) {
  const Frames frames =
      track(shots({{room({{man_, 100}}), 14}, {room({{man_, 100}, {doll_, 400}}), 20}}), quick(2));
  EXPECT_FALSE(frames[13].face_present);
  EXPECT_EQ(frames[13].confidence, 0);
  EXPECT_TRUE(is_on(frames.back(), doll_, 400));
}

TEST_F(HardFaces, ACutBringsANewHeadAndTheOldSceneTheOldHead) {
  const Frames frames = track(shots({{speaker(), 14}, {builtin(), 14}, {speaker(5), 3}}));
  ASSERT_EQ(heads_of(frames), (std::vector{0, 14, 28}));
  EXPECT_NE(*frames[14].head, *frames[0].head);
  EXPECT_EQ(frames[28].head, frames[0].head);
  EXPECT_TRUE(std::ranges::all_of(frames, &FaceFrame::face_present));
}

TEST_F(HardFaces, ACutAmongTheHeldPicturesDoesNotMixTwoPeople) {
  const Frames frames = track(shots({{speaker(), 4}, {builtin(), 20}}));
  ASSERT_EQ(heads_of(frames).size(), 2U);
  EXPECT_EQ(*frames[0].head, *track(shots({{speaker(), 4}}))[0].head);
  EXPECT_TRUE(frames.back().face_present);
}

TEST_F(HardFaces, ACutToNoFaceBringsTheScene) {
  const Frames frames = track(shots({{speaker(), 12}, {Picture(kSceneWidth, kSceneHeight), 14}}));
  ASSERT_EQ(heads_of(frames), (std::vector{0, 23}));
  EXPECT_FALSE(read_portrait(*frames[23].head).likeness);
}

TEST_F(HardFaces, ManyCutsBringFewHeadsAndNoWrongOne) {
  const std::array people{speaker(), builtin()};
  Video video;
  for (int index = 0; index < 98; ++index) video.push_back(people[index / 14 % 2]);
  const Frames frames = track(video);
  EXPECT_EQ(heads_of(frames), (std::vector{0, 14, 28, 42}));
  EXPECT_FALSE(frames[60].face_present);
  EXPECT_TRUE(frames[75].face_present);
}

TEST_F(HardFaces, DimmingIsNoCutAndHidesNothing) {
  Picture dim = speaker();
  const auto scale = [](Plane<std::uint8_t>& plane, int zero) {
    for (std::uint8_t& sample : std::span(plane.row(0), plane.row(plane.height())))
      sample = static_cast<std::uint8_t>(zero + (sample - zero) / 3);
  };
  scale(dim.y, 16);
  scale(dim.cb, 128);
  scale(dim.cr, 128);
  const Frames frames = track(shots({{speaker(), 12}, {dim, 30}}));
  EXPECT_EQ(heads_of(frames), std::vector{0});
  EXPECT_GT(frames.back().confidence, 0.8F);
}

TEST_F(HardFaces, FingersOverTheMouthLeaveTheFapsAloneAndLowerTheConfidence) {
  Video plain;
  Video hidden;
  for (int index = 0; index < 24; ++index) {
    plain.push_back(speaker(index));
    hidden.push_back(index < 14 ? speaker(index) : covered(speaker(index), kMouth));
  }
  const Frames truth = track(plain, {});
  const Frames found = track(hidden, {});
  const auto worst_gap = [](const FaceFrame& one, const FaceFrame& other, int first, int last) {
    int worst = 0;
    for (int number = first; number <= last; ++number)
      worst = std::max(worst, std::abs(one.faps.values[number] - other.faps.values[number]));
    return worst;
  };
  for (int index = 14; index < 24; ++index) {
    // The mouth can be no further off than it has moved unseen.
    constexpr int kLastLip = fap("raise_r_cornerlip");
    EXPECT_LE(worst_gap(found[index], truth[index], fap("open_jaw"), kLastLip),
              worst_gap(truth[13], truth[index], fap("open_jaw"), kLastLip) + 30);
    constexpr int kThreeDegrees = 5236;
    EXPECT_LT(worst_gap(found[index], truth[index], fap("head_pitch"), fap("head_roll")),
              kThreeDegrees);
  }
  EXPECT_TRUE(std::ranges::all_of(found, &FaceFrame::face_present));
  EXPECT_GT(truth.back().confidence, 0.9F);
  EXPECT_LT(found.back().confidence, 0.75F);
}

TEST_F(HardFaces, NoHeadIsMadeOfACoveredFaceIfAClearViewComes) {
  const Picture hidden = covered(speaker(), kMouth);
  const Frames early = track(shots({{hidden, 3}, {speaker(), 3}, {hidden, 6}}));
  Picture drawn(kSceneWidth, kSceneHeight);
  FaceRenderer renderer;
  for (int index = 0; index <= 4; ++index) renderer.advance(early[index]);
  renderer.draw(drawn.span());
  const int x = kMouth.left + 4;
  const int y = kMouth.top + 4;
  EXPECT_LT(std::abs(drawn.y.at(x, y) - speaker().y.at(x, y)),
            std::abs(drawn.y.at(x, y) - hidden.y.at(x, y)) / 2);

  const std::vector<int> heads = heads_of(track(shots({{hidden, 14}, {speaker(), 25}})));
  ASSERT_EQ(heads.size(), 2U);
  EXPECT_GE(heads[1], 14);
}

TEST_F(HardFaces, AMostlyHiddenFaceIsAbsentAndComesBackWithItsHead) {
  const Frames frames =
      track(shots({{speaker(), 12}, {covered(speaker(), {84, 64, 52, 52}), 8}, {speaker(), 6}}));
  EXPECT_FALSE(frames[19].face_present);
  EXPECT_LT(frames[19].confidence, 0.3F);
  EXPECT_TRUE(frames.back().face_present);
  EXPECT_EQ(heads_of(frames), std::vector{0});
}

TEST_F(HardFaces, ConfidenceFallsWithATurnAndAProfileIsAbsent) {
  Video video = shots({{builtin(), 12}});
  for (int step = 1; step <= 18; ++step)
    video.push_back(builtin(kSceneWidth, kSceneHeight, 10000 * step));
  const Frames frames = track(video);
  EXPECT_TRUE(frames[11 + 7].face_present);
  EXPECT_LT(frames[11 + 7].confidence, frames[11].confidence.value() - 0.05F);
  EXPECT_FALSE(frames.back().face_present);
}

}  // namespace
}  // namespace snhc
