#pragma once

#include <array>
#include <cstddef>

#include "codec/bytes.h"
#include "codec/range_coder.h"

namespace snhc {

/// The most that a retouch adds to a code beside its own bytes, as good as always.
constexpr std::size_t kRetouchOverhead = 2;

/// The largest retouch that is sure to fit `space` bytes, escapes included, beside `used` of code.
std::size_t retouch_room(std::size_t space, std::size_t used);

/// The syntax that puts a frame's retouch behind its parameters, in the same arithmetic code, and
/// the state that both ends keep for it from a key on.
class RetouchModel {
 public:
  /// With `present` false, as after a key that announces no retouches, nothing is coded.
  explicit RetouchModel(bool present);

  /// For RangeEncoder and RangeDecoder; returns what was coded. `retouch` has fewer than 8192
  /// bytes. `moves` is false for a still frame, which then keeps to one byte if it has no retouch.
  template <class Coder>
  Bytes code(Coder& coder, ByteSpan retouch, bool moves);
  /// The size of the finished code if no retouch follows.
  [[nodiscard]] std::size_t size_without(RangeEncoder coder, bool moves) const;

 private:
  static constexpr int kGaps = 9;
  static constexpr int kWidths = 13;

  [[nodiscard]] Chance chance_of_one(bool moves) const;
  template <class Coder>
  std::size_t code_size(Coder& coder, std::size_t size);

  bool present_;
  /// Frames without a retouch since the last with one, as far as they are told apart; kGaps at a
  /// key. An encoder may retouch in bursts, or at a steady beat.
  int gap_ = kGaps;
  std::array<AdaptiveBit, kGaps + 1> has_one_;
  std::array<AdaptiveBit, kWidths - 1> wider_;
};

}  // namespace snhc
