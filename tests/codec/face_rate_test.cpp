// The `bitrate` option, without delay.

#include <gtest/gtest.h>

#include <cmath>

#include "codec/error.h"
#include "tests/codec/made_up_track.h"

namespace snhc {
namespace {

constexpr int kWindow = 125;  // frames in 5 s
const TrackInfo kTrack{0, 0, {25, 1}};

/// Each FAP also has a motion of its own, so that there is always more to say.
std::vector<FaceFrame> lively_frames(int count) {
  std::vector<FaceFrame> frames = talking_frames(count);
  std::mt19937 random(5);
  for (int number = 3; number <= 50; ++number) {
    int own = 0;
    for (FaceFrame& frame : frames) {
      own += static_cast<int>(random() % 25) - 12 - own / 8;
      frame.faps.values[number] += own * fap_spec(number).step;
    }
  }
  return frames;
}

std::vector<Packet> encode_with(FaceEncoder& encoder, std::span<const FaceFrame> frames) {
  std::vector<Packet> packets;
  for (const FaceFrame& frame : frames) append(packets, encoder.encode(frame));
  return packets;
}

std::vector<Packet> encode_at(int bitrate, std::span<const FaceFrame> frames) {
  FaceEncoder encoder(kTrack, {.bitrate = bitrate});
  return encode_with(encoder, frames);
}

double bits_of(std::span<const Packet> packets) {
  double bits = 0;
  for (const Packet& packet : packets) bits += 8.0 * static_cast<double>(packet.bytes.size());
  return bits;
}

/// Leaves out the first packet.
void expect_on_target(std::span<const Packet> packets, int bitrate, std::size_t window = kWindow) {
  ASSERT_GT(packets.size(), window);
  for (std::size_t i = 1; i + window <= packets.size(); ++i) {
    ASSERT_NEAR(bits_of(packets.subspan(i, window)) / 5, bitrate, 0.1 * bitrate) << "from " << i;
  }
}

double squared_error(const std::vector<FaceFrame>& frames, const std::vector<Packet>& packets) {
  const auto decoded = decode_all(packets);
  double sum = 0;
  for (std::size_t t = 0; t < frames.size(); ++t) {
    for (int number = 3; number <= 50; ++number) {
      const double miss = decoded[t].frame.faps.values[number] - frames[t].faps.values[number];
      sum += std::pow(miss / fap_spec(number).step, 2);
    }
  }
  return sum;
}

TEST(FaceRate, EveryFiveSecondsAreOnTargetAndMoreBitsGiveLessError) {
  for (const Sensitivity& advice : {Sensitivity{}, paired_sensitivity()}) {
    const auto frames = with_sensitivity(lively_frames(560), advice);
    double last_error = INFINITY;
    for (const int bitrate : {300, 600, 1000, 2000, 8000}) {
      SCOPED_TRACE(bitrate);
      const auto packets = encode_at(bitrate, frames);
      expect_on_target(packets, bitrate);
      for (std::size_t i = 0; i < packets.size(); ++i) ASSERT_EQ(packets[i].key, i % 250 == 0);
      const double error = squared_error(frames, packets);
      EXPECT_LT(error, last_error);
      last_error = error;
    }
  }
}

TEST(FaceRate, HighRatesAreReachedAndEndNearlyExact) {
  const auto frames = lively_frames(700);
  FaceEncoder encoder({0, 0, {100, 1}}, {.bitrate = 24000});
  expect_on_target(encode_with(encoder, frames), 24000, 500);
  const auto decoded = decode_all(encode_at(100000, frames));
  for (int i = 100; i < 700; ++i) {
    for (int number = 3; number <= 50; ++number) {
      ASSERT_NEAR(decoded[i].frame.faps.values[number], frames[i].faps.values[number],
                  fap_spec(number).step / 16.0)
          << i;
    }
  }
}

TEST(FaceRate, TheTargetChangesWithoutAKey) {
  const auto frames = lively_frames(200);
  FaceEncoder encoder(kTrack, {.key_interval = 0, .bitrate = 1000});
  std::vector<Packet> all = encode_with(encoder, frames);
  for (const int bitrate : {6000, 400, 2000}) {
    encoder.set_options({.key_interval = 0, .bitrate = bitrate});
    const auto packets = encode_with(encoder, frames);
    EXPECT_FALSE(packets[0].key);
    expect_on_target(packets, bitrate);
    append(all, packets);
  }
  EXPECT_EQ(decode_all(all).size(), 800);
}

TEST(FaceRate, FramesCountForTheDurationGiven) {
  const auto frames = lively_frames(300);
  FaceEncoder encoder({0, 0, {0, 1}}, {.bitrate = 1500});
  std::vector<Packet> packets;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    encoder.set_frame_duration(i % 2 == 0 ? 0.04 : 0.16);
    append(packets, encoder.encode(frames[i]));
  }
  expect_on_target(packets, 1500, 50);
  EXPECT_THROW(encoder.set_frame_duration(0), Error);
  EXPECT_THROW(encoder.set_options({.bitrate = -1}), Error);
}

TEST(FaceRate, ALaterHeadIsPaidForWhileTheFaceMoves) {
  auto frames = lively_frames(1000);
  frames[0].head = made_up_head(3000);
  frames[100].head = made_up_head(1500, 2);
  const auto packets = encode_at(2000, frames);
  EXPECT_NEAR(bits_of(std::span(packets).subspan(1)) / 40, 2000, 40);
  const auto decoded = decode_all(packets);
  int held = 0;
  for (int i = 101; i < 1000; ++i) {
    held = same_values(decoded[i].frame, decoded[i - 1].frame) ? held + 1 : 0;
    ASSERT_LT(held, 5) << i;
  }
}

TEST(FaceRate, AfterALossTheFaceHoldsUntilAForcedKey) {
  const auto frames = lively_frames(300);
  FaceEncoder encoder(kTrack, {.key_interval = 0, .bitrate = 2000});
  auto packets = encode_with(encoder, std::span(frames).first(140));
  encoder.force_key(false);
  append(packets, encode_with(encoder, std::span(frames).subspan(140)));
  expect_on_target(packets, 2000);

  const auto whole = decode_all(packets);
  FaceDecoder decoder;
  for (int i = 0; i < 300; ++i) {
    if (i == 100) {
      decoder.mark_discontinuity();
      continue;
    }
    const FaceFrame frame = decoder.decode(packets[i].bytes).at(0).frame;
    ASSERT_TRUE(same_values(frame, whole[i > 100 && i < 140 ? 99 : i].frame)) << i;
  }
}

}  // namespace
}  // namespace snhc
