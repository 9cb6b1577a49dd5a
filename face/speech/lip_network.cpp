#include "face/speech/lip_network.h"

#include <algorithm>
#include <cmath>

#include "face/speech/lip_network_table.h"

namespace snhc {
namespace {

/// `weights` has a row for each input, and each column has its own step.
template <std::size_t kInputs, std::size_t kOutputs>
std::array<float, kOutputs> lip_layer(const std::array<float, kInputs>& inputs,
                                      const std::array<std::int8_t, kInputs * kOutputs>& weights,
                                      const std::array<float, kOutputs>& steps,
                                      const std::array<float, kOutputs>& biases) {
  std::array<float, kOutputs> sums{};
  for (std::size_t row = 0; row < kInputs; ++row) {
    for (std::size_t i = 0; i < kOutputs; ++i) {
      sums[i] += inputs[row] * static_cast<float>(weights[row * kOutputs + i]);
    }
  }
  for (std::size_t i = 0; i < kOutputs; ++i) sums[i] = sums[i] * steps[i] + biases[i];
  return sums;
}

template <std::size_t kCount>
std::array<float, kCount> rectified(std::array<float, kCount> values) {
  for (float& value : values) value = std::max(value, 0.0F);
  return values;
}

}  // namespace

VisemeWeights likely_visemes(const SpeechFeatures& features) {
  const auto first = rectified(lip_layer(features, kLipWeights1, kLipSteps1, kLipBiases1));
  const auto second = rectified(lip_layer(first, kLipWeights2, kLipSteps2, kLipBiases2));
  const std::array<float, kVisemeCount> scores =
      lip_layer(second, kLipWeights3, kLipSteps3, kLipBiases3);
  const float best = std::ranges::max(scores);
  VisemeWeights shares{};
  double sum = 0;
  for (int i = 0; i < kVisemeCount; ++i) sum += shares[i] = std::exp(scores[i] - best);
  for (double& share : shares) share /= sum;
  return shares;
}

}  // namespace snhc
