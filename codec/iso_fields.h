#pragma once

#include <array>
#include <cstdint>

#include "codec/face_frame.h"

namespace snhc {

/// A number that a plane holds for the face. FAPs 1 and 2 have several, and each other FAP one.
struct IsoField {
  enum class Kind : std::uint8_t { select, weight, flag, low_level };

  int fap;
  Kind kind;
  int most;  ///< a field of FAP 1 or 2 is 0 to this

  /// The quantiser's step.
  [[nodiscard]] constexpr int step(int quant) const {
    return quant == 0 || kind == Kind::select || kind == Kind::flag ? 1
                                                                    : fap_spec(fap).step * quant;
  }
};

constexpr int kHighLevelFieldCount = 10;
constexpr int kIsoFieldCount = kHighLevelFieldCount + kLowLevelFapCount;

/// In the stream's order.
constexpr auto kIsoFields = [] {
  using enum IsoField::Kind;
  std::array<IsoField, kIsoFieldCount> fields{{{1, select, 14},
                                               {1, select, 14},
                                               {1, weight, 63},
                                               {1, flag, 1},
                                               {2, select, 6},
                                               {2, weight, 63},
                                               {2, select, 6},
                                               {2, weight, 63},
                                               {2, flag, 1},
                                               {2, flag, 1}}};
  for (int n = 0; n < kLowLevelFapCount; ++n) {
    fields[kHighLevelFieldCount + n] = {kFirstLowLevelFap + n, low_level, 0};
  }
  return fields;
}();

using IsoFieldValues = std::array<std::int32_t, kIsoFieldCount>;

IsoFieldValues fields_of(const FapFrame& faps);
/// Sets the values, and leaves `sent` and `released` alone.
void set_fields(FapFrame& faps, const IsoFieldValues& fields);

}  // namespace snhc
