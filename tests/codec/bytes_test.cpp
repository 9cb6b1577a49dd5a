#include "codec/bytes.h"

#include <gtest/gtest.h>

#include <limits>

#include "codec/error.h"

namespace snhc {
namespace {

TEST(Bytes, VarintsHaveKnownBytes) {
  ByteWriter writer;
  writer.varint(300);
  writer.signed_varint(-2);
  EXPECT_EQ(writer.take(), (Bytes{0xAC, 0x02, 0x03}));
}

TEST(Bytes, ExtremesComeBack) {
  ByteWriter writer;
  writer.varint(std::numeric_limits<std::uint32_t>::max());
  writer.signed_varint(std::numeric_limits<std::int32_t>::min());
  const Bytes bytes = writer.take();
  ByteReader reader(bytes, "the sample");
  EXPECT_EQ(reader.varint(), std::numeric_limits<std::uint32_t>::max());
  EXPECT_EQ(reader.signed_varint(), std::numeric_limits<std::int32_t>::min());
  EXPECT_TRUE(reader.rest().empty());
}

TEST(Bytes, FaultsAreRefused) {
  EXPECT_THROW(ByteReader(Bytes{0x80}, "it").varint(), DataError);
  EXPECT_THROW(ByteReader(Bytes{0xFF, 0xFF, 0xFF, 0xFF, 0x10}, "it").varint(), DataError);
  EXPECT_THROW(ByteReader(Bytes{2, 0}, "it").block(), DataError);
  EXPECT_THROW(ByteReader(Bytes{9}, "it").varint_in(0, 8, "a size"), DataError);
}

}  // namespace
}  // namespace snhc
