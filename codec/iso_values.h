#pragma once

#include <cstdint>
#include <vector>

#include "codec/iso_arithmetic.h"
#include "codec/iso_headers.h"

namespace snhc {

/// Codes the values of the face or the body, from an intra plane up to the next.
///
/// A plane holds one *number* for each channel: a level in an intra plane, and else the change of
/// that level. Reading changes nothing until accept(), so an unfinished plane can be tried again.
class IsoValues {
 public:
  struct Channel {
    int field;  ///< its place in kIsoFields, or among the body's parameters
    IsoLimits limits;
    SymbolCounts changes;
    std::int64_t level = 0;
  };
  using Numbers = std::vector<int>;

  static IsoValues of_face(const IsoSetup& setup);
  static IsoValues of_body(const IsoSetup& setup);

  [[nodiscard]] const std::vector<Channel>& channels() const { return channels_; }

  /// Throws DataError.
  [[nodiscard]] Numbers read(BitReader& bits, bool intra) const;
  /// The numbers must be within their channels' limits.
  void write(BitWriter& bits, const Numbers& numbers, bool intra) const;
  /// Moves the levels and the models on.
  void accept(const Numbers& numbers, bool intra);

 private:
  /// A segment of the arithmetic code, and then flags, which are plain bits and never predicted.
  struct Part {
    int coded = 0;
    int flags = 0;
  };

  void add(int field, const IsoLimits& limits);

  std::vector<Channel> channels_;
  std::vector<Part> parts_;
};

}  // namespace snhc
