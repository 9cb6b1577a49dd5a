#include "codec/error_weights.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>

#include "codec/bit_price.h"
#include "codec/error.h"
#include "codec/usual_links.h"

namespace snhc {
namespace {

/// What an error of one step is worth, in bits, on the trellis and off it.
constexpr float kBitsOfStep = 4.5F;
constexpr float kBitsOfPlainStep = 8;

}  // namespace

void check_sensitivity(const Sensitivity& sensitivity) {
  const auto& channels = sensitivity.channels;
  if (sensitivity.matrix.size() != channels.size() * channels.size() ||
      std::ranges::adjacent_find(channels, std::greater_equal{}) != channels.end() ||
      (!channels.empty() && channels.back() >= kChannelCount)) {
    throw DataError("a face frame's sensitivity does not match its channels");
  }
}

ErrorWeights::ErrorWeights(const Sensitivity& sensitivity, float coarseness)
    : sensitivity_(sensitivity), bits_per_harm_(1 / harm_of_bit(coarseness)) {
  rows_.fill(-1);
  int row = 0;
  for (const int channel : sensitivity.channels) rows_[channel] = row++;
}

float ErrorWeights::between(int a, int b) const {
  return bits_per_harm_ * sensitivity_.matrix[rows_[a] * sensitivity_.channels.size() + rows_[b]];
}

SquareMatrix ErrorWeights::per_linked_unit(std::span<const int> ids) const {
  SquareMatrix weights(ids.size());
  SquareMatrix basis(ids.size());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    for (std::size_t j = 0; j < ids.size(); ++j) {
      weights[i][j] = between(ids[i], ids[j]);
      basis[i][j] = i == j ? 1 : static_cast<float>(usual_link(ids[j], ids[i])) / 65536;
    }
  }
  return change_basis(weights, basis);
}

void ErrorWeights::choose_steps(std::span<const int> ids, ChannelStarts& starts) const {
  std::vector<int> covered;
  std::ranges::copy_if(ids, std::back_inserter(covered),
                       [&](int id) { return covers(id) && between(id, id) > 0; });
  // Later channels make up for part of an error, but never for all, since they have steps too.
  constexpr float kOwnShare = 0.12F;
  SquareMatrix weights = per_linked_unit(covered);
  for (std::size_t i = 0; i < covered.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) weights[i][j] *= 1 - kOwnShare;
  }
  if (!factorise(weights)) return;
  for (std::size_t i = 0; i < covered.size(); ++i) {
    const float rank = std::clamp<float>(std::log2(kBitsOfStep / weights[i][i]), 0, kMostStepRank);
    starts.channels[covered[i]].step_rank = static_cast<int>(std::lround(rank));
  }
}

SquareMatrix ErrorWeights::per_step(const ChannelSet& channels) const {
  SquareMatrix weights(channels.size());
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const ChannelSet::Channel& a = channels[i];
    if (!covers(a.id)) {
      weights[i][i] = a.on_trellis ? kBitsOfStep : kBitsOfPlainStep;
      continue;
    }
    for (std::size_t j = 0; j < channels.size(); ++j) {
      const ChannelSet::Channel& b = channels[j];
      if (!covers(b.id)) continue;
      weights[i][j] = between(a.id, b.id) * a.step_in_units() * b.step_in_units();
    }
    // Errors that cancel in this picture still show on another head, and must not grow unchecked.
    weights[i][i] += 0.04F;
  }
  return weights;
}

}  // namespace snhc
