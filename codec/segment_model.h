#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "codec/face_frame.h"
#include "codec/frame_outline.h"
#include "codec/integer_list.h"
#include "codec/segment_basis.h"
#include "codec/segment_levels.h"
#include "codec/segment_weights.h"

namespace snhc {

/// Positions and steps count 64ths of a channel's unit.
constexpr int kPositionBits = 6;
/// The largest magnitude of a value in a segment.
constexpr std::int32_t kMostSegmentValue = 1 << 23;
/// A scale counts 16ths of a doubling of the step.
constexpr int kUsualStepScale = 88;
constexpr int kMostStepScale = 319;
/// A unit's rank counts half doublings.
constexpr int kMostUnitRank = 40;
constexpr int kMostTurns = 255;

/// The count of frames in a segment, from the first two bytes of its code.
int segment_frame_count(ByteSpan code);

/// Where a component would be half a frame before the segment, for a level of 1 at `place`.
constexpr std::int64_t edge_at(int place) {
  const auto& wave = kDct[frequency_at(place)];
  return wave[0] + (wave[0] - wave[1]) / 4;
}

/// What a segment says before its turns.
struct SegmentOpening {
  std::vector<FrameOutline> outlines;  ///< one for each frame
  /// Whether the FAPs that enter get their pairing turns.
  bool paired = false;
  /// By channel, for those that enter. A channel that has none counts in its QP.
  std::vector<std::optional<int>> unit_ranks;
};

/// The syntax of a segment's code, and the state that both ends keep from a key on. The templates
/// are for RangeEncoder and RangeDecoder, and throw DataError for a value out of range.
class SegmentModel {
 public:
  struct Channel {
    int id = 0;
    std::int32_t unit = 1;
    std::int64_t position = 0;  ///< in the last frame
  };
  /// A component about to be coded.
  struct Prospect {
    std::size_t component;
    const Outlook& outlook;
    std::int64_t step;
    /// The mean's level counts from this, less 4 times the other levels' edges.
    std::int64_t mean_guess;
    Chance moves;  ///< that it has levels
  };
  /// Gives a component's levels, or none if it keeps still.
  using Chooser = std::function<std::optional<SegmentLevels>(const Prospect&)>;

  /// `weights` must outlive the model.
  SegmentModel(int quant, int scene_count, const SpreadWeights& weights = kSpreadWeights)
      : quant_(quant), scene_count_(scene_count), weights_(&weights) {}

  /// A segment is these three in order.
  template <class Coder>
  void code_opening(Coder& coder, const SegmentOpening& opening);
  template <class Coder>
  void code_turns(Coder& coder, const std::vector<PlaneTurn>& turns);
  template <class Coder>
  void code_levels(Coder& coder, int scale, const Chooser& choose);
  void decode(RangeDecoder& decoder);

  /// Those of the last segment.
  [[nodiscard]] std::vector<FaceFrame> frames() const;
  [[nodiscard]] const FrameOutline& last_outline() const { return outline_model_.last(); }
  [[nodiscard]] const std::vector<Channel>& channels() const { return channels_; }
  [[nodiscard]] const SegmentBasis& basis() const { return basis_; }
  /// The components in coding order, as the opening or the turns left it.
  [[nodiscard]] const std::vector<std::size_t>& order() const { return order_; }
  [[nodiscard]] int scale() const { return scale_; }
  [[nodiscard]] std::int64_t step_at(int scale) const;

 private:
  using Path = std::array<std::int64_t, kSegmentFrames>;
  struct Component {
    SpectrumHistory history;
    std::int64_t slope = 0;  ///< its motion into the last frame
    int moved = 0;           ///< a bit for each of the last two segments
    bool minor = false;      ///< a turn has taken from it since it last moved
  };

  template <class Coder>
  void code_entries(Coder& coder, const std::vector<int>& ids, const SegmentOpening& opening);
  template <class Coder>
  void code_scale(Coder& coder, int scale);
  template <class Coder>
  SegmentLevels code_component(Coder& coder, const Prospect& prospect, SegmentLevels levels);
  void turn(const PlaneTurn& turn);
  void sort_components();
  void move(const Prospect& prospect, const SegmentLevels& levels);

  int quant_;
  int scene_count_;
  const SpreadWeights* weights_;
  int scale_ = kUsualStepScale;
  int unit_rank_ = 0;
  OutlineModel outline_model_;
  std::vector<FrameOutline> outlines_;
  std::vector<Channel> channels_;
  std::vector<Component> components_;
  std::vector<std::size_t> order_;
  std::vector<Path> paths_;  ///< each channel's positions in the last segment
  SegmentBasis basis_;
  AdaptiveBit ranked_, more_turns_;
  std::array<AdaptiveBit, 2> finer_angle_;
  AdaptiveInteger rank_changes_, scale_changes_;
  std::array<AdaptiveBit, 24> moves_;
  std::array<AdaptiveBit, 7> sign_flips_;
};

}  // namespace snhc
