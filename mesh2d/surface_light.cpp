#include "mesh2d/surface_light.h"

#include <algorithm>
#include <vector>

#include "mesh2d/lanes.h"
#include "mesh2d/shading.h"

namespace snhc {
namespace {

/// Added to both sides of the ratio, so that noise in black print is not taken for light.
constexpr int kGlow = 3;

/// Sums of trusted light. Their ratio is the gain.
struct Sums {
  float seen = 0;
  float reference = 0;

  Sums operator+(const Sums& other) const {
    return {seen + other.seen, reference + other.reference};
  }
  Sums operator*(float scale) const { return {seen * scale, reference * scale}; }
};

SNHC_VECTORISED void add_row(const std::uint8_t* samples, const std::uint8_t* trusted, int width,
                             int black, std::uint16_t* __restrict columns) {
  for (int x = 0; x < width; ++x) {
    columns[x] += (std::max(samples[x] - black, 0) + kGlow) * (trusted[x] == 255 ? 1 : 0);
  }
}

Plane<Sums> block_sums(const BytePlane& seen, const BytePlane& reference, const BytePlane& trusted,
                       int black) {
  const auto blocks = [](int side) { return (side + kLightBlock - 1) / kLightBlock; };
  Plane<Sums> sums(blocks(seen.width()), blocks(seen.height()));
  Plane<std::uint16_t> columns;
  for (int row = 0; row < sums.height(); ++row) {
    columns.assign(sums.width() * kLightBlock, 2);
    for (int y = row * kLightBlock; y < std::min((row + 1) * kLightBlock, seen.height()); ++y) {
      add_row(seen.row(y), trusted.row(y), seen.width(), black, columns.row(0));
      add_row(reference.row(y), trusted.row(y), seen.width(), black, columns.row(1));
    }
    for (int block = 0; block < sums.width(); ++block) {
      const auto total = [&](int which) {
        int sum = 0;
        for (int x = 0; x < kLightBlock; ++x) sum += columns.at(block * kLightBlock + x, which);
        return static_cast<float>(sum);
      };
      sums.at(block, row) = {total(0), total(1)};
    }
  }
  return sums;
}

/// Weights 1, 2, 1 on the blocks that are `step` apart.
Plane<Sums> spread(const Plane<Sums>& sums, int step) {
  const int width = sums.width();
  Plane<Sums> result(width, sums.height());
  std::vector<Sums> padded(width + 2 * step);
  Sums* line = padded.data() + step;
  for (int y = 0; y < sums.height(); ++y) {
    const Sums* above = sums.row(std::max(y - step, 0));
    const Sums* own = sums.row(y);
    const Sums* below = sums.row(std::min(y + step, sums.height() - 1));
    for (int x = 0; x < width; ++x) line[x] = above[x] + own[x] * 2 + below[x];
    Sums* out = result.row(y);
    for (int x = 0; x < width; ++x) {
      out[x] = (line[x - step] + line[x] * 2 + line[x + step]) * (1.0F / 16);
    }
  }
  return result;
}

}  // namespace

BytePlane measure_light(const BytePlane& seen, const BytePlane& reference, const BytePlane& trusted,
                        int black, int smoothing) {
  Plane<Sums> near = block_sums(seen, reference, trusted, black);
  for (int pass = 0; pass < smoothing; ++pass) near = spread(near, pass < 2 ? 1 : 2);
  // Where little is trusted a wider view decides, and where nothing is the light is unchanged.
  constexpr float kWideShare = 0.03F;
  constexpr Sums kUnchanged{1e-3F, 1e-3F};
  Plane<Sums> wide = spread(near, 2);
  for (const int step : {4, 8}) wide = spread(wide, step);

  BytePlane gain(near.width(), near.height());
  for (int y = 0; y < gain.height(); ++y) {
    for (int x = 0; x < gain.width(); ++x) {
      const Sums sums = near.at(x, y) + wide.at(x, y) * kWideShare + kUnchanged;
      gain.at(x, y) = static_cast<std::uint8_t>(
          std::min(255.0F, kUnitGain * sums.seen / sums.reference + 0.5F));
    }
  }
  for (int scale = 1; scale < kLightBlock; scale *= 2) gain = doubled(gain.view());
  return copy_of(gain.view().crop(0, 0, seen.width(), seen.height()));
}

}  // namespace snhc
