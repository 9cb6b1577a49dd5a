#include "tracker/crop_sampler.h"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "codec/vectorise.h"

namespace snhc {
namespace {

using Eigen::Array2f;
using Eigen::Array2i;

/// The centre of a crop's pixel (column, row) lies at first + column * across + row * down.
struct SampleGrid {
  Array2f first;
  Array2f across;
  Array2f down;
};

SampleGrid grid_of(const Crop& crop, int pixels, const Array2f& scale) {
  const Array2f across =
      Array2f{std::cos(crop.angle), std::sin(crop.angle)} * crop.side / static_cast<float>(pixels);
  return {.first = crop.to_picture({0.5F, 0.5F}, pixels).array() * scale,
          .across = across * scale,
          .down = Array2f{-across.y(), across.x()} * scale};
}

struct SampleBounds {
  Array2i first;
  Array2i size;
};

/// The samples that interpolation in the crop can touch, in a plane with `size` of them.
SampleBounds bounds_of(const Crop& crop, const Array2f& scale, const Array2i& size) {
  const float reach =
      crop.side / 2 * (std::abs(std::cos(crop.angle)) + std::abs(std::sin(crop.angle)));
  const auto inside = [&](const Array2f& at) -> Array2i {
    return at.max(0.0F).min((size - 1).cast<float>()).cast<int>();
  };
  const Array2i first = inside((crop.centre.array() - reach) * scale - 1);
  const Array2i last = inside((crop.centre.array() + reach) * scale + 1);
  return {first, last - first + 1};
}

/// Fills `out` with the means of blocks of `factor` samples, from the block `first` on. The plane's
/// border repeats. `sums` has room for a row of samples of `out`'s blocks.
SNHC_VECTORISED void reduce(PlaneSpan<const std::uint8_t> plane, const Array2i& first,
                            const Array2i& factor, int* __restrict sums, PlaneSpan<float> out) {
  const int block = factor.x();
  const int left = first.x() * block;
  const int wanted = out.width * block;
  const int present = std::min(wanted, plane.width - left);
  const float weight = 1.0F / static_cast<float>(factor.prod());
  for (int y = 0; y < out.height; ++y) {
    std::fill_n(sums, present, 0);
    for (int line = 0; line < factor.y(); ++line) {
      const std::uint8_t* source =
          plane.row(std::min((first.y() + y) * factor.y() + line, plane.height - 1)) + left;
      for (int x = 0; x < present; ++x) sums[x] += source[x];
    }
    std::fill(sums + present, sums + wanted, sums[present - 1]);
    float* row = out.row(y);
    std::fill_n(row, out.width, 0.0F);
    for (int column = 0; column < block; ++column) {
      for (int x = 0; x < out.width; ++x) {
        row[x] += weight * static_cast<float>(sums[x * block + column]);
      }
    }
  }
}

/// Sample centres are at whole numbers here. `plane` has one spare column and row at its ends.
SNHC_VECTORISED void interpolate(PlaneSpan<const float> plane, const SampleGrid& grid, int side,
                                 float* __restrict out) {
  const float* samples = plane.data;
  const int width = plane.width;
  const auto last_x = static_cast<float>(width - 2);
  const auto last_y = static_cast<float>(plane.height - 2);
  const float step_x = grid.across.x();
  const float step_y = grid.across.y();
  for (int row = 0; row < side; ++row, out += side) {
    const float start_x = grid.first.x() + static_cast<float>(row) * grid.down.x();
    const float start_y = grid.first.y() + static_cast<float>(row) * grid.down.y();
    for (int column = 0; column < side; ++column) {
      const float free_x = start_x + static_cast<float>(column) * step_x;
      const float free_y = start_y + static_cast<float>(column) * step_y;
      const float x = std::min(std::max(free_x, 0.0F), last_x);
      const float y = std::min(std::max(free_y, 0.0F), last_y);
      const int left = static_cast<int>(x);
      const int top = static_cast<int>(y);
      const float right = x - static_cast<float>(left);
      const int at = top * width + left;
      const float upper = samples[at] + right * (samples[at + 1] - samples[at]);
      const float lower =
          samples[at + width] + right * (samples[at + width + 1] - samples[at + width]);
      out[column] = upper + (y - static_cast<float>(top)) * (lower - upper);
    }
  }
}

SNHC_VECTORISED void to_rgb(const std::array<std::vector<float>, 3>& planes,
                            const SampleFormat& format, float black, float* __restrict rgb) {
  const float luma_black = format.full_range ? 0 : 16;
  const float luma_gain = 1.0F / (format.full_range ? 255.0F : 219.0F);
  const float chroma_gain = 1.0F / (format.full_range ? 255.0F : 224.0F);
  const float cr_to_red = 2 * (1 - format.red_weight) * chroma_gain;
  const float cb_to_blue = 2 * (1 - format.blue_weight) * chroma_gain;
  const float green_weight = 1 - format.red_weight - format.blue_weight;
  const float cr_to_green = -cr_to_red * format.red_weight / green_weight;
  const float cb_to_green = -cb_to_blue * format.blue_weight / green_weight;
  const auto level = [black](float value) {
    return black + (1 - black) * std::min(std::max(value, 0.0F), 1.0F);
  };
  for (std::size_t i = 0; i < planes[0].size(); ++i) {
    const float y = (planes[0][i] - luma_black) * luma_gain;
    const float cb = planes[1][i] - 128;
    const float cr = planes[2][i] - 128;
    rgb[3 * i] = level(y + cr_to_red * cr);
    rgb[3 * i + 1] = level(y + cr_to_green * cr + cb_to_green * cb);
    rgb[3 * i + 2] = level(y + cb_to_blue * cb);
  }
}

}  // namespace

Eigen::Vector2f Crop::to_picture(const Eigen::Vector2f& point, int pixels) const {
  const Array2f from_centre = (point.array() / static_cast<float>(pixels) - 0.5F) * side;
  const float cosine = std::cos(angle);
  const float sine = std::sin(angle);
  return centre + Eigen::Vector2f{cosine * from_centre.x() - sine * from_centre.y(),
                                  sine * from_centre.x() + cosine * from_centre.y()};
}

PictureView picture_under(const PictureView& picture, const Crop& crop, float pixel_aspect) {
  const auto [first, size] =
      bounds_of(crop, {1 / pixel_aspect, 1}, {picture.width(), picture.height()});
  const Array2i even = first / 2 * 2;
  const Array2i grown = size + first - even;
  return picture.crop(even.x(), even.y(), grown.x(), grown.y());
}

CropSampler::CropSampler(const SampleFormat& format, const Layout& layout)
    : format_(format), layout_(layout) {
  for (auto& plane : planes_) plane.resize(static_cast<std::size_t>(layout.side) * layout.side);
}

void CropSampler::sample(const PictureView& picture, const Crop& crop, std::span<float> rgb) {
  assert(rgb.size() == 3 * planes_[0].size());
  const Array2f scale{1 / format_.pixel_aspect, 1};
  sample_plane(picture.y, crop, scale, planes_[0]);
  sample_plane(picture.cb, crop, scale / 2, planes_[1]);
  sample_plane(picture.cr, crop, scale / 2, planes_[2]);
  to_rgb(planes_, format_, layout_.black, rgb.data());
  if (layout_.black_outside) blacken_outside(picture, crop, rgb);
}

void CropSampler::sample_plane(PlaneSpan<const std::uint8_t> plane, const Crop& crop,
                               const Array2f& scale, std::span<float> out) {
  // Averaging blocks first leaves a step under 1.5 samples, at which interpolation skips none.
  constexpr float kMaxFactor = 1024;  // keeps a block's sum in an int
  const Array2i size{plane.width, plane.height};
  const Array2f step = scale * crop.side / static_cast<float>(layout_.side);
  const Array2i factor = (step + 0.5F).max(1.0F).min(kMaxFactor).cast<int>();
  const Array2f to_blocks = scale / factor.cast<float>();
  const SampleBounds blocks = bounds_of(crop, to_blocks, (size + factor - 1) / factor);

  const Array2i padded = blocks.size + 1;
  reduced_.resize(padded.prod());
  column_sums_.resize(static_cast<std::size_t>(padded.x()) * factor.x());
  const PlaneSpan<float> reduced{reduced_.data(), padded.x(), padded.y(), padded.x()};
  reduce(plane, blocks.first, factor, column_sums_.data(), reduced);

  SampleGrid grid = grid_of(crop, layout_.side, to_blocks);
  grid.first -= blocks.first.cast<float>() + 0.5F;
  interpolate(reduced, grid, layout_.side, out.data());
}

void CropSampler::blacken_outside(const PictureView& picture, const Crop& crop,
                                  std::span<float> rgb) const {
  const SampleGrid grid = grid_of(crop, layout_.side, {1 / format_.pixel_aspect, 1});
  const Array2f size{picture.width(), picture.height()};
  float* pixel = rgb.data();
  for (int row = 0; row < layout_.side; ++row) {
    const Array2f start = grid.first + static_cast<float>(row) * grid.down;
    for (int column = 0; column < layout_.side; ++column, pixel += 3) {
      const Array2f at = start + static_cast<float>(column) * grid.across;
      if ((at < 0 || at > size).any()) std::fill_n(pixel, 3, layout_.black);
    }
  }
}

}  // namespace snhc
