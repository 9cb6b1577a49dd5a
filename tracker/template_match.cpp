#include "tracker/template_match.h"

#include <Eigen/LU>
#include <cmath>

#include "mesh2d/lanes.h"

namespace snhc {
namespace {

constexpr int kSide = 2 * kTemplateRadius + 1;
constexpr float kArea = kSide * kSide;
constexpr FloatLanes kInside{1, 1, 1, 1, 1, 1, 1, 0};

/// The variance of a camera's noise, in levels of luma. Fainter patterns correlate with nothing.
constexpr float kCameraNoise = 1;
/// Along an edge all places are as good, and the nearest should win.
constexpr float kCostOfDistance = 0.02F;
/// A template's pixels err together, so they count as this many times fewer.
constexpr float kPixelsAlike = 10;
/// No match is surer than this, in pixels: the skin under a template does not move as one.
constexpr float kLeastError = 0.15F;

/// What has this many times the contrast is another thing, whatever its pattern.
constexpr float kOtherContrast = 5;

using Block = std::array<FloatLanes, kSide>;

SNHC_INLINE float sum_of(const FloatLanes& lanes) {
  return ((lanes[0] + lanes[4]) + (lanes[1] + lanes[5])) +
         ((lanes[2] + lanes[6]) + (lanes[3] + lanes[7]));
}

SNHC_INLINE float dot(const Block& one, const Block& other) {
  FloatLanes sum{};
  for (int row = 0; row < kSide; ++row) sum += one[row] * other[row];
  return sum_of(sum);
}

/// The template-sized block at an offset from a patch's centre, less its mean.
template <typename AnyPatch>
SNHC_INLINE Block block_at(const AnyPatch& patch, int dx, int dy) {
  constexpr int kFirst = AnyPatch::kCentre - kTemplateRadius;
  Block block;
  FloatLanes sum{};
  for (int row = 0; row < kSide; ++row) {
    block[row] = load_lanes<FloatLanes>(&patch.rows[kFirst + dy + row][kFirst + dx]);
    sum += block[row];
  }
  const float mean = sum_of(sum * kInside) / kArea;
  for (FloatLanes& row : block) row = (row - mean) * kInside;
  return block;
}

struct Peak {
  int x = 0;
  int y = 0;
  float correlation = 0;
  float clarity = 0;
  float gain = 1;  ///< gives the window the template's contrast
};

SNHC_VECTORISED Peak find_peak(const Template& pattern, const SearchWindow& window) {
  const Block sought = block_at(pattern, 0, 0);
  const float energy = dot(sought, sought) + kArea * kCameraNoise;
  Peak peak;
  float best = -2;
  for (int y = -kSearchRadius; y <= kSearchRadius; ++y) {
    for (int x = -kSearchRadius; x <= kSearchRadius; ++x) {
      const Block seen = block_at(window, x, y);
      const float gain = std::sqrt(energy / (dot(seen, seen) + kArea * kCameraNoise));
      const float correlation = dot(sought, seen) * gain / energy;
      const float score = correlation - kCostOfDistance * static_cast<float>(x * x + y * y);
      if (score <= best) continue;
      best = score;
      peak = {x, y, correlation, 1 - kArea * kCameraNoise / energy, gain};
    }
  }
  return peak;
}

/// Sums of products of the gradient (x, y) and the difference d at a peak.
struct Moments {
  float xx, xy, yy, xd, yd, dd;
};

SNHC_VECTORISED Moments moments_at(const Template& pattern, const SearchWindow& window,
                                   const Peak& peak) {
  const auto mixed = [&](int dx, int dy, float sign) __attribute__((always_inline)) {
    Block block = block_at(pattern, dx, dy);
    const Block seen = block_at(window, peak.x + dx, peak.y + dy);
    for (int row = 0; row < kSide; ++row) block[row] += sign * peak.gain * seen[row];
    return block;
  };
  const auto gradient = [&](int dx, int dy) __attribute__((always_inline)) {
    Block block = mixed(dx, dy, 1);
    const Block before = mixed(-dx, -dy, 1);
    for (int row = 0; row < kSide; ++row) block[row] = (block[row] - before[row]) / 4;
    return block;
  };
  const Block x = gradient(1, 0);
  const Block y = gradient(0, 1);
  const Block d = mixed(0, 0, -1);
  return {dot(x, x), dot(x, y), dot(y, y), dot(x, d), dot(y, d), dot(d, d)};
}

}  // namespace

TemplateMatch match_template(const Template& pattern, const SearchWindow& window) {
  using Mat2 = Eigen::Matrix2f;
  const Peak peak = find_peak(pattern, window);
  const Moments sums = moments_at(pattern, window, peak);
  const Mat2 structure{{sums.xx, sums.xy}, {sums.xy, sums.yy}};
  const Vec2 pull(sums.xd, sums.yd);
  // One Gauss-Newton step on the correlation gives the fraction of a pixel.
  const Vec2 fraction = ((structure + kArea * kCameraNoise / 4 * Mat2::Identity()).inverse() * pull)
                            .cwiseMax(-1)
                            .cwiseMin(1);
  const float unexplained = std::max(0.0F, sums.dd - fraction.dot(pull)) / kArea + kCameraNoise;
  const Mat2 precision = structure / (kPixelsAlike * unexplained);

  TemplateMatch match;
  match.motion = Vec2(static_cast<float>(peak.x), static_cast<float>(peak.y)) + fraction;
  match.precision =
      precision * (Mat2::Identity() + kLeastError * kLeastError * precision).inverse();
  match.correlation = peak.correlation *
                      ease(kOtherContrast, kOtherContrast / 2, std::max(peak.gain, 1 / peak.gain));
  match.clarity = peak.clarity;
  return match;
}

}  // namespace snhc
