#include "codec/fap_estimation.h"

#include "codec/fap_relations.h"

namespace snhc {
namespace {

/// The FAP half way between a lip's middle and its left corner.
struct LipArc {
  int between;
  int middle;
  int corner;
  int corner_sign;  ///< upper lips count down, and corners up
};
constexpr std::array<LipArc, 4> kLipArcs{
    {{8, 4, 12, -1}, {10, 5, 12, 1}, {55, 51, 59, -1}, {57, 52, 59, 1}}};

}  // namespace

void estimate_unsent(FapFrame& frame) {
  const auto copy = [&frame](int to, int from) {
    if (!frame.sent[to] && frame.sent[from]) frame.set(to, frame.values[from]);
  };
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    if (mirror_fap(number) != 0) copy(number, mirror_fap(number));
  }
  for (const auto& [inner, outer] : kLipFapPairs) {
    copy(outer, inner);
    copy(inner, outer);
  }
  for (const LipArc& arc : kLipArcs) {
    for (const int side : {0, 1}) {
      if (frame.sent[arc.between + side] || !frame.sent[arc.middle]) continue;
      const std::int64_t corner =
          frame.sent[arc.corner + side] ? frame.values[arc.corner + side] : 0;
      // On a parabola.
      frame.set(arc.between + side,
                static_cast<std::int32_t>(
                    (3 * std::int64_t{frame.values[arc.middle]} + arc.corner_sign * corner) / 4));
    }
  }
}

}  // namespace snhc
