#include "codec/face_splitter.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "codec/error.h"
#include "tests/codec/made_up_track.h"

namespace snhc {
namespace {

struct Split {
  std::vector<Packet> packets;
  int errors = 0;
};

Split split(ByteSpan bytes, std::size_t piece) {
  FaceSplitter splitter;
  Split result;
  const auto collect = [&] {
    for (;;) {
      try {
        std::optional<Packet> packet = splitter.next();
        if (!packet) return;
        result.packets.push_back(std::move(*packet));
      } catch (const DataError&) {
        ++result.errors;
      }
    }
  };
  for (std::size_t at = 0; at < bytes.size(); at += piece) {
    splitter.push(bytes.subspan(at, std::min(piece, bytes.size() - at)));
    collect();
  }
  splitter.finish();
  collect();
  return result;
}

TEST(FaceSplitter, GivesBackThePacketsFromPiecesOfAnySize) {
  auto frames = talking_frames(120);
  frames[0].head = made_up_head(9000);
  frames[119].head = made_up_head(9000, 2);
  for (int i = 60; i < 70; ++i) frames[i] = frames[59];
  for (std::int32_t& value : frames[80].faps.values) value = -(1 << 30);
  const auto packets = encode_all(frames, {.key_interval = 50});
  for (const std::size_t piece : {1, 7, 4096, 100000}) {
    const Split result = split(joined(packets), piece);
    EXPECT_EQ(result.errors, 0);
    ASSERT_EQ(result.packets.size(), packets.size());
    for (std::size_t i = 0; i < packets.size(); ++i) {
      EXPECT_EQ(result.packets[i].bytes, packets[i].bytes);
      EXPECT_EQ(result.packets[i].key, packets[i].key);
      EXPECT_EQ(result.packets[i].has_frame, packets[i].has_frame);
    }
  }
}

TEST(FaceSplitter, APacketIsReadyWithItsLastByte) {
  FaceSplitter splitter;
  for (const Packet& packet : encode_all(talking_frames(50))) {
    splitter.push(packet.bytes);
    EXPECT_TRUE(splitter.next());
  }
  EXPECT_EQ(splitter.track(), kTestTrack);
}

TEST(FaceSplitter, ACutInsideAPacketIsOneError) {
  std::vector<Packet> whole;
  for (const Packet& packet : encode_all(talking_frames(8), {.key_interval = 5})) {
    Bytes bytes = joined(whole);
    for (std::size_t i = 0; i + 1 < packet.bytes.size(); ++i) {
      bytes.push_back(packet.bytes[i]);
      const Split result = split(bytes, 1000);
      EXPECT_EQ(result.errors, 1);
      EXPECT_EQ(result.packets.size(), whole.size());
    }
    whole.push_back(packet);
  }
}

TEST(FaceSplitter, GoesOnFromTheKeyAfterDamage) {
  const auto packets = encode_all(talking_frames(40), {.key_interval = 30});
  const Bytes tail = joined({packets.begin() + 30, packets.end()});
  std::mt19937 random(4);
  for (int trial = 0; trial < 100; ++trial) {
    Bytes bytes = joined(packets);
    bytes[random() % (bytes.size() - tail.size())] ^= 1 + random() % 255;
    const auto found = split(bytes, 64).packets;
    ASSERT_GE(found.size(), 10);
    EXPECT_EQ(joined({found.end() - 10, found.end()}), tail) << trial;
  }
}

TEST(FaceSplitter, KnowsItsFilesFromIsoStreams) {
  EXPECT_TRUE(is_bare_face_stream(joined(encode_all(talking_frames(1)))));
  const Bytes iso{0, 0, 1, 0xBA, 0, 0, 1, 0xBB, 0x80};
  EXPECT_FALSE(is_bare_face_stream(iso));
  EXPECT_FALSE(is_bare_face_stream({}));
  EXPECT_EQ(split(iso, 100).errors, 1);
}

}  // namespace
}  // namespace snhc
