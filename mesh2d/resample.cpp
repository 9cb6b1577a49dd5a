#include "mesh2d/resample.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "codec/vectorise.h"

namespace snhc {
namespace {

/// Catmull-Rom.
float cubic(float distance) {
  const float d = std::abs(distance);
  if (d < 1) return (1.5F * d - 2.5F) * d * d + 1;
  return d < 2 ? ((2.5F - 0.5F * d) * d - 4) * d + 2 : 0;
}

/// The input samples and weights of each output sample on one axis, indexed [output][tap].
struct Filter {
  Filter(float start, float length, int inputs, int outputs, int first_output, int count) {
    const float step = length / static_cast<float>(outputs);
    const float widening = std::max(1.0F, step);
    taps = static_cast<int>(std::ceil(4 * widening));
    for (int output = first_output; output < first_output + count; ++output) {
      const float centre = start + (static_cast<float>(output) + 0.5F) * step - 0.5F;
      const int first = static_cast<int>(std::floor(centre - 2 * widening)) + 1;
      for (int input = first; input < first + taps; ++input) {
        sources.push_back(std::clamp(input, 0, inputs - 1));
        weights.push_back(cubic((static_cast<float>(input) - centre) / widening));
      }
      const float sum = std::accumulate(weights.end() - taps, weights.end(), 0.0F);
      std::for_each(weights.end() - taps, weights.end(), [sum](float& weight) { weight /= sum; });
    }
  }

  int taps = 0;
  std::vector<int> sources;
  std::vector<float> weights;
};

void filter_row(const std::uint8_t* in, const Filter& filter, int width, float* out) {
  std::size_t tap = 0;
  for (int x = 0; x < width; ++x) {
    float sum = 0;
    for (const std::size_t end = tap + filter.taps; tap < end; ++tap) {
      sum += filter.weights[tap] * static_cast<float>(in[filter.sources[tap]]);
    }
    out[x] = sum;
  }
}

SNHC_VECTORISED void filter_columns(const Plane<float>& rows, int first_row, const Filter& filter,
                                    PlaneSpan<std::uint8_t> to) {
  std::vector<float> sums(to.width);
  float* sum = sums.data();
  const int width = to.width;
  std::size_t tap = 0;
  for (int y = 0; y < to.height; ++y) {
    std::fill_n(sum, width, 0.5F);
    for (const std::size_t end = tap + filter.taps; tap < end; ++tap) {
      const float* in = rows.row(filter.sources[tap] - first_row);
      const float weight = filter.weights[tap];
      for (int x = 0; x < width; ++x) sum[x] += weight * in[x];
    }
    std::uint8_t* out = to.row(y);
    for (int x = 0; x < width; ++x) {
      out[x] = static_cast<std::uint8_t>(std::clamp(static_cast<int>(sum[x]), 0, 255));
    }
  }
}

void resample_box(PlaneSpan<const std::uint8_t> from, const Window& window, const Box& box,
                  PlaneSpan<std::uint8_t> to) {
  const Filter across(window.left, window.width, from.width, to.width, box.left, box.width);
  const Filter down(window.top, window.height, from.height, to.height, box.top, box.height);
  to = to.crop(box.left, box.top, box.width, box.height);
  const int first_row = down.sources.front();
  Plane<float> rows(to.width, down.sources.back() - first_row + 1);
  for (int y = 0; y < rows.height(); ++y) {
    filter_row(from.row(first_row + y), across, to.width, rows.row(y));
  }
  filter_columns(rows, first_row, down, to);
}

}  // namespace

void resample_part(const PictureView& from, const Window& window, const Box& box,
                   const PictureSpan& to) {
  const Window chroma{
      window.left / 2, window.top / 2,
      window.width * static_cast<float>(to.cb.width) / static_cast<float>(to.width()),
      window.height * static_cast<float>(to.cb.height) / static_cast<float>(to.height())};
  const Box half{box.left / 2, box.top / 2, chroma_side(box.width), chroma_side(box.height)};
  resample_box(from.y, window, box, to.y);
  resample_box(from.cb, chroma, half, to.cb);
  resample_box(from.cr, chroma, half, to.cr);
}

void resample(PlaneSpan<const std::uint8_t> from, const Window& window,
              PlaneSpan<std::uint8_t> to) {
  resample_box(from, window, {0, 0, to.width, to.height}, to);
}

void resample(const PictureView& from, const Window& window, const PictureSpan& to) {
  resample_part(from, window, {0, 0, to.width(), to.height()}, to);
}

}  // namespace snhc
