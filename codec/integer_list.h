#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "codec/bytes.h"
#include "codec/range_coder.h"

namespace snhc {

/// Codes any numbers, and is made for small signed residuals whose size changes slowly.
Bytes pack_integers(std::span<const std::int32_t> values);

/// `bytes` must be exactly what pack_integers() gave for `count` numbers, or DataError is thrown.
/// The caller bounds `count`.
std::vector<std::int32_t> unpack_integers(ByteSpan bytes, std::size_t count);

/// An adaptive code for numbers whose magnitude is below 2^32: the magnitude's bit width in unary,
/// its bits below the leading one, and the sign.
class AdaptiveInteger {
 public:
  template <class Coder>
  std::int64_t code(Coder& coder, std::int64_t value) {
    const std::int64_t magnitude = code_magnitude(coder, std::abs(value));
    return magnitude != 0 && coder.code(value < 0, kEvenChance) ? -magnitude : magnitude;
  }

  /// The same without the sign, for a value that is not negative.
  template <class Coder>
  std::int64_t code_magnitude(Coder& coder, std::uint64_t magnitude) {
    int width = 0;
    while (width < kWidths && wider_[width].code(coder, magnitude >> width != 0)) ++width;
    if (width < 2) return width;
    const int rest = width - 2;
    const std::uint64_t top = 2 + second_bit_[rest].code(coder, (magnitude >> rest & 1) != 0);
    return static_cast<std::int64_t>(top << rest | code_bits(coder, magnitude, rest));
  }

 private:
  static constexpr int kWidths = 32;

  std::array<AdaptiveBit, kWidths> wider_;
  std::array<AdaptiveBit, kWidths - 1> second_bit_;
};

}  // namespace snhc
