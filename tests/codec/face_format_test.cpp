// A round trip misses a change made at both ends. These bytes must decode the same for good.

#include <gtest/gtest.h>

#include <string>

#include "codec/face_splitter.h"
#include "tests/codec/made_up_track.h"

namespace snhc {
namespace {

/// A head, channels on and off the trellis, changes of scale, FAPs at rest, at zero and released, a
/// viseme and an absent face.
const std::string kVersion1 =
    "000001B2464241311901078005E003B0EA01E907100B08040102030449D9DF5108170825EB8C48FF89CB85F8AA80"
    "C2D312D7A7FAFCB15BA807B08381E7900E000001B6106091B6DFBFF5CA61D0A50D3D9B073B5999B1613CCFB11F27"
    "69CA36AE0C14E8B227531ABA4F2C11ADF9925E2A50A9DB6007A9338C178EECD120477E390382996445F9ED921C2B"
    "BBDC7E3108C6C6AC7A2FDC94F019F4CCCD05A8B4EDB6B176BB6B7FFA0A9A32686F7053F37D4CDB2BEBC0C800ED85"
    "CDFE0F7B91C240BEFB4C5CEE8B16366C64";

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
  EXPECT_TRUE(decoded[13].frame.faps.released[20]);
  EXPECT_FALSE(decoded[20].frame.face_present);

  std::int64_t digest = 0;
  for (const DecodedFrame& each : decoded) {
    for (const int value : each.frame.faps.values) digest = (digest * 31 + value) % 1000003;
    for (const int value : each.frame.scene) digest = (digest * 31 + value) % 1000003;
  }
  EXPECT_EQ(digest, 761073);
}

}  // namespace
}  // namespace snhc
