#include "codec/standing_faps.h"

#include <gtest/gtest.h>

#include <random>

#include "codec/face_encoder.h"
#include "codec/fap_completion.h"
#include "tests/codec/made_up_track.h"

namespace snhc {
namespace {

/// Frames that seldom send, release or define anything.
std::vector<FapFrame> sparse_frames(unsigned seed, int count) {
  std::mt19937 random(seed);
  const auto below = [&](int end) { return static_cast<std::uint8_t>(random() % end); };
  std::vector<FapFrame> frames(count);
  for (FapFrame& frame : frames) {
    for (int number = 1; number <= 14; ++number) {
      if (below(30) == 0) frame.set(number, number < kFirstLowLevelFap ? 0 : below(200));
      frame.released[number] = !frame.sent[number] && below(60) == 0;
    }
    frame.viseme = {below(4), below(4), below(64), below(3) == 0};
    frame.expression = {below(3), below(64), below(3), below(64), below(2) == 0, below(3) == 0};
  }
  return frames;
}

TEST(StandingFaps, TheNamedKeysBringAPlayerToTheSameFaces) {
  constexpr int kCount = 400;
  constexpr int kInterval = 5;
  for (unsigned seed = 0; seed < 8; ++seed) {
    const std::vector<FapFrame> frames = sparse_frames(seed, kCount);
    std::vector<FapFrame> faces;
    faces.reserve(kCount);
    FapCompleter through;
    for (const FapFrame& frame : frames) faces.push_back(through.complete(frame));

    StandingKeys keys;
    for (int start = 0; start < kCount;
         keys.add(frames[start], start - start % kInterval), ++start) {
      if (start % kInterval != 0) continue;
      StandingFaps standing;
      const std::vector<std::uint32_t> needed = keys.needed_by(frames[start]);
      EXPECT_LE(needed.size(), 14U + 5) << "one for each FAP and shape at most";
      for (const std::uint32_t key : needed) {
        for (int n = 0; n < kInterval; ++n) standing.skip(frames[key + n]);
      }
      FapCompleter player;
      FapFrame face;
      for (const FapFrame& frame : standing.resume_with(frames[start]))
        face = player.complete(frame);
      ASSERT_EQ(face, faces[start]) << "seed " << seed << ", key " << start;
      for (int n = start + 1; n < std::min(kCount, start + 40); ++n)
        ASSERT_EQ(player.complete(frames[n]), faces[n]) << "seed " << seed << ", frame " << n;
    }
  }
}

TEST(KeyPlace, NamesTheHeadsKeyAndWhatStands) {
  FaceEncoder encoder(kTestTrack, {.key_interval = 10});
  std::vector<KeyPlace> places;
  for (int n = 0; n < 41; ++n) {
    FaceFrame frame;
    frame.faps.set(fap("open_jaw"), n);
    if (n == 17) frame.faps.set(fap("head_yaw"), 500);
    if (n == 0 || n == 25) frame.head = made_up_head(100 + n);
    for (const Packet& packet : encoder.encode(frame)) {
      if (packet.key) places.push_back(read_envelope(packet.bytes).key.value().place);
    }
  }
  EXPECT_EQ(places,
            (std::vector<KeyPlace>{{}, {10, 0}, {20, 0, {10}}, {25, {}, {10}}, {35, 25, {10}}}));
}

}  // namespace
}  // namespace snhc
