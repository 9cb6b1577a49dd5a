#include "mesh2d/occluder.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>
#include <vector>

#include "mesh2d/lanes.h"

namespace snhc {
namespace {

using Byte = std::uint8_t;

constexpr Byte kSet = 255;
constexpr Byte kNeutral = 128;
// Differences, in 8-bit levels.
constexpr Byte kLumaTolerance = 14;
constexpr Byte kChromaTolerance = 8;
constexpr Byte kGlaring = 40;   ///< more than a shadow's edge or a slip of the mesh explains
constexpr Byte kSharpRim = 24;  ///< the rise, over a few samples, at an occluder's edge
constexpr Byte kSameThing = 5;  ///< between neighbouring samples of an occluder
// Sizes, in samples.
constexpr int kLeastGuidedArea = 12;
constexpr int kLeastUnguidedArea = 80;
constexpr int kGuideReach = 6;  ///< an occluder goes this far beyond the hidden triangles
constexpr int kLargestBite = 14;

SNHC_INLINE Byte excess(Byte a, Byte b) { return static_cast<Byte>(std::max(a, b) - b); }
SNHC_INLINE Byte distance(Byte a, Byte b) { return excess(a, b) | excess(b, a); }
SNHC_INLINE Byte sum(Byte a, Byte b) { return a + std::min(b, static_cast<Byte>(~a)); }
SNHC_INLINE Byte mask_of(bool set) { return set ? kSet : 0; }

/// The values near each sample. Blur, or a slip of the mesh, gives nothing outside them.
struct Range {
  explicit Range(const BytePlane& plane) : low(eroded(plane, 1)), high(dilated(plane, 1)) {}

  /// How far each sample lies outside.
  [[nodiscard]] BytePlane miss(const BytePlane& seen) const {
    return combined([](Byte at, Byte from, Byte to) { return excess(from, at) | excess(at, to); },
                    seen, low, high);
  }
  /// The same for chroma that white light may have washed out, or shade dimmed.
  [[nodiscard]] BytePlane hue_miss(const BytePlane& seen) const {
    return combined(
        [](Byte at, Byte from, Byte to) {
          return excess(std::min(from, kNeutral), at) | excess(at, std::max(to, kNeutral));
        },
        seen, low, high);
  }
  [[nodiscard]] BytePlane width() const {
    return combined([](Byte from, Byte to) { return to - from; }, low, high);
  }

  BytePlane low;
  BytePlane high;
};

BytePlane added(const BytePlane& a, const BytePlane& b) {
  return combined([](Byte one, Byte other) { return sum(one, other); }, a, b);
}

BytePlane both(const BytePlane& a, const BytePlane& b) {
  return combined([](Byte one, Byte other) { return one & other; }, a, b);
}

/// Drops specks and fills pinholes, and leaves straight edges where they are. Only the object
/// votes.
BytePlane majority(const BytePlane& mask, const BytePlane& object) {
  const BytePlane votes =
      combined([](Byte set, Byte in) { return (set & in) | (127 & ~in); }, mask, object);
  return combined([](Byte share, Byte in) { return mask_of(share >= 128) & in; },
                  blurred(blurred(votes)), object);
}

struct Evidence {
  BytePlane differs;  ///< a mask
  BytePlane core;     ///< the same without its rim
  BytePlane miss;     ///< by how much
  BytePlane hue;      ///< the part of that which light cannot explain
};

Evidence weigh(const ColourPlanes& seen, const ColourPlanes& expected, const OccluderHints& hints) {
  const Range luma(expected.y);
  const Range cb(expected.cb);
  const Range cr(expected.cr);
  const BytePlane chroma_miss = added(cb.miss(seen.cb), cr.miss(seen.cr));
  const BytePlane luma_miss = luma.miss(seen.y);
  // What was in front a frame ago needs less proof, so that the mask does not flicker.
  const BytePlane off_colour = combined(
      [](Byte luma_off, Byte chroma_off, Byte earlier) {
        return mask_of(sum(luma_off, earlier & (kLumaTolerance / 3)) > kLumaTolerance) |
               mask_of(sum(chroma_off, earlier & (kChromaTolerance / 3)) > kChromaTolerance);
      },
      luma_miss, chroma_miss, hints.earlier);
  // Blur takes print away too, so this counts only where the tracker has lost sight.
  const BytePlane print_gone = combined(
      [](Byte print, Byte detail, Byte hidden) {
        return mask_of(print / 4 > std::max<Byte>(detail, kLumaTolerance / 4)) & hidden;
      },
      luma.width(), Range(seen.y).width(), hints.hidden);
  const BytePlane differs = majority(added(off_colour, print_gone), hints.object);
  return {differs, eroded(differs, 1), added(luma_miss, chroma_miss),
          added(cb.hue_miss(seen.cb), cr.hue_miss(seen.cr))};
}

/// Calls `visit(from, to)` for the four neighbours of each offset in `found`, and adds those for
/// which it returns true.
void flood(const BytePlane& plane, std::vector<int>& found, auto visit) {
  const int width = plane.width();
  const int count = width * plane.height();
  for (std::size_t next = 0; next < found.size(); ++next) {
    const int at = found[next];
    const int x = at % width;
    if (x > 0 && visit(at, at - 1)) found.push_back(at - 1);
    if (x + 1 < width && visit(at, at + 1)) found.push_back(at + 1);
    if (at >= width && visit(at, at - width)) found.push_back(at - width);
    if (at + width < count && visit(at, at + width)) found.push_back(at + width);
  }
}

/// Whether the object's print still shows in a patch, as it does under glare or shade: the slopes
/// of luma inside it agree with those expected.
bool keeps_print(const std::vector<int>& patch, const BytePlane& seen, const BytePlane& expected,
                 const BytePlane& core) {
  constexpr float kLeastCorrelation = 0.3F;
  constexpr float kNoise = 16;   // of a squared slope
  constexpr int kSteepest = 24;  // so that no single edge decides
  const int width = seen.width();
  float shared = 0;
  float seen_energy = 0;
  float expected_energy = 0;
  for (const int at : patch) {
    if (core.row(0)[at] == 0 || at < width || at >= width * (seen.height() - 1)) continue;
    for (const int step : {1, width}) {
      const auto slope = [&](const BytePlane& plane) {
        const int rise = plane.row(0)[at + step] - plane.row(0)[at - step];
        return static_cast<float>(std::clamp(rise, -kSteepest, kSteepest));
      };
      shared += slope(seen) * slope(expected);
      seen_energy += slope(seen) * slope(seen);
      expected_energy += slope(expected) * slope(expected) + kNoise;
    }
  }
  return shared > kLeastCorrelation * std::sqrt(seen_energy * expected_energy);
}

/// Judges patches that differ. A highlight or a soft shadow has no sharp rim and keeps the hue.
class PatchJudge {
 public:
  PatchJudge(const Evidence& evidence, const OccluderHints& hints)
      : evidence_(evidence),
        hints_(hints),
        peak_(dilated(evidence.miss, 2)),
        trough_(eroded(evidence.miss, 2)),
        inland_(eroded(hints.object, 2)) {}

  [[nodiscard]] bool is_occluder(const std::vector<int>& patch) const {
    const auto area = static_cast<int>(patch.size());
    if (area < kLeastGuidedArea) return false;
    const auto count = [&patch](auto holds) {
      return static_cast<int>(std::ranges::count_if(patch, holds));
    };
    const auto over = [&count](const BytePlane& plane, Byte level) {
      return count([samples = plane.row(0), level](int at) { return samples[at] > level; });
    };
    const auto on_rim = [this](int at) { return evidence_.core.row(0)[at] < inland_.row(0)[at]; };
    const int sharp = count(
        [&](int at) { return on_rim(at) && peak_.row(0)[at] - trough_.row(0)[at] > kSharpRim; });
    const bool has_edge = 3 * sharp >= count(on_rim);
    const bool other_hue = 2 * over(evidence_.hue, kChromaTolerance) > area;
    const bool was_there = 2 * over(hints_.earlier, 0) > area;
    if (4 * over(hints_.hidden, 0) > area) return has_edge || other_hue || was_there;
    // The tracker overlooks what is thin or has only begun to come in, over the object's border.
    const bool comes_in = over(inland_, 0) < area;
    const bool solid =
        over(evidence_.core, 0) >= (was_there ? kLeastGuidedArea : kLeastUnguidedArea);
    const bool glaring = (was_there ? 5 : 3) * over(evidence_.miss, kGlaring) > area;
    return solid && has_edge && (comes_in || was_there) && (other_hue || glaring);
  }

 private:
  const Evidence& evidence_;
  const OccluderHints& hints_;
  BytePlane peak_;
  BytePlane trough_;
  BytePlane inland_;
};

/// Adds the parts of an occluder that happen to look like the object: they lie between its other
/// parts, with no edge to divide them.
void fill_bites(const ColourPlanes& seen, const BytePlane& hidden, BytePlane& mask) {
  const BytePlane between =
      both(eroded(dilated(mask, kLargestBite), kLargestBite), dilated(hidden, kGuideReach));
  const BytePlane rim =
      combined([](Byte in, Byte core) { return in & ~core; }, mask, eroded(mask, 1));
  std::vector<int> found;
  for (int at = 0; at < mask.width() * mask.height(); ++at) {
    if (rim.row(0)[at] != 0) found.push_back(at);
  }
  Byte* covered = mask.row(0);
  flood(mask, found, [&](int from, int to) {
    if (covered[to] != 0 || between.row(0)[to] == 0) return false;
    const auto step = [&](const BytePlane& plane) {
      return distance(plane.row(0)[from], plane.row(0)[to]);
    };
    covered[to] = mask_of(step(seen.y) + step(seen.cb) + step(seen.cr) <= kSameThing);
    return covered[to] != 0;
  });
}

}  // namespace

BytePlane find_occluder(const ColourPlanes& seen, const ColourPlanes& expected,
                        const OccluderHints& hints) {
  const Evidence evidence = weigh(seen, expected, hints);
  const PatchJudge judge(evidence, hints);
  BytePlane mask(seen.y.width(), seen.y.height());
  BytePlane unvisited = evidence.differs;
  Byte* const first = unvisited.row(0);
  Byte* const end = unvisited.row(unvisited.height());
  bool any = false;
  std::vector<int> patch;
  for (Byte* at = first; (at = static_cast<Byte*>(std::memchr(at, kSet, end - at))) != nullptr;) {
    *at = 0;
    patch.assign(1, static_cast<int>(at - first));
    flood(mask, patch, [first](int /*from*/, int to) { return std::exchange(first[to], 0) != 0; });
    if (!judge.is_occluder(patch) || keeps_print(patch, seen.y, expected.y, evidence.core))
      continue;
    for (const int member : patch) mask.row(0)[member] = kSet;
    any = true;
  }
  if (!any) return mask;
  fill_bites(seen, hints.hidden, mask);
  return eroded(dilated(mask, 2), 2);
}

}  // namespace snhc
