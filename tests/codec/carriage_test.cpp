#include "codec/carriage.h"

#include <gtest/gtest.h>

#include <random>
#include <string>

#include "codec/error.h"

namespace snhc {
namespace {

TEST(Carriage, WritesTheBytesThatStockPlayersAccept) {
  EXPECT_EQ(make_codec_data(kFaceTag),
            (Bytes{0,    0, 1,    0xB0, 1, 0,    0,    1,    0xB5, 9,   0,    0,
                   1,    0, 0,    0,    1, 0x20, 0x80, 0x86, 0xC4, 0,   0x66, 0x80,
                   0x42, 1, 0x0A, 0x31, 0, 0,    1,    0xB2, 'F',  'B', 'A',  '1'}));
  EXPECT_EQ(wrap_sample(kFaceTag, Bytes{0, 0, 1, 0xBB, 0x80}),
            (Bytes{0,    0,    1, 0xB2, 'F', 'B',  'A',  '1',  1,    1,    4,    1,
                   0xBB, 0x80, 0, 0,    1,   0xB6, 0x10, 0x60, 0x91, 0xB6, 0xDF, 0xBF}));
}

TEST(Carriage, TagsKeepTracksApart) {
  constexpr TrackTag kOther{'M', 'S', 'H', '1'};
  EXPECT_TRUE(codec_data_has_tag(make_codec_data(kOther), kOther));
  EXPECT_FALSE(codec_data_has_tag(make_codec_data(kOther), kFaceTag));
  EXPECT_THROW(unwrap_sample(kFaceTag, wrap_sample(kOther, Bytes{1})), DataError);
}

TEST(Carriage, AnyPayloadSurvivesWithoutAStartCode) {
  std::mt19937 random(1);
  for (std::size_t size = 0; size < 600; ++size) {
    Bytes few_values(size);
    for (std::uint8_t& byte : few_values) byte = static_cast<std::uint8_t>(random() % 4);
    Bytes late_zero(size, 0xFF);
    late_zero.push_back(0);
    for (const Bytes& payload : {few_values, late_zero, Bytes(size, 0), Bytes(size, 0xFF)}) {
      ASSERT_EQ(unwrap_sample(kFaceTag, wrap_sample(kFaceTag, payload)), payload);
      const Bytes escaped = escape_sample(payload);
      ASSERT_EQ(unescape_sample(escaped), payload);
      ASSERT_EQ(std::string(escaped.begin(), escaped.end()).find("\0\0\1", 0, 3),
                std::string::npos);
    }
  }
  EXPECT_LE(wrap_sample(kFaceTag, Bytes(kMaxWrappedPayload, 1)).size(), kMaxSampleSize);
}

}  // namespace
}  // namespace snhc
