#include "tracker/smooth_pyramid.h"

#include <algorithm>

#include "codec/vectorise.h"
#include "tracker/luma_pyramid.h"

namespace snhc {
namespace {

void resize(Plane<float>& plane, int width, int height) {
  if (plane.width() != width || plane.height() != height) plane.assign(width, height);
}

/// With the weights 1 2 1 both ways, which makes central differences true gradients.
template <typename Sample>
__attribute__((always_inline)) inline void smooth_any(PlaneSpan<const Sample> from,
                                                      Plane<float>& to) {
  resize(to, from.width, from.height);
  const std::ptrdiff_t width = from.width;
  std::vector<float> padded(width + 2);
  float* __restrict sums = padded.data() + 1;
  for (int y = 0; y < from.height; ++y) {
    const Sample* above = from.row(std::max(y - 1, 0));
    const Sample* own = from.row(y);
    const Sample* below = from.row(std::min(y + 1, from.height - 1));
    for (std::ptrdiff_t x = 0; x < width; ++x)
      sums[x] = static_cast<float>(above[x] + 2 * own[x] + below[x]);
    sums[-1] = sums[0];
    sums[width] = sums[width - 1];
    float* __restrict out = to.row(y);
    for (std::ptrdiff_t x = 0; x < width; ++x)
      out[x] = (sums[x - 1] + 2 * sums[x] + sums[x + 1]) / 16;
  }
}

SNHC_VECTORISED void smooth(PlaneSpan<const std::uint8_t> from, Plane<float>& to) {
  smooth_any(from, to);
}

/// With the weights 1 3 3 1 both ways.
SNHC_VECTORISED void halve(PlaneSpan<const float> from, Plane<float>& to) {
  resize(to, from.width / 2, from.height / 2);
  const std::ptrdiff_t width = from.width;
  std::vector<float> padded(width + 2);
  float* __restrict sums = padded.data() + 1;
  for (int y = 0; y < to.height(); ++y) {
    const float* first = from.row(std::max(2 * y - 1, 0));
    const float* second = from.row(2 * y);
    const float* third = from.row(2 * y + 1);
    const float* fourth = from.row(std::min(2 * y + 2, from.height - 1));
    for (std::ptrdiff_t x = 0; x < width; ++x)
      sums[x] = first[x] + 3 * (second[x] + third[x]) + fourth[x];
    sums[-1] = sums[0];
    sums[width] = sums[width - 1];
    float* __restrict out = to.row(y);
    for (std::ptrdiff_t x = 0; x < width / 2; ++x) {
      out[x] = (sums[2 * x - 1] + 3 * (sums[2 * x] + sums[2 * x + 1]) + sums[2 * x + 2]) / 64;
    }
  }
}

}  // namespace

void SmoothPyramid::build(PlaneSpan<const std::uint8_t> luma, int finest) {
  constexpr int kLeastSide = 4;
  finest_ = finest;
  std::size_t count = 1;
  while (std::min(luma.width, luma.height) >> (finest + count) >= kLeastSide) ++count;
  levels_.resize(count);
  if (finest == 0) {
    smooth(luma, levels_[0]);
  } else {
    const LumaLevel small = shrunk(luma, {0, 0, luma.width, luma.height}, 1 << finest);
    smooth_any(small.luma.view(), levels_[0]);
  }
  for (std::size_t index = 1; index < count; ++index)
    halve(levels_[index - 1].view(), levels_[index]);
}

}  // namespace snhc
