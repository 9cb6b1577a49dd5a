#include "face/speech/bookmark_track.h"

#include <gtest/gtest.h>

#include "codec/fap_completion.h"
#include "face/speech/idle_motion.h"

namespace snhc::test {
namespace {

constexpr int kBrow = fap("raise_l_i_eyebrow");

Bookmark brow_bookmark(int amplitude, Curve curve) {
  return {0, kBrow, amplitude, {}, 1000, curve};
}

TEST(BookmarkTrack, FollowsTheThreeCurves) {
  for (const auto& [curve, expected] :
       {std::pair{Curve::linear, std::vector{0, 0, 80, 160, 320, 320, 320}},
        {Curve::triangular, {0, 0, 80, 160, 320, 160, 0}},
        {Curve::hermite, {0, 0, 50, 160, 320, 320, 320}}}) {
    BookmarkTrack track;
    track.add(brow_bookmark(320, curve), 1);
    std::vector<int> values;
    for (const double time : {0.5, 1.0, 1.25, 1.5, 2.0, 2.5, 3.0})
      values.push_back(track.frame(time).values[kBrow]);
    EXPECT_EQ(values, expected);
  }
}

TEST(BookmarkTrack, TakesOverFromTheCurrentValueAndReleasesAtRest) {
  BookmarkTrack track;
  track.add(brow_bookmark(400, Curve::linear), 0);
  track.add(brow_bookmark(0, Curve::linear), 0.5);
  EXPECT_EQ(track.frame(0.5).values[kBrow], 200);
  EXPECT_EQ(track.frame(1).values[kBrow], 100);
  EXPECT_TRUE(track.frame(1.5).sent[kBrow]);
  const FapFrame after = track.frame(1.6);
  EXPECT_TRUE(after.released[kBrow] && !after.sent[kBrow]);
  EXPECT_EQ(track.frame(1.7), FapFrame{});
}

TEST(BookmarkTrack, FadesOneExpressionIntoAnother) {
  BookmarkTrack track;
  track.add({0, 2, 0, {1, 60, 1, 20}, 0, Curve::linear}, 0);
  track.add({0, 2, 0, {2, 60, 0, 0}, 1000, Curve::linear}, 1);
  EXPECT_EQ(track.frame(0).expression, (Expression{1, 63, 1, 17}));
  EXPECT_EQ(track.frame(1.5).expression, (Expression{1, 40, 2, 30}));
  EXPECT_EQ(track.frame(2).expression, (Expression{2, 60, 0, 0}));
}

TEST(BookmarkTrack, NoExpressionKeepsTheLipsApart) {
  for (std::uint8_t select = 1; select < kExpressionCount; ++select) {
    FapFrame frame;
    frame.sent.set(1).set(2);
    frame.viseme = {1, 0, 63};
    frame.expression = {select, 63, 0, 0};
    const FapValues drawn = FapCompleter().complete(frame).values;
    EXPECT_GE(drawn[fap("lower_t_midlip")] + drawn[fap("raise_b_midlip")], -1) << int{select};
  }
}

TEST(IdleMotion, BlinksFullyAndMovesTheHeadALittle) {
  for (const double rate : {10, 25, 60}) {
    IdleMotion idle;
    int blinks = 0;
    int widest_turn = 0;
    for (int index = 0; index < 35 * rate; ++index) {
      FapFrame frame;
      idle.add_to(frame, index / rate, (index + 1) / rate, true);
      blinks += frame.values[fap("close_t_l_eyelid")] == 1024 ? 1 : 0;
      widest_turn = std::max(widest_turn, std::abs(frame.values[fap("head_yaw")]));
    }
    EXPECT_GE(blinks, 10);
    EXPECT_LE(blinks, 20);
    EXPECT_NEAR(widest_turn * kAngleUnit, 0.04, 0.01);
  }
}

}  // namespace
}  // namespace snhc::test
