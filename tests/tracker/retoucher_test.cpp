#include <gtest/gtest.h>

#include <cmath>

#include "codec/error.h"
#include "face/portrait_view.h"
#include "tests/face/made_portrait.h"
#include "tests/mesh2d/made_scene.h"
#include "tests/support/sample_clip.h"
#include "tracker/portrait_retoucher.h"

namespace snhc {
namespace {

constexpr int kSourceWidth = 161;
constexpr int kSourceHeight = 141;
constexpr Box kWhole{0, 0, kSourceWidth, kSourceHeight};
constexpr Box kFaceBox{62, 60, 36, 40};

double hills(double x, double y) {
  return 128 + 45 * std::sin(x * 0.11) * std::cos(y * 0.083) + 30 * std::sin(x * 0.047 + y * 0.19);
}

Picture hills_from(int left) {
  return test::made_picture(kSourceWidth, kSourceHeight,
                            [left](int x, int y) { return hills(x + left, y); });
}

double psnr(const Picture& a, const Picture& b, const Box& box) {
  double sum = 0.01;
  for (int y = box.top; y < box.bottom(); ++y) {
    for (int x = box.left; x < box.right(); ++x) sum += std::pow(a.y.at(x, y) - b.y.at(x, y), 2);
  }
  return 10 * std::log10(255.0 * 255 * box.width * box.height / sum);
}

/// An encoder's retoucher and a decoder's view of a grey head on a grey scene.
class Retouching : public testing::Test {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    frame_.head = std::make_shared<const Bytes>(write_portrait(test::made_portrait()));
    frame_.scene.resize(kSceneValueCount);
    view_.emplace(*frame_.head);
  }

  /// Codes and draws a frame, and returns its bytes.
  std::size_t send(const Picture& source, std::size_t most_bytes = 8000) {
    frame_.retouch = {};
    const bool restarts = std::exchange(restarts_, false);
    frame_.retouch = {restarts, retoucher_->retouch(frame_, {source, {}},
                                                    {restarts, coarseness_, most_bytes, 0.04, {}})};
    view_->advance(frame_);
    view_->draw(drawn_.span());
    sent_.push_back(frame_);
    return frame_.retouch.code.size();
  }

  std::size_t send_for(int frames, const Picture& source) {
    std::size_t bytes = 0;
    while (frames-- > 0) bytes += send(source);
    return bytes;
  }

  FaceFrame frame_;
  bool restarts_ = true;
  float coarseness_ = 8;
  std::unique_ptr<Retoucher> retoucher_ = make_portrait_retoucher();
  std::optional<PortraitView> view_;
  Picture drawn_{kSourceWidth, kSourceHeight};
  std::vector<FaceFrame> sent_;
};

TEST_F(Retouching, APictureThatIsRightCostsNothing) {
  view_->advance(frame_);
  view_->draw(drawn_.span());
  EXPECT_EQ(send_for(30, Picture(drawn_)), 0U);
}

TEST_F(Retouching, HeadAndSceneComeToMatchTheSourceAndThenRest) {
  const Picture source = hills_from(0);
  send_for(60, source);
  EXPECT_GT(psnr(drawn_, source, kFaceBox), 29);
  EXPECT_GT(psnr(drawn_, source, kWhole), 28);
  send_for(60, source);
  EXPECT_LT(send_for(25, source), 10U);
}

TEST_F(Retouching, FinerCostsMoreAndShowsMore) {
  const Picture source = hills_from(0);
  std::size_t last_bytes = 0;
  double last_psnr = 0;
  for (const float coarseness : {31.0F, 8.0F, 2.0F}) {
    coarseness_ = coarseness;
    restarts_ = true;
    const std::size_t bytes = send_for(30, source);
    EXPECT_GT(bytes, std::exchange(last_bytes, bytes));
    EXPECT_GT(psnr(drawn_, source, kWhole), last_psnr + 2);
    last_psnr = psnr(drawn_, source, kWhole);
  }
}

TEST_F(Retouching, ColourIsRetouchedToo) {
  Picture source(kSourceWidth, kSourceHeight);
  source.cr.assign(source.cr.width(), source.cr.height(), 160);
  send_for(30, source);
  EXPECT_NEAR(drawn_.cr.at(5, 5), 160, 4);
  EXPECT_NEAR(drawn_.cr.at(40, 38), 160, 4);
  EXPECT_NEAR(drawn_.cb.at(40, 38), 128, 2);
}

TEST_F(Retouching, KeepsWithinItsBytesAndStillGetsThere) {
  const Picture source = hills_from(0);
  for (int frame = 0; frame < 100; ++frame) ASSERT_LE(send(source, 20), 20U);
  EXPECT_GT(psnr(drawn_, source, kWhole), 27);
}

TEST_F(Retouching, WithoutAFaceAPanIsFollowedCheaply) {
  frame_.face_present = false;
  const std::size_t first = send_for(10, hills_from(0));
  std::size_t bytes = 0;
  for (int frame = 1; frame <= 40; ++frame) bytes += send(hills_from(3 * frame));
  EXPECT_EQ(view_->head(), nullptr);
  EXPECT_GT(psnr(drawn_, hills_from(120), kWhole), 26);
  EXPECT_LT(bytes, 40 * first / 8);
}

TEST_F(Retouching, LosingTheFaceDoesNotStirThePictureAndItsReturnBringsTheSceneBack) {
  send_for(20, hills_from(0));
  const Picture before = drawn_;
  frame_.face_present = false;
  send(before, 0);
  EXPECT_EQ(drawn_, before);
  send_for(10, hills_from(50));
  frame_.face_present = true;
  send(before, 0);
  EXPECT_EQ(drawn_, before);
}

TEST_F(Retouching, WhatTheShouldersBareIsPainted) {
  frame_.scene[kShouldersUp] = 5 * 256;
  const Picture source = hills_from(0);
  send_for(60, source);
  EXPECT_GT(psnr(drawn_, source, {0, kSourceHeight - 16, kSourceWidth, 16}), 26);
}

TEST_F(Retouching, StartingAtARestartDrawsTheSameAsPlayingThroughAtAnySize) {
  constexpr int kRestart = 12;
  for (int frame = 0; frame < 30; ++frame) {
    restarts_ = frame == 0 || frame == kRestart;
    frame_.face_present = frame < 20 || frame > 24;
    frame_.scene[kShouldersRight] = 40 * (frame / 7);
    send(hills_from(frame));
  }
  for (const auto& [width, height] :
       {std::pair{kSourceWidth, kSourceHeight}, {400, 301}, {57, 50}, {1, 1}}) {
    PortraitView played(*frame_.head);
    PortraitView sought(*frame_.head);
    Picture through(width, height);
    Picture direct(width, height);
    for (int frame = 0; frame < 30; ++frame) {
      played.advance(sent_[frame]);
      played.draw(through.span());
      if (frame >= kRestart) sought.advance(sent_[frame]);
      if (frame != 22 && frame != 29) continue;
      sought.draw(direct.span());
      EXPECT_TRUE(through == direct) << width << " at frame " << frame;
    }
  }
}

TEST_F(Retouching, DamageIsAnErrorAndARestartMendsIt) {
  ASSERT_GT(send(hills_from(0)), 20U);
  const Picture good = drawn_;
  FaceFrame cut = frame_;
  cut.retouch.code.resize(cut.retouch.code.size() / 2);
  EXPECT_THROW(view_->advance(cut), DataError);
  FaceFrame later = frame_;
  later.retouch.restarts = false;
  view_->advance(later);
  view_->draw(drawn_.span());
  EXPECT_EQ(drawn_.y.at(3, 3), 128) << "it builds on what was lost";
  view_->advance(frame_);
  view_->draw(drawn_.span());
  EXPECT_EQ(drawn_, good);
}

}  // namespace
}  // namespace snhc
