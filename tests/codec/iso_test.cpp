#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "codec/iso_decoder.h"
#include "codec/iso_encoder.h"
#include "codec/iso_sample.h"
#include "codec/iso_splitter.h"

namespace snhc {
namespace {

using Frames = std::vector<FapFrame>;

struct Coded {
  Bytes file;
  std::vector<std::string> warnings;
};

Coded encode(const Frames& frames, const FaceEncoderOptions& options = confirmed_iso_options()) {
  IsoEncoder encoder({}, options);
  IsoJoiner joiner;
  ByteWriter file;
  const auto add = [&](const std::vector<Packet>& packets) {
    for (const Packet& packet : packets) file.raw(joiner.add(packet.bytes));
  };
  for (const FapFrame& faps : frames) {
    FaceFrame frame;
    frame.faps = faps;
    add(encoder.encode(frame));
  }
  add(encoder.drain());
  file.raw(joiner.finish());
  return {file.take(), encoder.take_warnings()};
}

std::vector<Packet> split(ByteSpan file, std::size_t piece = 4096) {
  IsoSplitter splitter;
  std::vector<Packet> packets;
  for (std::size_t at = 0; at <= file.size(); at += piece) {
    splitter.push(file.subspan(at, std::min(piece, file.size() - at)));
    if (at + piece > file.size()) splitter.finish();
    while (auto packet = splitter.next()) packets.push_back(*packet);
  }
  return packets;
}

Frames decode(ByteSpan file, std::size_t piece = 4096) {
  IsoDecoder decoder;
  Frames frames;
  for (const Packet& packet : split(file, piece)) {
    frames.push_back(decoder.decode(packet.bytes).at(0).frame.faps);
  }
  return frames;
}

/// FAPs 1 to `last`, in whole steps of quant 1.
Frames random_frames(int count, int last) {
  std::mt19937 random(7);
  const auto below = [&](unsigned end) { return static_cast<std::uint8_t>(random() % end); };
  Frames frames(count);
  for (FapFrame& frame : frames) {
    frame.sent.set(1);
    frame.viseme = {below(15), below(15), below(64)};
    for (int n = 3; n <= last; ++n) frame.set(n, (below(200) - 100) * fap_spec(n).step);
  }
  return frames;
}

Frames jaw(std::initializer_list<int> values) {
  Frames frames;
  for (const int value : values) frames.emplace_back().set(3, value);
  return frames;
}

const FaceEncoderOptions kTwoPass{.quant = 1, .key_interval = 0, .two_pass = true};

TEST(Iso, KeepsValuesInPiecesOfAnySize) {
  const Frames frames = random_frames(12, 68);
  for (const auto& options : {confirmed_iso_options(), kTwoPass, {.quant = 1, .key_interval = 5}}) {
    const auto [file, warnings] = encode(frames, options);
    EXPECT_TRUE(warnings.empty());
    EXPECT_EQ(decode(file), frames);
    EXPECT_EQ(decode(file, 1), frames);
  }
  EXPECT_LT(encode(frames, kTwoPass).file.size(), encode(frames).file.size());
}

TEST(Iso, HasFrozenBytes) {
  const Bytes frozen{0x00, 0x00, 0x01, 0xBA, 0xB1, 0x90, 0x01, 0x96, 0x00, 0x02, 0x49, 0x24,
                     0x90, 0xF8, 0x7F, 0xFF, 0xF0, 0x7F, 0xFF, 0xE1, 0xFF, 0xFF, 0xC5, 0xFF,
                     0xFF, 0xD2, 0x48, 0xE5, 0xFE, 0x7F, 0x00, 0x00, 0x01, 0xB1};
  const Frames frames = jaw({40, 80, -400});
  EXPECT_EQ(encode(frames, kTwoPass).file, frozen);
  EXPECT_EQ(decode(frozen), frames);
}

TEST(Iso, HalvesItsCountsInALongStreamAndSaysSo) {
  const Frames frames = random_frames(17'000, 0);
  const auto [file, warnings] = encode(frames);
  EXPECT_TRUE(decode(file) == frames);
  EXPECT_EQ(warnings.size(), 1U);
}

TEST(Iso, StuffsRunsOfZeros) {
  // The highest number takes the bottom of the interval.
  Frames frames(2);
  for (int n = 3; n <= 68; ++n) frames[0].set(n, 1860 * fap_spec(n).step);
  for (int n = 3; n <= 68; ++n) frames[1].set(n, 3720 * fap_spec(n).step);
  const Bytes file = encode(frames).file;
  EXPECT_EQ(decode(file), frames);
  EXPECT_GT(std::ranges::count(file, 0), 50);
  EXPECT_EQ(std::search_n(file.begin(), file.end(), 3, 0), file.end());
}

TEST(Iso, FillsAGroupWithAPlayersEstimates) {
  FapFrame frame;
  frame.set(fap("stretch_l_cornerlip"), 200);
  const auto [file, warnings] = encode({frame});
  EXPECT_TRUE(warnings.empty());
  EXPECT_EQ(decode(file).at(0).sent.count(), 16U);
  EXPECT_EQ(decode(file).at(0).values[fap("stretch_r_cornerlip")], 200);
}

TEST(Iso, CarriesReleasesAndDefinitions) {
  Frames frames = jaw({40, 80, 120, 160});
  frames[0].set(4, 10);
  frames[1].sent.set(1);
  frames[1].viseme = {3, 0, 63, true};
  frames[3].released.set(4);
  for (const auto& options : {confirmed_iso_options(), kTwoPass}) {
    const auto [file, warnings] = encode(frames, options);
    EXPECT_EQ(warnings.size(), options.two_pass ? 0U : 1U);
    const Frames back = decode(file);
    EXPECT_EQ(back.at(1), frames[1]);
    EXPECT_EQ(back.at(2).values[4], 10);
    EXPECT_FALSE(back.at(2).viseme.define);
    EXPECT_TRUE(back.at(3).released[4] && !back.at(3).sent[4]);
  }
}

TEST(Iso, SpreadsAJumpAndWarns) {
  for (const auto& options : {confirmed_iso_options(), kTwoPass}) {
    const auto [file, warnings] = encode(jaw({10'000, 10'000, INT32_MIN}), options);
    ASSERT_EQ(warnings.size(), 1U);
    EXPECT_NE(warnings[0].find("open_jaw"), std::string::npos);
    const Frames back = decode(file);
    EXPECT_EQ(back.at(0).values[3], 7440);
    EXPECT_EQ(back.at(1).values[3], 10'000);
    EXPECT_EQ(back.at(2).values[3], 2560);
  }
}

TEST(Iso, FollowsSkipsTimeCodesAndTheRate) {
  const IsoSetup setup{.types = std::vector(kFapGroupCount, MaskType::none),
                       .sent = std::vector(kFapCount, false)};
  BitWriter bits;
  bits.write(0x1BA, 32);
  for (const auto& [time_code, skipped] : {std::pair{3600, 15}, {3600, 2}, {3602, 0}}) {
    write_plane_header(bits, {true, true, false, Fraction{30000, 1001}, time_code, skipped});
    write_face_setup(bits, setup);
    IsoValues::of_face(setup).write(bits, {}, true);
  }
  bits.padding();
  bits.write(0x1B1, 32);
  const Bytes file = bits.take();
  EXPECT_EQ(decode(file).size(), 15U + 60 + 1);
  IsoDecoder decoder;
  EXPECT_EQ(decoder.decode(split(file)[0].bytes).at(0).track.frame_rate, (Fraction{30000, 1001}));
  IsoJoiner joiner;
  ByteWriter joined;
  for (const Packet& packet : split(file)) joined.raw(joiner.add(packet.bytes));
  joined.raw(joiner.finish());
  EXPECT_EQ(joined.take(), file);
}

TEST(Iso, HoldsTheFaceFromALossToTheNextKey) {
  const Frames frames = random_frames(6, 18);
  const auto packets = split(encode(frames, {.quant = 1, .key_interval = 4}).file);
  IsoDecoder decoder;
  std::ignore = decoder.decode(packets[0].bytes);
  decoder.mark_discontinuity();
  for (int n = 2; n < 6; ++n) {
    const DecodedFrame decoded = decoder.decode(packets[n].bytes).at(0);
    EXPECT_EQ(decoded.frame.faps, frames[n < 4 ? 0 : n]);
    EXPECT_EQ(decoded.repeated, n < 4);
  }
}

TEST(Iso, RefusesEveryTruncationAndMostDamage) {
  const Bytes file = encode(random_frames(4, 18), kTwoPass).file;
  for (auto end = file.begin(); end != file.end(); ++end) {
    EXPECT_THROW(decode(Bytes(file.begin(), end)), DataError) << end - file.begin();
  }
  std::size_t refused = 0;
  for (std::size_t bit = 0; bit < file.size() * 8; ++bit) {
    Bytes damaged = file;
    damaged[bit / 8] ^= 1 << bit % 8;
    try {
      decode(damaged);
    } catch (const DataError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, file.size() * 4) << "the syntax has no checksum, but half should show";
}

TEST(Iso, RefusesToolsThatItLacks) {
  EXPECT_THROW(IsoEncoder({}, {.transform = Transform::dct}), Error);
  EXPECT_THROW(IsoEncoder({}, {.pca = true}), Error);
  EXPECT_THROW(IsoEncoder({}, {.two_pass = true, .learn_fit = true}), Error);
  EXPECT_THROW(IsoEncoder({}, {.bitrate = 1000}), Error);
}

}  // namespace
}  // namespace snhc
