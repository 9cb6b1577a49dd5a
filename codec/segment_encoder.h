#pragma once

#include <functional>
#include <optional>
#include <span>

#include "codec/segment_model.h"
#include "codec/segment_search.h"

namespace snhc {

/// Throws DataError unless a segment can hold the frame's values.
void check_segment_values(const FaceFrame& frame);

/// Makes the encoder's choices for the segments from one key to the next.
class SegmentEncoder {
 public:
  /// Is shown the levels that are tried, to learn from.
  using Observer = std::function<void(const Outlook&, const SegmentLevels&)>;

  /// `paired` says that the channels are FAPs, and not their principal components.
  SegmentEncoder(int quant, int scene_count, bool paired,
                 const SpreadWeights& weights = kSpreadWeights)
      : model_(quant, scene_count, weights), quant_(quant), paired_(paired) {}

  /// With neither, the step follows from `quant`.
  struct Goal {
    std::optional<double> budget;     ///< bytes to come near, or with a coarseness not to pass
    std::optional<float> coarseness;  ///< in place of `quant`
  };

  /// The code of 1 to 16 checked frames, as far as their retouches.
  [[nodiscard]] RangeEncoder encode(std::span<const FaceFrame> frames, Goal goal = {},
                                    const Observer& observer = {});
  /// The last segment's parameters, as a decoder will read them.
  [[nodiscard]] std::vector<FaceFrame> decoded() const { return model_.frames(); }

 private:
  [[nodiscard]] SegmentOpening opening_of(std::span<const FaceFrame> frames) const;
  [[nodiscard]] std::vector<Coefficients> analyse(std::span<const FaceFrame> frames) const;
  [[nodiscard]] std::optional<SquareMatrix> error_weights(const Sensitivity& sensitivity) const;

  SegmentModel model_;
  TurnSearch turns_;
  int quant_;
  bool paired_;
};

}  // namespace snhc
