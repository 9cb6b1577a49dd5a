#include "codec/segment_encoder.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "codec/error.h"
#include "codec/frame_model.h"
#include "codec/segment_packets.h"

namespace snhc {
namespace {

/// The harm e'Me of an error of one unit on one channel.
constexpr float kHarmOfUnit = 6e-5F;

/// With `weights`, which are factorised and in coding order, later
/// components make up for the errors of earlier ones.
RangeEncoder code_levels(RangeEncoder coder, SegmentModel& model, int scale,
                         const std::vector<Coefficients>& components,
                         const std::optional<SquareMatrix>& weights,
                         const SegmentEncoder::Observer& observer) {
  std::vector<Coefficients> errors;
  model.code_levels(coder, scale, [&](const SegmentModel::Prospect& prospect) {
    const std::size_t row = errors.size();
    Coefficients wanted = components[prospect.component];
    Coefficients carried{};
    for (std::size_t i = 0; weights && i < row; ++i) {
      for (int k = 0; k < kSegmentFrames; ++k) carried[k] += (*weights)[row][i] * errors[i][k];
    }
    for (int k = 0; k < kSegmentFrames; ++k) wanted[k] += carried[k];
    ComponentChoice choice = search_component(prospect, wanted, weights ? (*weights)[row][row] : 1);
    for (int k = 0; k < kSegmentFrames; ++k) choice.error[k] -= carried[k];
    errors.push_back(choice.error);
    if (observer && choice.levels) observer(prospect.outlook, *choice.levels);
    return choice.levels;
  });
  return coder;
}

/// The scale whose size comes nearest to the budget. Sizes fall as the scale grows.
int scale_for(double budget, int scale, const std::function<double(int)>& size_at) {
  int finest = 0;
  int coarsest = kMostStepScale;
  int best = scale;
  double least_miss = INFINITY;
  for (int stride = 4; finest <= coarsest && least_miss > budget / 64; stride *= 2) {
    const double miss = size_at(scale) - budget;
    if (std::abs(miss) < least_miss) {
      least_miss = std::abs(miss);
      best = scale;
    }
    if (miss > 0) {
      finest = scale + 1;
    } else {
      coarsest = scale - 1;
    }
    scale = std::clamp((finest + coarsest) / 2, scale - stride, scale + stride);
  }
  return best;
}

int scale_at(float coarseness, int quant) {
  const auto change = std::lround(16 * std::log2(coarseness / static_cast<float>(quant)));
  return std::clamp(kUsualStepScale + static_cast<int>(change), 0, kMostStepScale);
}

bool is_usable(float weight) { return std::isfinite(weight) && weight > 0; }

}  // namespace

void check_segment_values(const FaceFrame& frame) {
  for (int id = 0; id < scene_channel(static_cast<int>(frame.scene.size())); ++id) {
    if (!has_channel(frame, id)) continue;
    const std::int64_t value = channel_value(frame, id);
    if (std::abs(value) <= kMostSegmentValue) continue;
    throw DataError((id < scene_channel(0) ? "FAP " + std::to_string(id + kFirstLowLevelFap)
                                           : "a scene value") +
                    " is " + std::to_string(value) + ", and the DCT takes values up to " +
                    std::to_string(kMostSegmentValue));
  }
}

SegmentOpening SegmentEncoder::opening_of(std::span<const FaceFrame> frames) const {
  SegmentOpening opening;
  FrameOutline outline = model_.last_outline();
  for (const FaceFrame& frame : frames) {
    outline.moves = true;
    outline.describe(frame);
    opening.outlines.push_back(outline);
  }
  const auto& [ids, matrix] = frames[0].sensitivity;
  opening.paired = paired_ && ids.empty();
  if (!ids.empty()) opening.unit_ranks.resize(ids.back() + 1);
  for (std::size_t i = 0; i < ids.size(); ++i) {
    const float harm = matrix[i * ids.size() + i];
    if (!is_usable(harm)) continue;
    const float rank = std::clamp<float>(std::log2(kHarmOfUnit / harm), 0, kMostUnitRank);
    opening.unit_ranks[ids[i]] = static_cast<int>(std::lround(rank));
  }
  return opening;
}

/// A channel holds its value through frames that lack it, and past the end of a short segment.
std::vector<Coefficients> SegmentEncoder::analyse(std::span<const FaceFrame> frames) const {
  const auto& channels = model_.channels();
  std::vector<Coefficients> components(channels.size());
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const auto [id, unit, position] = channels[i];
    const auto has = [id = id](const FaceFrame& frame) { return has_channel(frame, id); };
    auto source = std::ranges::find_if(frames, has);
    if (source == frames.end()) continue;
    Coefficients coefficients{};
    for (int t = 0; t < kSegmentFrames; ++t) {
      if (t < std::ssize(frames) && has(frames[t])) source = frames.begin() + t;
      const std::int64_t value = std::int64_t{channel_value(*source, id)} * (1 << kPositionBits);
      const float motion = static_cast<float>(value - position * unit) / static_cast<float>(unit);
      for (int place = 0; place < kSegmentFrames; ++place) {
        coefficients[place] += motion * static_cast<float>(kDct[frequency_at(place)][t]);
      }
    }
    for (std::size_t row = 0; row < components.size(); ++row) {
      const float share = static_cast<float>(model_.basis()[row][i]) / kBasisOne / kBasisOne;
      if (share == 0) continue;
      for (int k = 0; k < kSegmentFrames; ++k) components[row][k] += share * coefficients[k];
    }
  }
  return components;
}

/// The sensitivity in terms of components, in coding order and factorised.
std::optional<SquareMatrix> SegmentEncoder::error_weights(const Sensitivity& sensitivity) const {
  // Errors that cancel in this picture still show on another head, and must not grow unchecked.
  constexpr float kLeastWeight = 0.02F;
  const auto& [ids, matrix] = sensitivity;
  if (ids.empty()) return {};
  const auto& channels = model_.channels();
  const std::size_t size = channels.size();
  std::vector<std::size_t> rows;
  rows.reserve(size);
  for (const auto& channel : channels) {
    rows.push_back(std::ranges::find(ids, channel.id) - ids.begin());
  }
  SquareMatrix by_channel(size);
  SquareMatrix basis(size);
  for (std::size_t a = 0; a < size; ++a) {
    for (std::size_t b = 0; b < size; ++b) {
      basis[a][b] = static_cast<float>(model_.basis()[model_.order()[a]][b]) / kBasisOne;
      if (std::max(rows[a], rows[b]) == ids.size()) continue;
      by_channel[a][b] = matrix[rows[a] * ids.size() + rows[b]] / kHarmOfUnit *
                         static_cast<float>(channels[a].unit) *
                         static_cast<float>(channels[b].unit);
    }
    by_channel[a][a] += rows[a] == ids.size() ? 1 : kLeastWeight;
  }
  SquareMatrix weights(size);
  for (std::size_t a = 0; a < size; ++a) {
    const std::vector<float> harm = symmetric_product(by_channel, {basis[a], size});
    for (std::size_t b = 0; b <= a; ++b) {
      for (std::size_t i = 0; i < size; ++i) weights[a][b] += harm[i] * basis[b][i];
      if (!std::isfinite(weights[a][b])) return {};
    }
  }
  if (!factorise(weights)) return {};
  return weights;
}

RangeEncoder SegmentEncoder::encode(std::span<const FaceFrame> frames, Goal goal,
                                    const Observer& observer) {
  RangeEncoder coder;
  const bool first = model_.channels().empty();
  model_.code_opening(coder, opening_of(frames));
  std::vector<Coefficients> components = analyse(frames);
  // Only a very short segment of wild values can outgrow its packets.
  const double room = std::min(0.7 * static_cast<double>(frames.size() * kMaxPieceSize),
                               goal.budget.value_or(INFINITY));
  const int usual = goal.coarseness ? scale_at(*goal.coarseness, quant_) : kUsualStepScale;
  const auto longest = 16 * static_cast<double>(components.size() * kSegmentFrames);
  const auto scale_within = [&](const RangeEncoder& start, const SegmentModel& model,
                                const std::optional<SquareMatrix>& weights) {
    const auto size_at = [&](int scale) {
      SegmentModel trial = model;
      return static_cast<double>(
          code_levels(start, trial, scale, components, weights, {}).finish().size());
    };
    const bool fills = goal.budget && !goal.coarseness;
    if (!fills && (longest <= room || size_at(usual) <= room)) return usual;
    return scale_for(room, model.scale(), size_at);
  };
  // Turns must pay at the step that will be used, for which a key has no earlier one to go by.
  const int likely = first ? scale_within(coder, model_, {}) : model_.scale();
  model_.code_turns(coder, turns_.search(components, static_cast<float>(model_.step_at(likely))));
  const auto weights = error_weights(frames[frames.size() / 2].sensitivity);
  return code_levels(coder, model_, scale_within(coder, model_, weights), components, weights,
                     observer);
}

}  // namespace snhc
