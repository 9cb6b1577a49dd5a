#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/bytes.h"

namespace snhc {

/// The chance that a bit is 1, in 65536ths: 1 to 65535.
using Chance = std::uint16_t;
constexpr Chance kEvenChance = 0x8000;

/// A binary arithmetic encoder. Its code is never empty, never starts with a zero byte, and reads
/// the same whatever follows it, so it needs no length.
///
/// RangeDecoder has the same calls, and both return what was coded. A syntax is thus written once,
/// as a template over the two.
class RangeEncoder {
 public:
  bool code(bool bit, Chance chance);
  /// The shortest bytes that stand for all that was coded. The encoder is then spent.
  [[nodiscard]] Bytes finish();

 private:
  void shift_out();

  Bytes bytes_;
  std::uint64_t low_ = 0x01000000;
  std::uint32_t range_ = 0xFF000000;
};

/// Reads a RangeEncoder's code. Past the end it reads zeros, so that any input decodes to
/// something: ask length() afterwards.
class RangeDecoder {
 public:
  /// `bytes` must outlive the decoder.
  explicit RangeDecoder(ByteSpan bytes);

  /// The first argument is ignored.
  bool code(bool /*bit*/, Chance chance);
  /// The size of the code, if it ends here. Nothing if the input does not start with the very bytes
  /// that an encoder writes for the bits read so far.
  [[nodiscard]] std::optional<std::size_t> length() const;
  /// Whether more input could have changed what was read.
  [[nodiscard]] bool read_past_end() const { return position_ > bytes_.size(); }
  /// Whether it has read further past the end than any whole code makes it.
  [[nodiscard]] bool is_exhausted() const { return position_ > bytes_.size() + 3; }

 private:
  void shift_in();

  ByteSpan bytes_;
  std::size_t position_ = 0;
  std::uint32_t window_ = 0;  ///< the last four bytes read
  std::uint32_t offset_ = 0;  ///< of the code from the interval's low end
  std::uint32_t range_ = 0xFF000000;
  bool starts_well_;
};

/// A bit whose chance is learned: quickly at first, then as an average over about 32 uses.
class AdaptiveBit {
 public:
  AdaptiveBit() = default;
  /// `uses` is how many observations the starting chance counts for.
  AdaptiveBit(Chance chance, std::uint8_t uses) : chance_(chance), uses_(uses) {}

  template <class Coder>
  bool code(Coder& coder, bool bit) {
    bit = coder.code(bit, chance_);
    learn(bit);
    return bit;
  }
  [[nodiscard]] Chance chance() const { return chance_; }
  void learn(bool bit);

 private:
  Chance chance_ = kEvenChance;
  std::uint8_t uses_ = 0;
};

/// The lowest `count` bits of `value`, highest first, at one bit each. `count` is at most 64.
template <class Coder>
std::uint64_t code_bits(Coder& coder, std::uint64_t value, int count) {
  std::uint64_t coded = 0;
  while (count-- > 0) coded = coded << 1 | coder.code((value >> count & 1) != 0, kEvenChance);
  return coded;
}

}  // namespace snhc
