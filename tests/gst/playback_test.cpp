// A real face through containers and stock players.

#include <cmath>

#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr int kPlayedFrames = 40;
constexpr std::array kPlayers{"playbin", "playbin3"};
constexpr std::array kFiles{"face.mp4", "face.mkv", "face.snhc"};
const std::string kDecode = "filesrc location=face.mp4 ! qtdemux ! fapdec ! faprender ! ";

/// Tracking is slow, so it is done once.
const Bytes& coded_clip() {
  static const Bytes bytes = [] {
    Harness harness("faptrack ! fapenc key-interval=15", kClipCaps);
    harness.push(clip_buffers(0, kPlayedFrames));
    return joined(harness.finish());
  }();
  return bytes;
}

class Playback : public InTempFolder {
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
    write_file("face.snhc", coded_clip());
    const std::string parse = "filesrc location=face.snhc ! snhcparse ! ";
    ASSERT_EQ(run(parse + "mp4mux ! filesink location=face.mp4"), "");
    ASSERT_EQ(run(parse + "matroskamux ! filesink location=face.mkv"), "");
  }
};

TEST_F(Playback, LooksLikeTheSource) {
  Pipeline pipeline(kDecode + "fakesink name=out");
  ASSERT_EQ(pipeline.play_to_end(), "");
  ASSERT_EQ(times_of(pipeline.output()), frame_times(0, kPlayedFrames));
  const Bytes drawn = bytes_of(pipeline.output()[kPlayedFrames / 2]);
  const Bytes source = bytes_of(clip_buffers(kPlayedFrames / 2, 1)[0]);
  ASSERT_EQ(drawn.size(), source.size());
  double squares = 0;
  for (std::size_t n = 0; n < drawn.size(); ++n) squares += std::pow(drawn[n] - source[n], 2);
  EXPECT_GT(10 * std::log10(255 * 255 / (squares / static_cast<double>(drawn.size()))), 27);
}

TEST_F(Playback, PlayersShowTheSamePicturesAlsoAfterASeek) {
  Pipeline direct(kDecode + "fakesink name=out");
  ASSERT_EQ(direct.play_to_end(), "");
  for (const std::string player : kPlayers) {
    for (const char* file : kFiles) {
      SCOPED_TRACE(player + " " + file);
      Pipeline through(playing(player, file));
      ASSERT_EQ(through.play_to_end(), "");
      EXPECT_TRUE(is_tail_of(through.output(), direct.output(), 0));

      Pipeline seeking(playing(player, file));
      ASSERT_EQ(seeking.pause(), "");
      ASSERT_EQ(seeking.seek(33 * kFrame, GST_SEEK_FLAG_ACCURATE), "");
      ASSERT_EQ(seeking.play_to_end(), "");
      EXPECT_TRUE(is_tail_of(seeking.output(), direct.output(), 33));
    }
  }
}

TEST_F(Playback, OneFrameComesBackAsOne) {
  ASSERT_EQ(run("filesrc location=face.snhc ! snhcparse ! fapdec ! faprender ! "
                "identity eos-after=2 ! faptrack ! fapenc ! mp4mux ! filesink location=face.mp4"),
            "");
  Pipeline pipeline(kDecode + "fakesink name=out");
  ASSERT_EQ(pipeline.play_to_end(), "");
  EXPECT_EQ(times_of(pipeline.output()), frame_times(0, 1));
}

TEST_F(Playback, PlayersNameADamagedTrack) {
  Bytes movie = read_file("face.mp4");
  movie.at(500) ^= 0x10;
  write_file("damaged.mp4", movie);
  for (const std::string player : kPlayers) {
    const std::string damage = run(playing(player, "damaged.mp4"));
    EXPECT_NE(damage.find("damaged"), std::string::npos) << player << ": " << damage;
  }
}

using OrdinaryVideo = InTempFolder;

TEST_F(OrdinaryVideo, IsLeftToItsOwnDecoder) {
  if (!has_elements({"avenc_mpeg4", "avdec_mpeg4"})) GTEST_SKIP() << "needs gst-libav";
  ASSERT_EQ(run("videotestsrc num-buffers=5 ! avenc_mpeg4 ! mp4mux ! filesink location=plain.mp4"),
            "");
  for (const std::string player : kPlayers) {
    Pipeline pipeline(playing(player, "plain.mp4"));
    ASSERT_EQ(pipeline.play_to_end(), "") << player;
    EXPECT_EQ(pipeline.output().size(), 5U);
  }
  EXPECT_EQ(run("filesrc location=plain.mp4 ! qtdemux ! fapdec ! fakesink"),
            "this is ordinary MPEG-4 video, not a face track");
}

}  // namespace
}  // namespace snhc::test
