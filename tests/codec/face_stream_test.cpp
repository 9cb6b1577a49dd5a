// Keys, heads, loss and damage: what FaceEncoder and FaceDecoder do around the frames' codes.

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "codec/error.h"
#include "tests/codec/made_up_track.h"

namespace snhc {
namespace {

std::vector<int> keys_of(const std::vector<Packet>& packets) {
  std::vector<int> keys;
  for (int i = 0; i < std::ssize(packets); ++i) {
    if (packets[i].key) keys.push_back(i);
  }
  return keys;
}

std::string refusal(ByteSpan packet) {
  try {
    (void)FaceDecoder().decode(packet);
  } catch (const DataError& error) {
    return error.what();
  }
  return "";
}

TEST(FaceStream, OnlyKeysAreWrappedAndEachCarriesTheTrack) {
  const auto packets = encode_all(talking_frames(25), {.key_interval = 10});
  EXPECT_EQ(keys_of(packets), (std::vector{0, 10, 20}));
  for (const Packet& packet : packets) {
    EXPECT_EQ(starts_wrapped_sample(packet.bytes, kFaceTag), packet.key);
  }
  FaceDecoder decoder;
  EXPECT_TRUE(decoder.decode(packets[9].bytes).empty());
  EXPECT_EQ(decoder.decode(packets[10].bytes).at(0).track, kTestTrack);
  EXPECT_EQ(keys_of(encode_all(talking_frames(300), {.key_interval = 0})), std::vector{0});
}

TEST(FaceStream, RequestsAndChangesBringKeys) {
  auto frames = talking_frames(8);
  frames[0].head = made_up_head(1000);
  frames[7].scene.push_back(1);
  FaceEncoder encoder(kTestTrack);
  std::vector<Packet> packets;
  for (int i = 0; i < 8; ++i) {
    if (i == 2 || i == 3) encoder.force_key(i == 3);
    if (i == 5) encoder.set_options({.quant = 30});
    if (i == 6) encoder.set_track({});
    append(packets, encoder.encode(frames[i]));
  }
  EXPECT_EQ(keys_of(packets), (std::vector{0, 2, 3, 5, 6, 7}));
  EXPECT_LT(packets[2].bytes.size(), 1000);
  EXPECT_GT(packets[3].bytes.size(), 1000);
  EXPECT_EQ(decode_all(packets)[6].track, TrackInfo{});
}

TEST(FaceStream, ALargeHeadIsSplitEvenlyAndComesWithTheFirstFrame) {
  auto frames = talking_frames(5);
  frames[0].head = made_up_head(17000);
  const auto packets = encode_all(frames);
  ASSERT_EQ(packets.size(), 5);
  for (int i = 0; i < 3; ++i) EXPECT_NEAR(packets[i].bytes.size(), 5750, 150);
  FaceDecoder decoder;
  EXPECT_TRUE(decoder.decode(packets[0].bytes, 10).empty());
  EXPECT_TRUE(decoder.decode(packets[1].bytes, 11).empty());
  const auto ready = decoder.decode(packets[2].bytes, 12);
  ASSERT_EQ(ready.size(), 3);
  EXPECT_EQ(*ready[0].frame.head, *frames[0].head);
  EXPECT_EQ(ready[1].frame.head, nullptr);
  EXPECT_EQ(ready[1].packet_id, 11);
  EXPECT_THROW(decode_all({packets[0], packets[1]}), DataError);
  EXPECT_THROW(decode_all({packets[0], packets[2]}), DataError);
}

TEST(FaceStream, NoHeadSizeOverfillsASample) {
  auto frames = talking_frames(2);
  for (std::size_t size = 7900; size < 8200; ++size) {
    frames[0].head = std::make_shared<const Bytes>(size, 0xFF);
    for (const Packet& packet : encode_all(frames)) ASSERT_LE(packet.bytes.size(), kMaxSampleSize);
  }
}

TEST(FaceStream, HeadsOutlastingTheirFramesStillArrive) {
  auto frames = talking_frames(2);
  frames[0].head = made_up_head(20000, 1);
  frames[1].head = made_up_head(9000, 2);
  const auto packets = encode_all(frames);
  EXPECT_EQ(std::ranges::count(packets, false, &Packet::has_frame), 3);
  const auto decoded = decode_all(packets);
  ASSERT_EQ(decoded.size(), 2);
  for (int i = 0; i < 2; ++i) EXPECT_EQ(*decoded[i].frame.head, *frames[i].head);
}

TEST(FaceStream, ALateJoinerGetsTheHeadAtItsInterval) {
  auto frames = talking_frames(40);
  frames[0].head = made_up_head(9000);
  const auto packets = encode_all(frames, {.key_interval = 20, .head_interval = 1});
  EXPECT_EQ(keys_of(packets), (std::vector{0, 20, 30}));
  const auto late = decode_all({packets.begin() + 1, packets.end()});
  ASSERT_EQ(late.size(), 20);
  EXPECT_TRUE(late[9].head_missing);
  EXPECT_FALSE(late[10].head_missing);
  EXPECT_EQ(*late[10].frame.head, *frames[0].head);
  EXPECT_EQ(decode_all(packets)[30].frame.head, nullptr);
}

TEST(FaceStream, ASeekFindsTheHeadOfItsKey) {
  auto frames = talking_frames(30);
  frames[0].head = made_up_head(500, 1);
  frames[15].head = made_up_head(500, 2);
  const auto packets = encode_all(frames, {.key_interval = 10});
  FaceDecoder decoder;
  for (const Packet& packet : packets) ASSERT_EQ(decoder.decode(packet.bytes).size(), 1);
  for (const auto& [key, first] : {std::pair{10, 0}, {25, 15}}) {
    decoder.reset();
    EXPECT_TRUE(decoder.decode(packets[key - 1].bytes).empty());
    const FaceFrame frame = decoder.decode(packets[key].bytes).at(0).frame;
    EXPECT_EQ(*frame.head, *frames[first].head);
    EXPECT_TRUE(same_values(frame, decode_all(packets)[key].frame));
  }
}

TEST(FaceStream, AfterALossTheFaceHoldsUntilTheNextKey) {
  const auto packets = encode_all(talking_frames(20), {.key_interval = 10});
  const auto whole = decode_all(packets);
  FaceDecoder decoder;
  for (int i = 0; i < 20; ++i) {
    if (i == 4) {
      decoder.mark_discontinuity();
      continue;
    }
    const DecodedFrame decoded = decoder.decode(packets[i].bytes).at(0);
    EXPECT_EQ(decoded.repeated, i > 4 && i < 10);
    EXPECT_TRUE(same_values(decoded.frame, whole[decoded.repeated ? 3 : i].frame));
  }
}

TEST(FaceStream, ANewerVersionIsRefusedByName) {
  Bytes payload = unwrap_sample(kFaceTag, encode_all(talking_frames(1))[0].bytes);
  payload[0] = 2;
  EXPECT_NE(refusal(wrap_sample(kFaceTag, payload)).find("format version 2"), std::string::npos);
}

TEST(FaceStream, AnyFlippedBitOfAKeyIsAnError) {
  auto frames = talking_frames(1);
  frames[0].head = made_up_head(300);
  const Bytes key = encode_all(frames)[0].bytes;
  // Damage to the first byte makes it an ordinary packet, which is skipped before a key.
  for (std::size_t bit = 8; bit < 8 * key.size(); ++bit) {
    Bytes damaged = key;
    damaged[bit / 8] ^= 1 << bit % 8;
    ASSERT_NE(refusal(damaged), "") << bit;
  }
}

TEST(FaceStream, EveryTruncatedOrPaddedPacketIsAnError) {
  const auto packets = encode_all(talking_frames(6));
  for (std::size_t last = 0; last < packets.size(); ++last) {
    for (std::size_t size = 0; size <= packets[last].bytes.size() + 2; ++size) {
      if (size == packets[last].bytes.size()) continue;
      // Before any key, one or two zeros may be a piece of a segment that was joined late.
      if (last == 0 && (size == 1 || size == 2)) continue;
      std::vector<Packet> cut = packets;
      cut.resize(last + 1);
      cut.back().bytes.resize(size);
      EXPECT_THROW(decode_all(cut), DataError) << last << " " << size;
    }
  }
}

TEST(FaceStream, NoiseIsMostlyNoticedAndTheNextKeyHeals) {
  const auto packets = encode_all(talking_frames(11), {.key_interval = 10});
  const FaceFrame healed = decode_all(packets)[10].frame;
  std::mt19937 random(3);
  int noticed = 0;
  for (int trial = 0; trial < 300; ++trial) {
    auto damaged = packets;
    Bytes& bytes = damaged[1 + random() % 5].bytes;
    bytes[random() % bytes.size()] ^= 1 + random() % 255;
    FaceDecoder decoder;
    try {
      for (int i = 0; i < 10; ++i) (void)decoder.decode(damaged[i].bytes);
    } catch (const DataError&) {
      ++noticed;
    }
    ASSERT_TRUE(same_values(decoder.decode(damaged[10].bytes).at(0).frame, healed));
  }
  EXPECT_GT(noticed, 270);
}

TEST(FaceStream, WhatTheSyntaxCannotHoldIsRefused) {
  EXPECT_THROW(FaceEncoder(kTestTrack, {.quant = 32}), Error);
  EXPECT_THROW(FaceEncoder(kTestTrack, {.key_interval = -1}), Error);
  EXPECT_THROW(FaceEncoder({.width = kMaxTrackSide + 1}), Error);
  EXPECT_THROW(FaceEncoder({.frame_rate = {25, 0}}), Error);
  std::vector<FaceFrame> bad(5);
  bad[0].scene.resize(kMaxSceneValues + 1);
  bad[1].faps.sent.set(1);
  bad[1].faps.viseme.select1 = 15;
  bad[2].faps.sent.set(2);
  bad[2].faps.expression.intensity2 = 64;
  bad[3].head = made_up_head(0);
  bad[4].sensitivity = {{0, 1}, {1}};
  FaceEncoder encoder(kTestTrack);
  for (const FaceFrame& frame : bad) EXPECT_THROW((void)encoder.encode(frame), DataError);
  EXPECT_EQ(joined(encoder.encode({})), joined(encode_all({FaceFrame{}})));
}

}  // namespace
}  // namespace snhc
