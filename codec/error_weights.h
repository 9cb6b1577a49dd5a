#pragma once

#include <array>
#include <span>

#include "codec/channel_set.h"
#include "codec/face_frame.h"
#include "codec/frame_model.h"
#include "codec/square_matrix.h"

namespace snhc {

/// Throws DataError unless the sizes agree and the channels ascend within their range.
void check_sensitivity(const Sensitivity& sensitivity);

/// A Sensitivity at a coarseness, which is a quant that need not be whole: what errors are worth in
/// bits.
class ErrorWeights {
 public:
  /// `sensitivity` must be checked, and outlive this.
  ErrorWeights(const Sensitivity& sensitivity, float coarseness);

  /// Sets the steps of the channels `ids`, given in coding order, so that errors of a step do about
  /// the same harm on each. Those that the sensitivity leaves out keep theirs.
  void choose_steps(std::span<const int> ids, ChannelStarts& starts) const;

  /// W, such that errors e, counted in steps, are worth e'We bits.
  [[nodiscard]] SquareMatrix per_step(const ChannelSet& channels) const;

 private:
  /// Bits for a unit of error on each of two channels.
  [[nodiscard]] float between(int a, int b) const;
  /// The same, as a lower triangle, for units that take other channels along by the usual links.
  [[nodiscard]] SquareMatrix per_linked_unit(std::span<const int> ids) const;
  [[nodiscard]] bool covers(int channel) const { return rows_[channel] >= 0; }

  const Sensitivity& sensitivity_;
  float bits_per_harm_;
  std::array<int, kChannelCount> rows_;
};

}  // namespace snhc
