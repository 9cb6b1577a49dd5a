#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "codec/bytes.h"
#include "codec/error.h"

namespace snhc {

/// Throws the DataError for a fault in an MPEG-4 face stream.
[[noreturn]] void fail_iso(const std::string& fault);

/// Reads bits, highest first. Those past the end read as zeros, and are remembered, so that the
/// caller can tell a stream that is short from one that is damaged.
class BitReader {
 public:
  explicit BitReader(ByteSpan bytes, std::size_t position = 0)
      : bytes_(bytes), position_(position) {}

  /// `count` is 0 to 24.
  [[nodiscard]] std::uint32_t peek(int count) const {
    const std::size_t first = position_ / 8;
    std::uint32_t word = 0;
    if (first + 4 <= bytes_.size()) {
      const std::uint8_t* at = &bytes_[first];
      word = std::uint32_t{at[0]} << 24 | at[1] << 16 | at[2] << 8 | at[3];
    } else {
      for (std::size_t n = first; n < first + 4; ++n) {
        word = word << 8 | (n < bytes_.size() ? bytes_[n] : 0);
      }
    }
    return (word << position_ % 8) >> 8 >> (24 - count);
  }
  void skip(std::size_t count) { position_ += count; }
  std::uint32_t read(int count) {
    const std::uint32_t bits = peek(count);
    skip(count);
    return bits;
  }
  bool flag() { return read(1) != 0; }
  /// Throws DataError unless the next bit is 1.
  void marker();
  /// Reads up to the end of the padding, or to the first bit that shows that there is none.
  bool padding();

  [[nodiscard]] std::size_t position() const { return position_; }
  [[nodiscard]] bool overran() const { return position_ > bytes_.size() * 8; }

 private:
  ByteSpan bytes_;
  std::size_t position_;
};

class BitWriter {
 public:
  /// `count` is 0 to 32, and `bits` has no higher one set.
  void write(std::uint32_t bits, int count) {
    waiting_ = waiting_ << count | bits;
    for (waiting_count_ += count; waiting_count_ >= 8; waiting_count_ -= 8) {
      bytes_.push_back(static_cast<std::uint8_t>(waiting_ >> (waiting_count_ - 8)));
    }
  }
  void flag(bool value) { write(value ? 1 : 0, 1); }
  /// A zero, then ones up to the end of a byte: 1 to 8 bits.
  void padding() { write(0x7F >> waiting_count_, 8 - waiting_count_); }
  void copy(BitReader from, std::size_t count);

  /// Removes the whole bytes. The bits of an unfinished one stay.
  [[nodiscard]] Bytes take() { return std::exchange(bytes_, {}); }

 private:
  Bytes bytes_;
  std::uint64_t waiting_ = 0;
  int waiting_count_ = 0;
};

}  // namespace snhc
