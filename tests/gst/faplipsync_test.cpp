#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <regex>

#include "codec/stock_faces.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

using Sound = std::vector<float>;
constexpr int kSoundRate = 16000;
constexpr const char* kSoundCaps =
    "audio/x-raw, format=F32LE, rate=16000, channels=1, layout=interleaved";

/// A buzz through three resonances, which swells and fades in 0.4 s, and a pause as long.
void append_vowel(Sound& sound, std::array<double, 3> formants) {
  constexpr int kLength = kSoundRate * 2 / 5;
  std::array<std::array<double, 2>, 3> past{};
  double phase = 0;
  double source = 0;
  for (int i = 0; i < kLength; ++i) {
    phase += (130 - 25.0 * i / kLength) / kSoundRate;
    source = 0.9 * source + (phase >= 1 ? 1 : 0) - 0.007;
    phase -= std::floor(phase);
    double value = source * std::min({i / 600.0, (kLength - i) / 600.0, 1.0}) / 20;
    for (std::size_t n = 0; n < formants.size(); ++n) {
      const double radius = 0.98;
      const double pull = 2 * radius * std::cos(2 * std::numbers::pi * formants[n] / kSoundRate);
      value =
          (1 - pull + radius * radius) * value + pull * past[n][0] - radius * radius * past[n][1];
      past[n] = {value, past[n][0]};
    }
    sound.push_back(static_cast<float>(value));
  }
  sound.resize(sound.size() + kLength);
}

/// 70 frames, with "ah", "ee" and "oo" around frames 15, 35 and 55.
Sound three_vowels() {
  Sound sound(kSoundRate * 2 / 5);
  append_vowel(sound, {750, 1200, 2500});
  append_vowel(sound, {280, 2250, 3000});
  append_vowel(sound, {310, 750, 2250});
  return sound;
}

Buffers sound_buffers(const Sound& sound, std::size_t piece, GstClockTime start = 0) {
  constexpr GstClockTime kSample = GST_SECOND / kSoundRate;
  Buffers buffers;
  for (std::size_t at = 0; at < sound.size(); at += piece) {
    const std::size_t count = std::min(piece, sound.size() - at);
    buffers.push_back(timed(BufferPtr(gst_buffer_new_memdup(&sound[at], count * sizeof(float))),
                            start + at * kSample, count * kSample));
  }
  return buffers;
}

Buffers lips_for(const Sound& sound, const std::string& elements = "faplipsync",
                 std::size_t piece = 1000) {
  Harness harness(elements, kSoundCaps);
  EXPECT_EQ(harness.push(sound_buffers(sound, piece)), GST_FLOW_OK);
  return harness.finish();
}

int drawn_fap(const BufferPtr& buffer, int number) {
  const Viseme pair = frame_of(buffer).faps.viseme;
  return (stock_visemes()[pair.select1][number] * pair.blend +
          stock_visemes()[pair.select2][number] * (63 - pair.blend)) /
         63;
}
int lip_drop(const BufferPtr& buffer) { return -drawn_fap(buffer, fap("raise_b_midlip")); }
int lip_stretch(const BufferPtr& buffer) { return drawn_fap(buffer, fap("stretch_l_cornerlip")); }

bool is_at_rest(const BufferPtr& buffer) {
  return frame_of(buffer).faps.viseme == Viseme{0, 0, 63};
}

void expect_three_vowels(const Buffers& lips, int first = 0) {
  ASSERT_GE(lips.size(), first + 70U);
  EXPECT_GT(lip_drop(lips[first + 15]), lip_drop(lips[first + 35]) + 150);
  EXPECT_GT(lip_stretch(lips[first + 35]), 30);
  EXPECT_LT(lip_stretch(lips[first + 55]), -60);
  for (const int pause : {3, 26, 46, 69}) EXPECT_TRUE(is_at_rest(lips[first + pause])) << pause;
}

TEST(FapLipSync, TellsVowelsApartInAnyFormat) {
  for (const char* format : {"format=F32LE", "format=S16LE,rate=8000", "format=S24BE,rate=22050",
                             "format=U16LE,rate=44100,channels=2", "format=F64LE,rate=96000",
                             "format=S32LE,rate=48000,channels=6,layout=non-interleaved"}) {
    SCOPED_TRACE(format);
    expect_three_vowels(
        lips_for(three_vowels(), std::string("audioresample ! audioconvert dithering=none ! "
                                             "audio/x-raw,") +
                                     format + " ! faplipsync"));
  }
}

TEST(FapLipSync, DependsOnNeitherTheLevelNorTheBuffers) {
  const Buffers usual = lips_for(three_vowels());
  EXPECT_TRUE(is_tail_of(lips_for(three_vowels(), "faplipsync", 37), usual, 0));
  EXPECT_TRUE(is_tail_of(lips_for(three_vowels(), "faplipsync", 1 << 20), usual, 0));
  for (const float gain : {0.001F, 30.0F}) {
    Sound sound = three_vowels();
    for (float& sample : sound) sample *= gain;
    const Buffers lips = lips_for(sound);
    ASSERT_EQ(lips.size(), usual.size());
    for (std::size_t i = 0; i < lips.size(); ++i) {
      EXPECT_NEAR(lip_drop(lips[i]), lip_drop(usual[i]), 12) << gain << ", frame " << i;
    }
  }
}

TEST(FapLipSync, RestsInSilenceAndSteadyNoise) {
  for (const char* wave : {"silence", "white-noise", "pink-noise", "red-noise", "blue-noise",
                           "sine", "saw freq=50", "square freq=120"}) {
    Pipeline pipeline(std::string("audiotestsrc num-buffers=300 wave=") + wave +
                      " ! faplipsync ! fakesink name=out");
    ASSERT_EQ(pipeline.play_to_end(), "");
    ASSERT_GT(pipeline.output().size(), 170U);
    EXPECT_EQ(std::ranges::count_if(pipeline.output(), is_at_rest), pipeline.output().size())
        << wave;
  }
}

TEST(FapLipSync, RecoversFromSamplesThatAreNotNumbers) {
  Sound sound = three_vowels();
  sound[900] = std::numeric_limits<float>::quiet_NaN();
  sound[901] = std::numeric_limits<float>::infinity();
  expect_three_vowels(lips_for(sound));
}

TEST(FapLipSync, KeepsToTheLatencyThatItReports) {
  for (const char* rate : {"10/1", "30000/1001", "120/1"}) {
    Harness harness("faplipsync", kSoundCaps, std::string("video/x-fap, framerate=") + rate);
    EXPECT_TRUE(harness.caps_have(std::string("framerate=") + rate));
    const GstClockTime latency = gst_harness_query_latency(harness.get());
    EXPECT_LT(latency, 100 * GST_MSECOND);
    GstClockTime next_frame = 0;
    for (BufferPtr& millisecond : sound_buffers(Sound(kSoundRate), kSoundRate / 1000)) {
      const GstClockTime heard = GST_BUFFER_PTS(millisecond.get()) + GST_MSECOND;
      ASSERT_EQ(harness.push(std::move(millisecond)), GST_FLOW_OK);
      for (const BufferPtr& frame : harness.take()) {
        ASSERT_EQ(GST_BUFFER_PTS(frame.get()), next_frame);
        next_frame += GST_BUFFER_DURATION(frame.get());
      }
      ASSERT_GT(next_frame + latency, heard) << rate;
    }
  }
}

TEST(FapLipSync, FollowsTheAudiosTimesThroughAHoleAndASeek) {
  Harness harness("faplipsync", kSoundCaps);
  harness.push(sound_buffers(three_vowels(), 320, 100 * kFrame));
  harness.send(gst_event_new_gap(170 * kFrame, 20 * kFrame));
  Buffers lips = harness.take();
  EXPECT_EQ(times_of(lips), frame_times(100, 90));
  harness.push(sound_buffers(three_vowels(), 320, 200 * kFrame));
  lips = harness.finish();
  EXPECT_EQ(times_of(lips), frame_times(190, 80));
  expect_three_vowels(lips, 10);

  harness.flush(10 * kFrame);
  harness.push(sound_buffers(three_vowels(), 320, 10 * kFrame));
  lips = harness.finish();
  EXPECT_EQ(times_of(lips), frame_times(10, 70));
  EXPECT_TRUE(is_tail_of(lips, lips_for(three_vowels()), 0));
}

TEST(FapLipSync, FollowsAClockThatDrifts) {
  Sound sound(std::size_t{4} * kSoundRate);
  const Sound vowels = three_vowels();
  sound.insert(sound.end(), vowels.begin(), vowels.end());
  Buffers buffers = sound_buffers(sound, 320);
  // The first 4 s of samples take 4.4 s.
  for (BufferPtr& buffer : buffers) {
    GST_BUFFER_PTS(buffer.get()) += std::min(GST_BUFFER_PTS(buffer.get()) / 10, 10 * kFrame);
  }
  Harness harness("faplipsync", kSoundCaps);
  harness.push(buffers);
  const Buffers lips = harness.finish();
  EXPECT_EQ(times_of(lips), frame_times(0, 180));
  expect_three_vowels(lips, 110);
}

TEST(FapLipSync, KeepsItsPaceThroughNewCapsAndUntimedBuffers) {
  Harness harness("faplipsync", kSoundCaps);
  harness.push(sound_buffers(Sound(kSoundRate / 2), 500));
  ASSERT_TRUE(
      harness.set_caps("audio/x-raw, format=S16LE, rate=8000, channels=1, layout=interleaved"));
  EXPECT_EQ(harness.push(buffer_of(Bytes(8000))), GST_FLOW_OK);
  EXPECT_EQ(harness.push(BufferPtr(gst_buffer_new())), GST_FLOW_OK);
  EXPECT_EQ(times_of(harness.finish()), frame_times(0, 25));
}

TEST(FapLipSync, RefusesHalfASample) {
  Harness harness("faplipsync", kSoundCaps);
  EXPECT_EQ(harness.push(buffer_of(Bytes(6))), GST_FLOW_ERROR);
  EXPECT_TRUE(harness.has_one_error(GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, "inside a sample"));
}

class LipSyncRecipes : public InTempFolder {};

TEST_F(LipSyncRecipes, AllWork) {
  SNHC_SKIP_WITHOUT_MODEL();
  if (!has_elements({"x264enc", "avenc_aac"})) GTEST_SKIP() << "needs x264enc and gst-libav";
  ASSERT_EQ(run("audiotestsrc num-buffers=10 samplesperbuffer=1764 ! wavenc ! filesink "
                "location=talk.wav"),
            "");
  const std::string_view phonemes = "_ 100\nm 100\na 200\n";
  write_file("talk.pho", Bytes(phonemes.begin(), phonemes.end()));
  const std::vector<std::string> recipes = read_recipes("lip-sync.md", 0);
  ASSERT_FALSE(recipes.empty());
  for (std::string recipe : recipes) {
    recipe = std::regex_replace(recipe, std::regex("autoaudiosink"), "fakesink");
    recipe = std::regex_replace(recipe, std::regex("autoaudiosrc"),
                                "audiotestsrc is-live=true num-buffers=10 samplesperbuffer=1764");
    SCOPED_TRACE(recipe);
    Pipeline pipeline(recipe);
    ASSERT_EQ(pipeline.play_to_end(), "");
    if (recipe.find("filesink") == std::string::npos) {
      EXPECT_EQ(pipeline.output().size(), 10U);
    }
  }
  Pipeline video("filesrc location=talk.mp4 ! qtdemux ! video/x-h264 ! fakesink name=out");
  ASSERT_EQ(video.play_to_end(), "");
  EXPECT_EQ(video.output().size(), 10U);
}

}  // namespace
}  // namespace snhc::test
