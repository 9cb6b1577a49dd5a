#include "codec/retouch_model.h"

#include <algorithm>

namespace snhc {

std::size_t retouch_room(std::size_t space, std::size_t used) {
  constexpr std::size_t kSlack = 32;  // for a flag and a size that were thought most unlikely
  constexpr std::size_t kLargest = 8191;
  const std::size_t unescaped = space * 2 / 3;
  return std::min(unescaped - std::min(unescaped, used + kSlack), kLargest);
}

RetouchModel::RetouchModel(bool present) : present_(present) {
  has_one_.fill({0x2000, 2});
  has_one_[kGaps] = {0x8000, 0};
  wider_.fill({0x8000, 2});
  std::fill_n(wider_.begin(), 2, AdaptiveBit{0xD000, 2});
}

Chance RetouchModel::chance_of_one(bool moves) const {
  constexpr Chance kMostWhenStill = 0x5000;
  const Chance chance = has_one_[gap_].chance();
  return moves ? chance : std::min(chance, kMostWhenStill);
}

template <class Coder>
std::size_t RetouchModel::code_size(Coder& coder, std::size_t size) {
  int rest = 0;
  while (rest < kWidths - 1 && wider_[rest].code(coder, size >> (rest + 1) != 0)) ++rest;
  return std::size_t{1} << rest | code_bits(coder, size, rest);
}

template <class Coder>
Bytes RetouchModel::code(Coder& coder, ByteSpan retouch, bool moves) {
  if (!present_) return {};
  const bool has_one = coder.code(!retouch.empty(), chance_of_one(moves));
  has_one_[gap_].learn(has_one);
  gap_ = has_one ? 0 : std::min(gap_ + 1, kGaps - 1);
  if (!has_one) return {};
  Bytes bytes(retouch.begin(), retouch.end());
  bytes.resize(code_size(coder, retouch.size()));
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(code_bits(coder, byte, 8));
  return bytes;
}

template Bytes RetouchModel::code(RangeEncoder&, ByteSpan, bool);
template Bytes RetouchModel::code(RangeDecoder&, ByteSpan, bool);

std::size_t RetouchModel::size_without(RangeEncoder coder, bool moves) const {
  if (present_) coder.code(false, chance_of_one(moves));
  return coder.finish().size();
}

}  // namespace snhc
