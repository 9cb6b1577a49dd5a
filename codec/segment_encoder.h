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
      : model_(quant, scene_count, weights), paired_(paired) {}

  /// The code of 1 to 16 checked frames. With a `budget`, the step is chosen to come near that many
  /// bytes.
  [[nodiscard]] Bytes encode(std::span<const FaceFrame> frames, std::optional<double> budget = {},
                             const Observer& observer = {});

 private:
  [[nodiscard]] SegmentOpening opening_of(std::span<const FaceFrame> frames) const;
  [[nodiscard]] std::vector<Coefficients> analyse(std::span<const FaceFrame> frames) const;
  [[nodiscard]] std::optional<SquareMatrix> error_weights(const Sensitivity& sensitivity) const;

  SegmentModel model_;
  TurnSearch turns_;
  bool paired_;
};

}  // namespace snhc
