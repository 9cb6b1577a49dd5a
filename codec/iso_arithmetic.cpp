#include "codec/iso_arithmetic.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace snhc {
namespace {

constexpr std::uint32_t kMaxTotal = 16383;
constexpr int kCodeBits = 16;
constexpr std::uint32_t kHalf = 0x8000;
constexpr std::uint32_t kTop = 0xFFFF;
/// A 1 is stuffed in after so many zeros, so that no start code appears.
constexpr int kMaxZeros = 22;

constexpr std::uint32_t ones(int count) { return (1U << count) - 1; }

/// `value` after its interval's doublings, with zeros for the new bits.
std::uint32_t doubled(std::uint32_t value, const CodeInterval::Doublings& doublings) {
  value <<= doublings.settled;
  return (value & kHalf) | (value << doublings.open & (kHalf - 1));
}

/// Whether up to 16 more bits are sure to need no stuffing. If so, `zeros` counts on through them.
bool passes_unstuffed(std::uint32_t bits, int count, int& zeros) {
  if (zeros + count - static_cast<int>(std::bit_width(bits)) >= kMaxZeros) return false;
  zeros = bits == 0 ? zeros + count : std::countr_zero(bits);
  return true;
}

/// The last place in an ascending row whose start is not above `target`.
int place_of(const auto& starts, int target) {
  std::int16_t passed = 0;
  for (const std::int16_t start : starts) passed += start <= static_cast<std::int16_t>(target);
  return passed - 1;
}

template <std::size_t Size>
void raise_after(std::array<std::int16_t, Size>& starts, int place) {
  for (std::int16_t n = 0; n < std::int16_t{Size}; ++n) {
    starts[n] += n > static_cast<std::int16_t>(place);
  }
}

}  // namespace

SymbolCounts::SymbolCounts(int size)
    : counts_(size, 1), symbol_starts_((size + kBlockSize - 1) / kBlockSize), total_(size) {
  Starts even{};
  std::iota(even.begin(), even.end(), 0);
  std::ranges::fill(symbol_starts_, even);
  for (int block = 0; block < kBlockSize; ++block) block_starts_[block] = block * kBlockSize;
}

Share SymbolCounts::share(int symbol) const {
  const int block = symbol / kBlockSize;
  const std::uint32_t before = block_starts_[block] + symbol_starts_[block][symbol % kBlockSize];
  return {before, counts_[symbol], total_};
}

SymbolCounts::Found SymbolCounts::find(std::uint32_t target) const {
  const int block = place_of(block_starts_, static_cast<int>(target));
  const int rest = static_cast<int>(target) - block_starts_[block];
  const int symbol = block * kBlockSize + place_of(symbol_starts_[block], rest);
  return {symbol, share(symbol)};
}

void SymbolCounts::add(int symbol) {
  if (total_ >= kMaxTotal) {
    for (std::uint16_t& count : counts_) count = (count + 1) / 2;
    sum_up();
  }
  ++counts_[symbol];
  ++total_;
  raise_after(block_starts_, symbol / kBlockSize);
  raise_after(symbol_starts_[symbol / kBlockSize], symbol % kBlockSize);
}

/// Places past the last symbol start at the total, so no target finds them.
void SymbolCounts::sum_up() {
  total_ = 0;
  for (int block = 0; block < kBlockSize; ++block) {
    block_starts_[block] = total_;
    for (int n = 0; block < std::ssize(symbol_starts_) && n < kBlockSize; ++n) {
      symbol_starts_[block][n] = total_ - block_starts_[block];
      const int symbol = block * kBlockSize + n;
      if (symbol < std::ssize(counts_)) total_ += counts_[symbol];
    }
  }
}

CodeInterval::Doublings CodeInterval::narrow(const Share& share) {
  // The lowest symbol takes the top of the interval.
  const std::uint32_t width = high - low + 1;
  const std::uint32_t upper = share.total - share.before;
  high = low + width * upper / share.total - 1;
  low += width * (upper - share.count) / share.total;

  const int settled = std::countl_zero(static_cast<std::uint16_t>(low ^ high));
  const int open = std::countl_one(static_cast<std::uint16_t>((low & ~high) << (settled + 1)));
  const Doublings doublings{settled, low >> (kCodeBits - settled), open};
  low = doubled(low, doublings);
  high = ~doubled(~high, doublings) & kTop;
  return doublings;
}

void SegmentWriter::write(const Share& share) {
  const auto [settled, settled_bits, open] = interval_.narrow(share);
  if (settled > 0) settle(settled_bits, settled);
  open_ += open;
}

void SegmentWriter::finish() { settle(interval_.last_bits(), 2); }

/// The open bits follow the first settled one, and are its opposite.
void SegmentWriter::settle(std::uint32_t bits, int count) {
  const std::uint32_t first = bits >> (count - 1);
  if (open_ + count <= kCodeBits) {
    put(bits + (ones(open_) << (count - 1)), open_ + count);
  } else {
    put(first, 1);
    for (int n = 0; n < open_; ++n) put(1 - first, 1);
    put(bits & ones(count - 1), count - 1);
  }
  open_ = 0;
}

void SegmentWriter::put(std::uint32_t bits, int count) {
  if (passes_unstuffed(bits, count, zeros_)) return bits_.write(bits, count);
  while (count-- > 0) {
    const bool bit = (bits >> count & 1) != 0;
    bits_.flag(bit);
    zeros_ = bit ? 0 : zeros_ + 1;
    if (zeros_ == kMaxZeros) {
      bits_.flag(true);
      zeros_ = 0;
    }
  }
}

std::uint32_t IsoSegmentReader::CodeBits::read(int count) {
  std::uint32_t code = bits.peek(count);
  if (passes_unstuffed(code, count, zeros)) {
    bits.skip(count);
    return code;
  }
  for (code = 0; count > 0; --count) {
    code = code << 1 | bits.read(1);
    zeros = (code & 1) != 0 ? 0 : zeros + 1;
    if (zeros == kMaxZeros) {
      if (!bits.flag()) stuffing_missed = true;
      zeros = 0;
    }
  }
  return code;
}

IsoSegmentReader::IsoSegmentReader(BitReader& bits)
    : bits_(bits), ahead_{bits}, value_(ahead_.read(kCodeBits)) {}

std::uint32_t IsoSegmentReader::target(std::uint32_t total) const {
  const std::uint32_t width = interval_.high - interval_.low + 1;
  return total - 1 - ((value_ - interval_.low + 1) * total - 1) / width;
}

void IsoSegmentReader::take(const Share& share) {
  const CodeInterval::Doublings doublings = interval_.narrow(share);
  const int count = doublings.settled + doublings.open;
  value_ = doubled(value_, doublings) | ahead_.read(count);
  length_ += count;
}

void IsoSegmentReader::finish() {
  // The decoder has looked 14 code bits past the end, so the segment is walked again to find it.
  CodeBits walk{bits_};
  for (std::size_t left = length_; left > 0;) {
    const int part = static_cast<int>(std::min<std::size_t>(left, kCodeBits));
    walk.read(part);
    left -= part;
  }
  const bool sound = !walk.stuffing_missed && value_ >> (kCodeBits - 2) == interval_.last_bits();
  // A fault may come of bits that are yet to arrive, which the reader must then show.
  bits_ = sound ? walk.bits : ahead_.bits;
  if (!sound) fail_iso("is damaged: its values do not end as an encoder ends them");
}

}  // namespace snhc
