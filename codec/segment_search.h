#pragma once

#include <array>
#include <optional>
#include <vector>

#include "codec/segment_model.h"
#include "codec/square_matrix.h"

/// The segment encoder's two searches.
namespace snhc {

/// DCT coefficients in the order of SegmentLevels, of a motion from the last position.
using Coefficients = std::array<float, kSegmentFrames>;

struct ComponentChoice {
  std::optional<SegmentLevels> levels;  ///< none if it is best kept still
  Coefficients error{};                 ///< wanted less coded
};

/// Viterbi's search for the least sum of bits and squared error. `weight` scales the error.
ComponentChoice search_component(const SegmentModel::Prospect& prospect, const Coefficients& wanted,
                                 float weight);

/// Finds the turns that pay for their bits: Jacobi's method on the components' recent covariance,
/// a few rotations in each segment.
class TurnSearch {
 public:
  /// `components` are turned along.
  std::vector<PlaneTurn> search(std::vector<Coefficients>& components, float step);

 private:
  void observe(const std::vector<Coefficients>& components);
  [[nodiscard]] float likeness(std::size_t a, std::size_t b) const;
  [[nodiscard]] std::optional<PlaneTurn> best_turn(const std::vector<Coefficients>& components,
                                                   std::size_t a, std::size_t b) const;
  void apply(const PlaneTurn& turn, std::vector<Coefficients>& components);

  SquareMatrix covariance_{0};
  float memory_ = 0;  ///< how many segments the covariance sums
  float step_ = 1;
};

}  // namespace snhc
