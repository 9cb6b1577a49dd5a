#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "codec/iso_bits.h"

/// The arithmetic coder of MPEG-4 face animation. See docs/iso-format.md.
namespace snhc {

/// A symbol's share of its model's total.
struct Share {
  std::uint32_t before;  ///< the counts of all lower symbols
  std::uint32_t count;
  std::uint32_t total;
};

/// Adaptive counts of the symbols 0 to size - 1, each 1 at first. A call takes log(size) steps.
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
  void halve();

  std::vector<std::uint16_t> seen_;  ///< each count less 1
  std::vector<std::uint16_t> sums_;  ///< a Fenwick tree over `seen_`; its size is a power of two
  std::uint32_t total_;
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

class SegmentReader {
 public:
  explicit SegmentReader(BitReader& bits);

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
