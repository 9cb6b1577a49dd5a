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
    const auto magnitude = static_cast<std::uint64_t>(std::abs(value));
    int width = 0;
    while (width < kWidths && wider_[width].code(coder, magnitude >> width != 0)) ++width;
    if (width == 0) return 0;
    std::uint64_t coded = 1;
    if (const int rest = width - 2; rest >= 0) {
      coded = 2 + second_bit_[rest].code(coder, (magnitude >> rest & 1) != 0);
      coded = coded << rest | code_bits(coder, magnitude, rest);
    }
    const auto result = static_cast<std::int64_t>(coded);
    return coder.code(value < 0, kEvenChance) ? -result : result;
  }

 private:
  static constexpr int kWidths = 32;

  std::array<AdaptiveBit, kWidths> wider_;
  std::array<AdaptiveBit, kWidths - 1> second_bit_;
};

}  // namespace snhc
