#include "codec/range_coder.h"

#include <utility>

namespace snhc {
namespace {

constexpr std::uint32_t kLeastRange = 1U << 24;

/// The first `size` bytes of `value` are the last of a code.
struct Ending {
  std::uint64_t value;
  std::size_t size;
};

/// The fewest bytes that stay inside the interval whatever follows. Two always do, since the range
/// is at least kLeastRange.
Ending shortest_ending(std::uint64_t low, std::uint32_t range) {
  const std::uint64_t one_byte = (low + 0xFFFFFF) & ~std::uint64_t{0xFFFFFF};
  if (one_byte + 0x1000000 <= low + range) return {one_byte, 1};
  return {(low + 0xFFFF) & ~std::uint64_t{0xFFFF}, 2};
}

/// The part of the range, at its low end, that stands for a 1.
std::uint32_t share_of_one(std::uint32_t range, Chance chance) {
  return static_cast<std::uint32_t>(std::uint64_t{range} * chance >> 16);
}

}  // namespace

bool RangeEncoder::code(bool bit, Chance chance) {
  const std::uint32_t share = share_of_one(range_, chance);
  if (!bit) low_ += share;
  range_ = bit ? share : range_ - share;
  for (; range_ < kLeastRange; range_ <<= 8) shift_out();
  return bit;
}

Bytes RangeEncoder::finish() {
  const Ending ending = shortest_ending(low_, range_);
  low_ = ending.value;
  for (std::size_t i = 0; i < ending.size; ++i) shift_out();
  return std::move(bytes_);
}

void RangeEncoder::shift_out() {
  // The interval never leaves the first one, so a carry stops inside the bytes written.
  bool carry = low_ >> 32 != 0;
  for (auto byte = bytes_.rbegin(); carry; ++byte) carry = ++*byte == 0;
  bytes_.push_back(static_cast<std::uint8_t>(low_ >> 24));
  low_ = (low_ & 0xFFFFFF) << 8;
}

RangeDecoder::RangeDecoder(ByteSpan bytes)
    : bytes_(bytes), starts_well_(!bytes.empty() && bytes[0] != 0) {
  for (int i = 0; i < 4; ++i) shift_in();
  offset_ -= kLeastRange;
}

bool RangeDecoder::code(bool /*bit*/, Chance chance) {
  const std::uint32_t share = share_of_one(range_, chance);
  const bool bit = offset_ < share;
  if (!bit) offset_ -= share;
  range_ = bit ? share : range_ - share;
  for (; range_ < kLeastRange; range_ <<= 8) shift_in();
  return bit;
}

std::optional<std::size_t> RangeDecoder::length() const {
  const Ending ending = shortest_ending(window_ - offset_, range_);
  const std::size_t size = position_ - 4 + ending.size;
  const std::uint32_t difference = static_cast<std::uint32_t>(ending.value) ^ window_;
  if (!starts_well_ || size > bytes_.size() || difference >> (32 - 8 * ending.size) != 0) return {};
  return size;
}

void RangeDecoder::shift_in() {
  const std::uint32_t byte = position_ < bytes_.size() ? bytes_[position_] : 0;
  ++position_;
  window_ = window_ << 8 | byte;
  offset_ = offset_ << 8 | byte;
}

void AdaptiveBit::learn(bool bit) {
  constexpr int kMostUses = 30;
  const int target = bit ? 0xFFFF : 1;
  chance_ = static_cast<Chance>(chance_ + (target - chance_) / (uses_ + 2));
  if (uses_ < kMostUses) ++uses_;
}

}  // namespace snhc
