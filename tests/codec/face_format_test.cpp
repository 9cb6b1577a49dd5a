// A round trip misses a change made at both ends. These bytes must decode the same for good.

#include <gtest/gtest.h>

#include <string>

#include "codec/face_splitter.h"
#include "tests/codec/made_up_track.h"

namespace snhc {
namespace {

/// A head, channels on and off the trellis, a FAP at rest, a viseme and an absent face.
const std::string kVersion1 =
    "000001B2464241311901078005E003B0EA01E907100B14040102030449D9DF51081C0825EB8C48FF89CB85F8AA80"
    "C2FD4D132C86834C6BC86EA1E4D113000001B6106091B6DFBF1D649F3A467FF02A8EDA65A936EBA404FB6448110A"
    "8F32834386E608EBE22CD987A12699D7AE9D005CCA2011D9F423391CCAE53FFB752C530CC48BFCED06A401338B81"
    "245EC7E92B18ADAC4E9BD444C5D941";

TEST(FaceFormat, Version1StillDecodesToTheSameValues) {
  FaceSplitter splitter;
  for (std::size_t i = 0; i < kVersion1.size(); i += 2) {
    splitter.push(Bytes{static_cast<std::uint8_t>(std::stoi(kVersion1.substr(i, 2), nullptr, 16))});
  }
  splitter.finish();
  std::vector<Packet> packets;
  while (std::optional<Packet> packet = splitter.next()) packets.push_back(std::move(*packet));
  const auto decoded = decode_all(packets);
  ASSERT_EQ(decoded.size(), 24);
  EXPECT_EQ(decoded[0].track, kTestTrack);
  EXPECT_EQ(*decoded[0].frame.head, *made_up_head(8));
  EXPECT_EQ(decoded[16].frame.faps.viseme, (Viseme{1, 2, 30, false}));
  EXPECT_FALSE(decoded[20].frame.face_present);

  std::int64_t digest = 0;
  for (const DecodedFrame& each : decoded) {
    for (const int value : each.frame.faps.values) digest = (digest * 31 + value) % 1000003;
    for (const int value : each.frame.scene) digest = (digest * 31 + value) % 1000003;
  }
  EXPECT_EQ(digest, 89515);
}

}  // namespace
}  // namespace snhc
