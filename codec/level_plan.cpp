#include "codec/level_plan.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "codec/error_weights.h"
#include "codec/level_search.h"
#include "codec/level_trellis.h"

namespace snhc {
namespace {

/// What an error of QP times the coarseness is worth, in bits.
constexpr float kBitsOfQuant = 8;

std::vector<std::int32_t> targets_of(const ChannelSet& channels, const FaceFrame& frame) {
  std::vector<std::int32_t> targets(channels.size());
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const int id = channels[i].id;
    targets[i] = has_channel(frame, id) ? channel_value(frame, id) : channels[i].value();
  }
  return targets;
}

/// In steps.
std::vector<float> motions_to(const ChannelSet& channels, std::span<const std::int32_t> targets) {
  std::vector<float> motions(channels.size());
  for (std::size_t i = 0; i < channels.size(); ++i) {
    motions[i] = static_cast<float>(targets[i] * kMotionOfStep - channels[i].position) /
                 (channels[i].step_in_units() * kMotionOfStep);
  }
  return motions;
}

OpenCode code_levels(RangeEncoder coder, const FrameModel& model, std::span<Level> levels) {
  model.channels().code(coder, levels);
  const std::size_t size = model.retouches().size_without(coder, true);
  return {std::move(coder), size};
}

/// Packets are whole bytes, so of a search's choices the best is often one that fills its last
/// byte, or just does without it. `still_harm` is that of not moving at all.
std::optional<LevelPlan> best_of(std::vector<LevelChoice> choices, const RangeEncoder& opening,
                                 const FrameModel& model, float still_harm) {
  std::optional<LevelPlan> best;
  float least_cost = INFINITY;
  for (LevelChoice& choice : choices) {
    if (choice.harm + 8 * std::ceil(choice.bits / 8) >= least_cost) continue;
    OpenCode code = code_levels(opening, model, choice.levels);
    const float cost = choice.harm + 8 * static_cast<float>(code.size);
    if (cost >= least_cost) continue;
    least_cost = cost;
    best = LevelPlan{std::move(choice.levels), std::move(code), still_harm + 8 <= cost};
  }
  return best;
}

std::optional<LevelPlan> plan_by_harm(const RangeEncoder& opening, const FrameModel& model,
                                      const SquareMatrix& weights, std::span<const float> wanted) {
  const std::vector<float> slope = symmetric_product(weights, wanted);
  return best_of(search_levels(model.channels(), weights, wanted), opening, model,
                 std::inner_product(wanted.begin(), wanted.end(), slope.begin(), 0.F));
}

std::optional<LevelPlan> plan_by_error(const RangeEncoder& opening, const FrameModel& model,
                                       std::span<const float> wanted, float coarseness) {
  const ChannelSet& channels = model.channels();
  std::vector<ChannelGoal> goals(channels.size());
  float still_harm = 0;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (!channels[i].coded) continue;
    if (!channels[i].on_trellis) return {};
    const float quant_steps =
        static_cast<float>(channel_qp(channels[i].id)) * coarseness / channels[i].step_in_units();
    goals[i] = {wanted[i], kBitsOfQuant / (quant_steps * quant_steps),
                std::max(quant_steps, 1.01F)};
    still_harm +=
        std::abs(wanted[i]) > goals[i].bound ? INFINITY : goals[i].weight * wanted[i] * wanted[i];
  }
  return best_of(search_trellis(channels, goals), opening, model, still_harm);
}

}  // namespace

LevelPlan plan_levels(const RangeEncoder& opening, const FrameModel& model, const FaceFrame& frame,
                      float coarseness) {
  const ChannelSet& channels = model.channels();
  const std::vector<std::int32_t> targets = targets_of(channels, frame);
  const std::vector<float> wanted = motions_to(channels, targets);
  if (!frame.sensitivity.channels.empty()) {
    const SquareMatrix weights = ErrorWeights(frame.sensitivity, coarseness).per_step(channels);
    if (auto plan = plan_by_harm(opening, model, weights, wanted)) return std::move(*plan);
  }
  if (auto plan = plan_by_error(opening, model, wanted, coarseness)) return std::move(*plan);
  LevelPlan plan{channels.nearest_levels(targets), {}};
  plan.code = code_levels(opening, model, plan.levels);
  plan.stillness_is_better =
      std::ranges::all_of(wanted, [](float motion) { return std::abs(motion) < 0.5F; });
  return plan;
}

}  // namespace snhc
