#pragma once

#include <vector>

#include "face/tissue.h"

namespace snhc {

/// Whether muscles do a FAP's work. The others, such as those of eyes, tongue and ears, are the
/// rig's.
constexpr bool is_muscular(int number) {
  const FapSpec& spec = fap_spec(number);
  if (number == fap("puff_l_cheek") || number == fap("puff_r_cheek") ||
      number == fap("bend_nose")) {
    return false;
  }
  return spec.group == 2 || spec.group == 4 || spec.group == 5 || spec.group == 8 ||
         spec.group == 9;
}

/// Finds the contractions that bring the feature points nearest to where FAPs ask for them.
class MuscleMapping {
 public:
  /// Tries each muscle on the tissue.
  explicit MuscleMapping(Tissue tissue);

  /// All are 0 for the neutral face. Any amount is safe, and one that is not a number counts as 0.
  [[nodiscard]] Contractions contractions_for(const FapAmounts& faps) const;

 private:
  Eigen::MatrixXf responses_;  ///< a column of weighted measures for each actuator
  Eigen::MatrixXf products_;   ///< of each pair of columns
};

}  // namespace snhc
