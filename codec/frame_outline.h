#pragma once

#include <array>
#include <bitset>

#include "codec/face_frame.h"
#include "codec/integer_list.h"
#include "codec/range_coder.h"

namespace snhc {

/// A scale s makes all steps about 2^(s/4) times as large.
constexpr int kLeastScale = -40;
constexpr int kMostScale = 40;

/// All that a packet says before its levels.
struct FrameOutline {
  bool moves = false;  ///< levels follow; otherwise every channel keeps its value
  bool face_present = true;
  std::bitset<kFapCount + 1> sent;
  std::bitset<kFapCount + 1> released;
  /// Low-level FAPs that are sent but keep their value, whatever prediction would make of them.
  std::bitset<kFapCount + 1> resting;
  /// Those of `resting` that are at exactly 0.
  std::bitset<kFapCount + 1> zeroed;
  int scale = 0;
  Viseme viseme;          ///< the last one sent
  Expression expression;  ///< likewise

  /// Takes what `frame` says of the face and of the FAPs that it sends.
  void describe(const FaceFrame& frame);
  /// The reverse: a frame that lacks only its values.
  [[nodiscard]] FaceFrame empty_frame() const;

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
  template <class Coder>
  void code_scale(Coder& coder, int scale);

  FrameOutline last_;
  AdaptiveBit usual_{0xE000, 2};
  AdaptiveBit moves_, present_, mask_changes_, rests_change_, viseme_changes_, expression_changes_;
  AdaptiveBit releases_change_{0x1000, 2};
  AdaptiveInteger scale_changes_;
  /// By whether the FAP before flipped.
  std::array<AdaptiveBit, 2> flips_, release_flips_;
  /// By whether the FAP was resting, and whether it was zeroed.
  std::array<AdaptiveBit, 3> zeroed_;
  /// By whether the FAP was resting, and whether the last one in that state flipped.
  std::array<std::array<AdaptiveBit, 2>, 2> rest_flips_;
};

}  // namespace snhc
