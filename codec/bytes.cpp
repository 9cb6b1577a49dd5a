#include "codec/bytes.h"

#include "codec/error.h"

namespace snhc {

void ByteWriter::varint(std::uint32_t value) {
  for (; value >= 0x80; value >>= 7) byte(static_cast<std::uint8_t>(value | 0x80));
  byte(static_cast<std::uint8_t>(value));
}

void ByteWriter::signed_varint(std::int32_t value) {
  varint((static_cast<std::uint32_t>(value) << 1) ^ static_cast<std::uint32_t>(value >> 31));
}

void ByteWriter::block(ByteSpan bytes) {
  varint(static_cast<std::uint32_t>(bytes.size()));
  raw(bytes);
}

std::uint32_t ByteReader::varint() {
  std::uint32_t value = 0;
  for (int shift = 0;; shift += 7) {
    const std::uint32_t next = byte();
    if (shift == 28 && next > 0x0F) fail("holds a number of more than 32 bits");
    value |= (next & 0x7F) << shift;
    if (next < 0x80) return value;
  }
}

std::int32_t ByteReader::signed_varint() {
  const std::uint32_t folded = varint();
  return static_cast<std::int32_t>((folded >> 1) ^ (0U - (folded & 1)));
}

int ByteReader::varint_in(int low, int high, std::string_view field) {
  const std::int64_t value = varint();
  if (value < low || value > high) {
    fail("gives " + std::string(field) + " as " + std::to_string(value) + ", outside " +
         std::to_string(low) + " to " + std::to_string(high));
  }
  return static_cast<int>(value);
}

ByteSpan ByteReader::raw(std::size_t count) {
  if (count > rest_.size()) fail("is cut short");
  const ByteSpan taken = rest_.first(count);
  rest_ = rest_.subspan(count);
  return taken;
}

void ByteReader::fail(const std::string& fault) const {
  throw DataError(std::string(subject_) + " " + fault);
}

}  // namespace snhc
