#pragma once

#include <array>
#include <vector>

#include "codec/integer_list.h"
#include "codec/picture.h"
#include "mesh2d/strokes.h"

namespace snhc {

/// The code of one canvas's strokes, with all that it has learned from earlier ones.
class StrokeModel {
 public:
  StrokeModel(int width, int height);

  void encode(const Strokes& strokes, RangeEncoder& encoder);
  /// Throws DataError for a value out of range, or for more than the code can hold.
  Strokes decode(RangeDecoder& decoder);

 private:
  static constexpr int kLevels = 11;  ///< squares of up to kMaxPictureSide
  static constexpr int kHeats = 3;

  struct TreeModel {
    std::array<AdaptiveBit, kLevels> splits;
    /// By how lately the square was used, and whether an earlier quarter is.
    std::array<std::array<AdaptiveBit, 2>, kHeats> used;
    AdaptiveBit any;
    /// For each level, one bit for each of the last updates that used the square.
    std::vector<Plane<std::uint8_t>> history;
  };
  struct LevelModel {
    AdaptiveInteger count;
    std::array<std::array<AdaptiveBit, 3>, 4> nonzero;  ///< by frequency and by neighbours
    std::array<AdaptiveBit, 3> over_one;
    AdaptiveInteger rest;
  };

  template <class Coder>
  Strokes code(Coder& coder, const Strokes& strokes);
  template <class Coder, class Stroke>
  std::vector<Stroke> code_list(Coder& coder, TreeModel& tree, const std::vector<Stroke>& given);
  template <class Coder, class Stroke>
  void code_square(Coder& coder, TreeModel& tree, const Square& square,
                   const std::vector<Stroke>& given, std::vector<Stroke>& coded);
  template <class Coder>
  Move code_stroke(Coder& coder, const Move& move);
  template <class Coder>
  Dab code_stroke(Coder& coder, const Dab& dab);
  template <class Coder>
  static DabLevels code_levels(Coder& coder, LevelModel& model, const DabLevels& levels);

  Box bounds_;
  TreeModel move_tree_;
  std::array<AdaptiveBit, kOriginCount - 1> later_origin_;
  std::array<AdaptiveBit, 2> repeats_flow_;
  std::array<AdaptiveInteger, 3> flow_;  ///< from the canvas, from elsewhere, zoom and turn
  AdaptiveBit turns_;
  std::array<AdaptiveBit, 2> is_soft_;
  Flow last_flow_;
  TreeModel dab_tree_;
  AdaptiveInteger step_change_;
  int last_step_ = 11;
  AdaptiveBit has_luma_{0xF000, 2};
  std::array<AdaptiveBit, 3> has_chroma_{{{0x3000, 2}, {0x2000, 2}, {0x8000, 2}}};
  std::array<LevelModel, 2> levels_;  ///< luma, chroma
};

}  // namespace snhc
