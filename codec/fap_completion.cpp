#include "codec/fap_completion.h"

#include <algorithm>
#include <limits>

#include "codec/fap_estimation.h"
#include "codec/fap_relations.h"
#include "codec/rounding.h"

namespace snhc {
namespace {

constexpr int kFullWeight = 63;

/// FAP values times kFullWeight.
using Blend = std::array<std::int64_t, kFapCount + 1>;

template <typename Shapes>
void add(const Shapes& shapes, std::size_t select, int weight, Blend& blend) {
  if (select >= shapes.size()) return;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    blend[number] += std::int64_t{weight} * shapes[select][number];
  }
}

/// Brings jaw and lips together, by `weight` of kFullWeight.
void close_mouth(Blend& blend, int weight) {
  blend[fap("open_jaw")] -= blend[fap("open_jaw")] * weight / kFullWeight;
  constexpr int kToOuter = kLipFapPairs[0].outer - kLipFapPairs[0].inner;
  constexpr std::array<std::array<int, 2>, 3> kUpperAndLower{{{4, 5}, {8, 10}, {9, 11}}};
  for (const auto& [upper, lower] : kUpperAndLower) {
    const std::int64_t half_gap = -(blend[upper] + blend[lower]) * weight / kFullWeight / 2;
    for (const int number : {upper, lower, upper + kToOuter, lower + kToOuter})
      blend[number] += half_gap;
  }
}

/// The weight of viseme 1, which is that of p, b and m.
int closure_of(const Viseme& viseme) {
  return (viseme.select1 == 1 ? viseme.blend : 0) +
         (viseme.select2 == 1 ? kFullWeight - viseme.blend : 0);
}

/// What a neutral face must keep: a closed mouth, open eyes, and gaze and head straight ahead.
void keep_neutral(Blend& blend) {
  close_mouth(blend, kFullWeight);
  for (const FapSpec& spec : kFaps) {
    if (spec.group == fap_spec(fap("head_yaw")).group ||
        (spec.number >= fap("close_t_l_eyelid") && spec.number <= fap("pitch_r_eyeball"))) {
      blend[spec.number] = 0;
    }
  }
}

}  // namespace

void FapCompleter::remember(const FapFrame& frame) {
  held_.sent = (held_.sent & ~frame.released) | frame.sent;
  if (frame.sent[1]) held_.viseme = frame.viseme;
  if (frame.sent[2]) held_.expression = frame.expression;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (frame.sent[number]) held_.values[number] = frame.values[number];
    if (!held_.sent[number]) held_.values[number] = 0;
  }
}

void FapCompleter::define(const FapFrame& frame) {
  const auto defines = [&frame](int number, bool bit, int select, int count) {
    return frame.sent[number] && bit && select > 0 && select < count;
  };
  const bool viseme = defines(1, frame.viseme.define, frame.viseme.select1, kVisemeCount);
  const bool expression =
      defines(2, frame.expression.define, frame.expression.select1, kExpressionCount);
  if (!viseme && !expression) return;
  FapFrame shape;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (!frame.sent[number]) continue;
    shape.set(number, frame.values[number]);
    held_.sent.reset(number);  // or it would override the definition for good
  }
  estimate_unsent(shape);
  if (viseme) visemes_[frame.viseme.select1] = shape.values;
  if (expression) expressions_[frame.expression.select1] = shape.values;
}

FapFrame FapCompleter::complete(const FapFrame& frame) {
  remember(frame);
  FapFrame known = held_;
  estimate_unsent(known);
  define(frame);

  Blend overridable{};
  Blend base{};  // the neutral face as init_face changes it
  if (held_.sent[2]) {
    Blend& blend = held_.expression.init_face ? base : overridable;
    add(expressions_, held_.expression.select1, held_.expression.intensity1, blend);
    add(expressions_, held_.expression.select2, held_.expression.intensity2, blend);
    keep_neutral(base);
  }
  if (held_.sent[1]) {
    // Or a smile would keep the lips apart on p, b and m.
    close_mouth(overridable, closure_of(held_.viseme));
    add(visemes_, held_.viseme.select1, held_.viseme.blend, overridable);
    add(visemes_, held_.viseme.select2, kFullWeight - held_.viseme.blend, overridable);
  }

  FapFrame whole;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    const std::int64_t sum =
        base[number] + (known.sent[number] ? std::int64_t{kFullWeight} * known.values[number]
                                           : overridable[number]);
    const std::int64_t value = rounded_quotient(sum, kFullWeight);
    using Limits = std::numeric_limits<std::int32_t>;
    whole.set(number, static_cast<std::int32_t>(
                          std::clamp<std::int64_t>(value, Limits::min(), Limits::max())));
  }
  return whole;
}

}  // namespace snhc
