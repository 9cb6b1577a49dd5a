#include "codec/iso_planner.h"

#include <algorithm>
#include <cstdlib>
#include <limits>

namespace snhc {
namespace {

/// The FAPs of each group, from 0. The first has FAPs 1 and 2.
const std::array<FapSet, kFapGroupCount>& groups() {
  static const auto kGroups = [] {
    std::array<FapSet, kFapGroupCount> sets;
    for (const FapSpec& spec : kFaps) sets[spec.group - 1].set(spec.number);
    return sets;
  }();
  return kGroups;
}

std::span<const FapSet> low_level_groups() { return std::span(groups()).subspan(1); }

void check_high_level(const FapFrame& frame) {
  const IsoFieldValues values = fields_of(frame);
  for (int n = 0; n < kHighLevelFieldCount; ++n) {
    const IsoField& field = kIsoFields[n];
    if (frame.sent[field.fap] && values[n] > field.most) {
      throw DataError("FAP " + std::to_string(field.fap) + " is out of range: it has " +
                      std::to_string(values[n]) + " in a field that goes up to " +
                      std::to_string(field.most));
    }
  }
}

/// The nearest level whose value the field can hold.
std::int32_t quantise(std::int32_t value, const IsoField& field, int quant) {
  const std::uint32_t step = field.step(quant);
  const std::uint32_t most = field.kind == IsoField::Kind::low_level
                                 ? std::numeric_limits<std::int32_t>::max()
                                 : field.most;
  const auto magnitude = static_cast<std::uint32_t>(std::abs(std::int64_t{value}));
  auto level = static_cast<std::int64_t>((magnitude + (step - 1) / 2) / step);
  if (level * step > most) --level;
  return static_cast<std::int32_t>(value < 0 ? -level : level);
}

MaskType mask_type(const IsoTarget& target, const FapSet& mask, const FapSet& group) {
  const bool holds_some = (target.given & group & ~mask).any();
  if ((target.released & group).any() && !holds_some) return MaskType::rest_released;
  return (mask & group).any() ? MaskType::rest_held : MaskType::none;
}

int limit_for(std::int64_t magnitude) {
  const auto within = static_cast<int>(std::clamp<std::int64_t>(magnitude, 0, kIsoWidestLimit));
  return (within + kIsoLimitUnit - 1) / kIsoLimitUnit * kIsoLimitUnit;
}

/// Follows the level as the encoder will, which spreads too large a jump over several planes.
IsoLimits tightest_limits(std::span<const IsoTarget> targets, int field) {
  const auto widest = [](std::int64_t number) {
    return std::clamp<std::int64_t>(number, -kIsoWidestLimit, kIsoWidestLimit);
  };
  const std::int64_t first = widest(targets.front().levels[field]);
  std::int64_t level = first;
  std::int64_t rise = 0;
  std::int64_t fall = 0;
  for (const IsoTarget& target : targets.subspan(1)) {
    const std::int64_t change = widest(target.levels[field] - level);
    rise = std::max(rise, change);
    fall = std::max(fall, -change);
    level += change;
  }
  return {limit_for(first), limit_for(-first), limit_for(rise), limit_for(fall)};
}

}  // namespace

IsoTarget IsoTargets::next(const FapFrame& frame, int quant) {
  check_high_level(frame);
  hold(frame);
  IsoTarget target{.given = held_.sent, .released = held_.released, .exact_mask = {}};
  if (held_.viseme.define || held_.expression.define) target.exact_mask = frame.sent;

  FapFrame filled = held_;
  // With every low-level FAP given, there is nothing to estimate.
  if (target.exact_mask || (held_.sent >> kFirstLowLevelFap).count() < kLowLevelFapCount) {
    FapFrame seen = held_;
    seen.sent = target.exact_mask.value_or(held_.sent);
    const FapFrame estimates = completer_.complete(seen);
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      if (!held_.sent[number]) filled.values[number] = estimates.values[number];
    }
  }
  const IsoFieldValues values = fields_of(filled);
  for (int n = 0; n < kIsoFieldCount; ++n) {
    target.levels[n] = quantise(values[n], kIsoFields[n], quant);
  }
  return target;
}

void IsoTargets::hold(const FapFrame& frame) {
  held_.released = (held_.released | (frame.released & held_.sent)) & ~frame.sent;
  held_.sent = (held_.sent | frame.sent) & ~held_.released;
  held_.viseme.define = held_.expression.define = false;
  if (frame.sent[fap("viseme")]) held_.viseme = frame.viseme;
  if (frame.sent[fap("expression")]) held_.expression = frame.expression;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (frame.sent[number]) held_.values[number] = frame.values[number];
  }
}

FapSet whole_group_mask(const IsoTarget& target) {
  if (target.exact_mask) return *target.exact_mask;
  FapSet mask = target.given;
  for (const FapSet& group : low_level_groups()) {
    if ((target.given & group).any() && (target.released & group).none()) mask |= group;
  }
  return mask;
}

bool has_whole_groups(const FapSet& mask) {
  return std::ranges::all_of(low_level_groups(), [&](const FapSet& group) {
    return (mask & group).none() || (mask & group) == group;
  });
}

IsoSetup widest_setup(const IsoTarget& target, const FapSet& mask, int quant) {
  IsoSetup setup{.quant = quant};
  for (const FapSet& group : groups()) setup.types.push_back(mask_type(target, mask, group));
  for (int number = 1; number <= kFapCount; ++number) setup.sent.push_back(mask[number]);
  setup.limits.assign(kFapCount,
                      {kIsoWidestLimit, kIsoWidestLimit, kIsoWidestLimit, kIsoWidestLimit});
  return setup;
}

IsoSetup tightest_setup(std::span<const IsoTarget> targets, int quant) {
  // Without a release, `given` only grows.
  const IsoTarget& last = targets.back();
  const FapSet mask = last.exact_mask.value_or(last.given);
  IsoSetup setup = widest_setup(last, mask, quant);
  for (int group = 0; group < kFapGroupCount; ++group) {
    if ((groups()[group] & ~mask).none()) setup.types[group] = MaskType::all;
  }
  for (int n = kHighLevelFieldCount; n < kIsoFieldCount; ++n) {
    const int number = kIsoFields[n].fap;
    if (mask[number]) setup.limits[number - 1] = tightest_limits(targets, n);
  }
  return setup;
}

}  // namespace snhc
