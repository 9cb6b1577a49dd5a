#include "codec/segment_model.h"

#include <algorithm>
#include <numeric>
#include <string>

#include "codec/channel_set.h"
#include "codec/error.h"

namespace snhc {
namespace {

constexpr std::int64_t kMostPosition = std::int64_t{kMostSegmentValue} << kPositionBits;
/// Keeps all sums of products within 64 bits.
constexpr std::int64_t kMostCoefficient = std::int64_t{1} << 36;

constexpr std::int64_t limit(std::int64_t value, std::int64_t most) {
  return std::clamp(value, -most, most);
}

int checked(std::int64_t value, std::int64_t most, const std::string& what) {
  if (value < 0 || value > most) {
    throw DataError("a face packet is damaged: it holds " + what + " out of range");
  }
  return static_cast<int>(value);
}

/// These chances end each count's interval on a whole second byte.
template <class Coder>
int code_frame_count(Coder& coder, int count) {
  if (coder.code(count == kSegmentFrames, 0xF000)) return kSegmentFrames;
  return 1 + checked(static_cast<int>(code_bits(coder, count - 1, 4)), 14, "a segment's length");
}

/// A place in the coding order, where early ones are likelier.
template <class Coder>
int code_place(Coder& coder, std::ptrdiff_t place, std::size_t count) {
  constexpr int kSpread = 38;
  const std::int32_t coded =
      code_index(coder, index_odds()[kSpread][0], static_cast<std::int32_t>(place));
  return checked(coded, static_cast<std::int64_t>(count) - 1, "a component");
}

}  // namespace

int segment_frame_count(ByteSpan code) {
  RangeDecoder decoder(code);
  return code_frame_count(decoder, 0);
}

std::int64_t SegmentModel::step_at(int scale) const {
  return std::max<std::int64_t>(std::int64_t{quant_} * (16 + scale % 16) << (scale / 16) >> 4, 16);
}

template <class Coder>
void SegmentModel::code_opening(Coder& coder, const SegmentOpening& opening) {
  outlines_ = opening.outlines;
  outlines_.resize(code_frame_count(coder, static_cast<int>(outlines_.size())));
  std::bitset<kFapCount + 1> sent;
  for (FrameOutline& outline : outlines_) {
    outline_model_.code(coder, outline);
    outline = outline_model_.last();
    sent |= outline.sent;
  }
  std::vector<bool> entered(scene_channel(scene_count_));
  for (const Channel& channel : channels_) entered[channel.id] = true;
  std::vector<int> ids;
  for (int id = 0; id < scene_channel(scene_count_); ++id) {
    if (!entered[id] && (id >= scene_channel(0) || sent[fap_of_channel(id)])) ids.push_back(id);
  }
  if (!ids.empty()) code_entries(coder, ids, opening);
  sort_components();
}

template <class Coder>
void SegmentModel::code_entries(Coder& coder, const std::vector<int>& ids,
                                const SegmentOpening& opening) {
  const std::size_t first = channels_.size();
  for (const int id : ids) {
    const auto rank = id < std::ssize(opening.unit_ranks) ? opening.unit_ranks[id] : std::nullopt;
    std::int32_t unit = id < scene_channel(0) ? fap_spec(fap_of_channel(id)).step : 1;
    if (ranked_.code(coder, rank.has_value())) {
      unit_rank_ = checked(unit_rank_ + rank_changes_.code(coder, rank.value_or(0) - unit_rank_),
                           kMostUnitRank, "a unit");
      unit = ((2 + unit_rank_ % 2) << (unit_rank_ / 2)) / 2;
    }
    channels_.push_back({id, unit});
    components_.emplace_back();
    basis_.grow();
  }
  if (!coder.code(opening.paired, kEvenChance)) return;
  for (const PlaneTurn& pair : pairing_turns(ids))
    turn({first + pair.to, first + pair.from, pair.angle});
}

template <class Coder>
void SegmentModel::code_turns(Coder& coder, const std::vector<PlaneTurn>& turns) {
  for (std::size_t i = 0; i < kMostTurns && more_turns_.code(coder, i < turns.size()); ++i) {
    PlaneTurn next = i < turns.size() ? turns[i] : PlaneTurn{};
    for (std::size_t* component : {&next.to, &next.from}) {
      const std::ptrdiff_t place = std::ranges::find(order_, *component) - order_.begin();
      *component = order_[code_place(coder, place, order_.size())];
    }
    if (next.to == next.from) throw DataError("a face packet is damaged: it holds a void turn");
    const int size = std::abs(next.angle);
    int shift = 4;
    for (AdaptiveBit& finer : finer_angle_) {
      if (!finer.code(coder, size % (1 << shift) != 0)) break;
      shift -= 2;
    }
    const int coded = (1 + static_cast<int>(code_bits(coder, (size >> shift) - 1, 7 - shift)))
                      << shift;
    next.angle = coder.code(next.angle < 0, kEvenChance) ? -coded : coded;
    turn(next);
  }
  sort_components();
}

void SegmentModel::turn(const PlaneTurn& turn) {
  basis_.turn(turn);
  Component& to = components_[turn.to];
  Component& from = components_[turn.from];
  const std::int64_t slope = descale(turn.cosine() * to.slope + turn.sine() * from.slope);
  from.slope = limit(descale(turn.cosine() * from.slope - turn.sine() * to.slope), kMostPosition);
  to.slope = limit(slope, kMostPosition);
  if (from.history.usual[0] > to.history.usual[0]) std::swap(from.history, to.history);
  to.moved |= from.moved;
  from.history.scale(3, 4);
  from.minor = true;
}

void SegmentModel::sort_components() {
  std::vector<std::int32_t> sizes;
  for (const Component& component : components_) {
    const Spectrum& usual = component.history.usual;
    sizes.push_back(std::accumulate(usual.begin(), usual.end(), component.minor ? 0 : 1));
  }
  order_.resize(components_.size());
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::stable_sort(order_, std::greater{}, [&](std::size_t i) { return sizes[i]; });
}

template <class Coder>
void SegmentModel::code_scale(Coder& coder, int scale) {
  const std::int64_t before = step_at(scale_);
  scale_ = checked(scale_ + scale_changes_.code(coder, scale - scale_), kMostStepScale, "a step");
  if (before == step_at(scale_)) return;
  for (Component& component : components_) component.history.scale(before, step_at(scale_));
}

template <class Coder>
void SegmentModel::code_levels(Coder& coder, int scale, const Chooser& choose) {
  code_scale(coder, scale);
  const std::int64_t step = step_at(scale_);
  paths_.assign(channels_.size(), {});
  SegmentActivity activity;
  bool neighbour_moved = true;
  for (const std::size_t index : order_) {
    Component& component = components_[index];
    const auto slope = std::min<std::int64_t>(256 * std::abs(component.slope) / step, 1 << 20);
    const Outlook outlook =
        make_outlook(*weights_, component.history, activity, static_cast<std::int32_t>(slope));
    const int kind = component.history.count == 0 ? 4 + int{component.minor} : component.moved;
    const bool lively = component.history.last[0] >= 512;
    AdaptiveBit& moves = moves_[4 * kind + 2 * int{lively} + int{neighbour_moved}];
    const Prospect prospect{index, outlook, step, 2 * component.slope, moves.chance()};
    const std::optional<SegmentLevels> chosen = choose(prospect);
    neighbour_moved = moves.code(coder, chosen.has_value());
    component.moved = (2 * component.moved + int{neighbour_moved}) % 4;
    if (!neighbour_moved) {
      component.slope = 0;
      continue;
    }
    const SegmentLevels levels = code_component(coder, prospect, chosen.value_or(SegmentLevels{}));
    move(prospect, levels);
    activity.add(levels, component.history);
    component.history.add(levels);
    component.minor = false;
  }
  for (std::size_t i = 0; i < channels_.size(); ++i) {
    for (std::int64_t& position : paths_[i]) {
      position = limit(channels_[i].position + descale(position), kMostPosition);
    }
    channels_[i].position = paths_[i][outlines_.size() - 1];
  }
}

template <class Coder>
SegmentLevels SegmentModel::code_component(Coder& coder, const Prospect& prospect,
                                           SegmentLevels levels) {
  const IndexOddsTable& odds = index_odds();
  LevelTrail trail;
  for (int place = 0; place < kSegmentFrames; ++place) {
    const std::int32_t index =
        code_index(coder, odds[prospect.outlook.spread(place, trail)][trail.grid()],
                   (std::abs(levels[place]) + 1) / 2);
    // A sign is told against the slope's at first, and then against that of two places before.
    const bool early = place < 2 || place == kMeanPlace;
    const std::int64_t guide = early ? prospect.mean_guess : levels[place - 2];
    bool negative = levels[place] < 0;
    if (index != 0 && guide == 0) {
      negative = coder.code(negative, kEvenChance);
    } else if (index != 0) {
      int context = early ? std::min(place, 2) : 3 + place % 2;
      if (!early && place > 2 && levels[place - 1] != 0 && levels[place - 3] != 0) {
        context = 5 + int{(levels[place - 1] < 0) != (levels[place - 3] < 0)};
      }
      negative = sign_flips_[context].code(coder, negative != (guide < 0)) != (guide < 0);
    }
    levels[place] = negative ? -trail.level_at(index) : trail.level_at(index);
    trail.add(index);
  }
  return levels;
}

void SegmentModel::move(const Prospect& prospect, const SegmentLevels& levels) {
  Path path{};
  std::int64_t edge = 0;
  for (int place = 0; place < kSegmentFrames; ++place) {
    std::int64_t coefficient = levels[place] * prospect.step;
    if (place == kMeanPlace) coefficient += prospect.mean_guess - 4 * descale(edge);
    if (coefficient == 0) continue;
    coefficient = limit(coefficient, kMostCoefficient);
    edge += coefficient * edge_at(place);
    for (int t = 0; t < kSegmentFrames; ++t) path[t] += coefficient * kDct[frequency_at(place)][t];
  }
  for (std::int64_t& offset : path) offset = limit(descale(offset), kMostCoefficient / 4);
  const std::size_t last = outlines_.size() - 1;
  components_[prospect.component].slope =
      limit(path[last] - (last > 0 ? path[last - 1] : path[last]), kMostPosition);
  const auto row = basis_[prospect.component];
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (row[i] == 0) continue;
    for (int t = 0; t < kSegmentFrames; ++t) paths_[i][t] += path[t] * row[i];
  }
}

void SegmentModel::decode(RangeDecoder& decoder) {
  code_opening(decoder, {});
  code_turns(decoder, {});
  code_levels(decoder, 0, [](const Prospect&) { return std::nullopt; });
}

std::vector<FaceFrame> SegmentModel::frames() const {
  std::vector<FaceFrame> frames(outlines_.size());
  for (std::size_t t = 0; t < frames.size(); ++t) {
    FaceFrame& frame = frames[t];
    const FrameOutline& outline = outlines_[t];
    frame = outline.empty_frame();
    frame.scene.resize(scene_count_);
    for (std::size_t i = 0; i < channels_.size(); ++i) {
      const auto [id, unit, position] = channels_[i];
      const auto value = static_cast<std::int32_t>(limit(
          (paths_[i][t] * unit + (1 << (kPositionBits - 1))) >> kPositionBits, kMostSegmentValue));
      if (id >= scene_channel(0)) {
        frame.scene[id - scene_channel(0)] = value;
      } else if (outline.sent[fap_of_channel(id)]) {
        frame.faps.values[fap_of_channel(id)] = value;
      }
    }
  }
  return frames;
}

template void SegmentModel::code_opening(RangeEncoder&, const SegmentOpening&);
template void SegmentModel::code_turns(RangeEncoder&, const std::vector<PlaneTurn>&);
template void SegmentModel::code_levels(RangeEncoder&, int, const Chooser&);

}  // namespace snhc
