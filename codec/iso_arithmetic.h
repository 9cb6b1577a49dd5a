#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/iso_bits.h"

/// The arithmetic coder of MPEG-4 face animation. See docs/formats/iso.md.
namespace snhc {

/// A symbol's share of its model's total.
struct Share {
  std::uint32_t before;  ///< the counts of all lower symbols
  std::uint32_t count;
  std::uint32_t total;
};

/// Adaptive counts of the symbols 0 to size - 1, each 1 at first. The size is at most 4096.
/// Sums are kept on two levels, so that a call scans two short rows, which vectorises.
class SymbolCounts {
 public:
  struct Found {
    int symbol;
    Share share;
  };

  explicit SymbolCounts(int size);

  [[nodiscard]] std::uint32_t total() const { return total_; }
  [[nodiscard]] Share share(int symbol) const;
  /// The symbol whose share holds `target`, which is below total().
  [[nodiscard]] Found find(std::uint32_t target) const;
  void add(int symbol);

 private:
  static constexpr int kBlockSize = 64;
  using Starts = std::array<std::int16_t, kBlockSize>;

  void sum_up();

  std::vector<std::uint16_t> counts_;
  Starts block_starts_{};              ///< the counts before each block of symbols
  std::vector<Starts> symbol_starts_;  ///< those before each symbol, within its block
  std::uint32_t total_ = 0;
};

/// The coder's 16-bit interval.
struct CodeInterval {
  /// How often an interval was doubled: first for leading bits that are settled, then about its
  /// middle, for bits that the next settled one decides.
  struct Doublings {
    int settled;
    std::uint32_t settled_bits;
    int open;
  };

  std::uint32_t low = 0;
  std::uint32_t high = 0xFFFF;

  Doublings narrow(const Share& share);
  /// The two bits that end a segment.
  [[nodiscard]] std::uint32_t last_bits() const { return low < 0x4000 ? 1 : 2; }
};

/// Writes one segment: a run of the coder from its reset to its flush.
class SegmentWriter {
 public:
  explicit SegmentWriter(BitWriter& bits) : bits_(bits) {}

  void write(const Share& share);
  void finish();

 private:
  void settle(std::uint32_t bits, int count);
  void put(std::uint32_t bits, int count);

  BitWriter& bits_;
  CodeInterval interval_;
  int open_ = 0;
  int zeros_ = 0;
};

class IsoSegmentReader {
 public:
  explicit IsoSegmentReader(BitReader& bits);

  /// Where in `total` counts the next symbol lies. Call take() with that symbol's share.
  [[nodiscard]] std::uint32_t target(std::uint32_t total) const;
  void take(const Share& share);
  /// Moves the reader to the segment's end. Throws DataError unless it ends as an encoder ends it.
  void finish();

 private:
  /// The stream's bits without the stuffing.
  struct CodeBits {
    BitReader bits;
    int zeros = 0;
    bool stuffing_missed = false;

    std::uint32_t read(int count);
  };

  BitReader& bits_;
  CodeBits ahead_;
  CodeInterval interval_;
  std::uint32_t value_;
  std::size_t length_ = 2;  ///< in code bits
};

}  // namespace snhc
