#pragma once

#include <array>
#include <bitset>

#include "codec/face_frame.h"
#include "codec/range_coder.h"

namespace snhc {

/// All that a packet says before its levels.
struct FrameOutline {
  bool moves = false;  ///< levels follow; otherwise every channel keeps its value
  bool face_present = true;
  std::bitset<kFapCount + 1> sent;
  /// Low-level FAPs that are sent but keep their value, whatever prediction would make of them.
  std::bitset<kFapCount + 1> resting;
  Viseme viseme;          ///< the last one sent
  Expression expression;  ///< likewise

  bool operator==(const FrameOutline&) const = default;
};

/// Whether the fields are within the ranges that MPEG-4 gives them.
bool is_valid(const Viseme& viseme);
bool is_valid(const Expression& expression);

/// Codes each outline against the one before. The usual one, of a face that just moves, costs a
/// twentieth of a bit, and that of a still or absent face fits one byte.
class OutlineModel {
 public:
  [[nodiscard]] const FrameOutline& last() const { return last_; }

  /// For RangeEncoder and RangeDecoder; last() is then what was coded. Throws DataError for a field
  /// out of range.
  template <class Coder>
  void code(Coder& coder, const FrameOutline& outline);

 private:
  template <class Coder>
  void code_changes(Coder& coder, const FrameOutline& outline);
  template <class Coder>
  void code_rests(Coder& coder, const FrameOutline& outline);

  FrameOutline last_;
  AdaptiveBit usual_{0xE000, 2};
  AdaptiveBit moves_, present_, mask_changes_, rests_change_, viseme_changes_, expression_changes_;
  std::array<AdaptiveBit, 2> flips_;  ///< by whether the FAP before flipped
  /// By whether the FAP was resting, and whether the last one in that state flipped.
  std::array<std::array<AdaptiveBit, 2>, 2> rest_flips_;
};

}  // namespace snhc
