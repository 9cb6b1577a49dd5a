#include "mesh2d/texture.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/vectorise.h"
#include "mesh2d/resample.h"

namespace snhc {
namespace {

constexpr Texel kOpaque = 0xFF000000;

SNHC_VECTORISED void halve(PlaneSpan<const Texel> texels, PlaneSpan<Texel> half) {
  constexpr Texel kEvenBytes = 0x00FF00FF;
  constexpr Texel kRounding = 0x00020002;
  const int width = half.width;
  for (int y = 0; y < half.height; ++y) {
    const Texel* upper = texels.row(2 * y);
    const Texel* lower = texels.row(2 * y + 1);
    Texel* out = half.row(y);
    for (int x = 0; x < width; ++x) {
      const auto mean = [&](int shift) {
        const Texel sum =
            ((upper[2 * x] >> shift) & kEvenBytes) + ((upper[2 * x + 1] >> shift) & kEvenBytes) +
            ((lower[2 * x] >> shift) & kEvenBytes) + ((lower[2 * x + 1] >> shift) & kEvenBytes);
        return (((sum + kRounding) >> 2) & kEvenBytes) << shift;
      };
      out[x] = mean(0) | mean(8);
    }
  }
}

SNHC_VECTORISED void add_channel(const Plane<std::uint8_t>& channel, int shift,
                                 PlaneSpan<Texel> texels) {
  for (int y = 0; y < texels.height; ++y) {
    const std::uint8_t* in = channel.row(y);
    Texel* out = texels.row(y);
    for (int x = 0; x < texels.width; ++x) out[x] |= Texel{in[x]} << shift;
  }
}

/// `count` samples of a row from `first` on, with the plane's border repeated.
void copy_clamped(PlaneSpan<const std::uint8_t> plane, int first, int y, int count,
                  std::uint8_t* out) {
  const std::uint8_t* row = plane.row(std::clamp(y, 0, plane.height - 1));
  const int before = std::max(0, -first);
  const int inside = std::min(count, plane.width - first) - before;
  std::fill_n(out, before, row[0]);
  std::copy_n(row + first + before, inside, out + before);
  std::fill(out + before + inside, out + count, row[plane.width - 1]);
}

/// A box of the plane at twice its size, by Catmull-Rom's cubic.
SNHC_VECTORISED Plane<std::uint8_t> enlarged(PlaneSpan<const std::uint8_t> plane, const Box& box) {
  const auto cubic = [](int behind, int near, int next, int beyond) __attribute__((always_inline)) {
    return -9 * behind + 111 * near + 29 * next - 3 * beyond;
  };
  const std::ptrdiff_t width = box.width;
  Plane<std::uint8_t> padded(box.width + 4, box.height + 4);
  for (int y = 0; y < padded.height(); ++y)
    copy_clamped(plane, box.left - 2, box.top - 2 + y, padded.width(), padded.row(y));
  Plane<std::uint8_t> large(2 * box.width, 2 * box.height);
  std::vector<int> sums(padded.width());
  int* __restrict sum = sums.data();
  for (int y = 0; y < large.height(); ++y) {
    const std::uint8_t* in = padded.row(y / 2 + 2);
    const std::ptrdiff_t towards = y % 2 == 0 ? -padded.width() : padded.width();
    for (std::ptrdiff_t x = 0; x < width + 4; ++x)
      sum[x] = cubic(in[x - towards], in[x], in[x + towards], in[x + 2 * towards]);
    std::uint8_t* __restrict out = large.row(y);
    const auto byte = [](int value) __attribute__((always_inline)) {
      return static_cast<std::uint8_t>(std::min(255, std::max(0, (value + 8192) >> 14)));
    };
    for (std::ptrdiff_t x = 0; x < width; ++x) {
      out[2 * x] = byte(cubic(sum[x + 3], sum[x + 2], sum[x + 1], sum[x]));
      out[2 * x + 1] = byte(cubic(sum[x + 1], sum[x + 2], sum[x + 3], sum[x + 4]));
    }
  }
  return large;
}

}  // namespace

Texel opaque_texel(const Colour& colour) {
  const auto byte = [](float value) {
    return static_cast<Texel>(std::min(255.0F, std::max(0.0F, value + 0.5F)));
  };
  return byte(colour.y) | byte(colour.cb) << 8 | byte(colour.cr) << 16 | kOpaque;
}

Colour colour_of(Texel texel) {
  const auto byte = [texel](int shift) { return static_cast<float>((texel >> shift) & 0xFF); };
  return {byte(0), byte(8), byte(16)};
}

void fill_texels(const PictureView& picture, PlaneSpan<Texel> texels) {
  for (int y = 0; y < texels.height; ++y) std::fill_n(texels.row(y), texels.width, kOpaque);
  Plane<std::uint8_t> channel(texels.width, texels.height);
  const Window luma = whole(picture.y);
  // An odd picture covers only half of its last chroma sample.
  const Window chroma{0, 0, luma.width / 2, luma.height / 2};
  resample(picture.y, luma, channel.span());
  add_channel(channel, 0, texels);
  resample(picture.cb, chroma, channel.span());
  add_channel(channel, 8, texels);
  resample(picture.cr, chroma, channel.span());
  add_channel(channel, 16, texels);
}

SNHC_VECTORISED void enlarge_texels(const PictureView& picture, const Box& box,
                                    PlaneSpan<Texel> texels) {
  const Box chroma{box.left / 2, box.top / 2, chroma_side(box.right()) - box.left / 2,
                   chroma_side(box.bottom()) - box.top / 2};
  const Plane<std::uint8_t> luma = enlarged(picture.y, box);
  // Chroma is left at the picture's own size: the filter that draws it smooths the rest.
  const Plane<std::uint8_t> cb = enlarged(picture.cb, chroma);
  const Plane<std::uint8_t> cr = enlarged(picture.cr, chroma);
  const std::ptrdiff_t width = box.width;
  for (int y = 0; y < luma.height(); ++y) {
    const std::uint8_t* in = luma.row(y);
    const std::uint8_t* blue = &cb.at(box.left % 2, box.top % 2 + y / 2);
    const std::uint8_t* red = &cr.at(box.left % 2, box.top % 2 + y / 2);
    Texel* __restrict out = &texels.at(2 * box.left, 2 * box.top + y);
    for (std::ptrdiff_t x = 0; x < width; ++x) {
      const Texel colour = kOpaque | Texel{blue[x]} << 8 | Texel{red[x]} << 16;
      out[2 * x] = colour | in[2 * x];
      out[2 * x + 1] = colour | in[2 * x + 1];
    }
  }
}

Texture::Texture(Plane<Texel> texels, float oversampling) : oversampling_(oversampling) {
  levels_.push_back(std::move(texels));
  while (std::min(levels_.back().width(), levels_.back().height()) >= 8) {
    Plane<Texel> half(levels_.back().width() / 2, levels_.back().height() / 2);
    halve(levels_.back().view(), half.span());
    levels_.push_back(std::move(half));
  }
}

void Texture::redraw(const PictureView& picture, const Box& box) {
  constexpr int kFilterReach = 4;  // two chroma samples
  const Box reach = Box{box.left - kFilterReach, box.top - kFilterReach,
                        box.width + 2 * kFilterReach, box.height + 2 * kFilterReach}
                        .overlap({0, 0, picture.width(), picture.height()});
  enlarge_texels(picture, reach, levels_[0].span());
  for (int level = 1; level <= last_level(); ++level) {
    const int shift = level - 1;
    const int left = reach.left >> shift;
    const int top = reach.top >> shift;
    const int width = std::min(((reach.right() - 1) >> shift) + 1, levels_[level].width()) - left;
    const int height = std::min(((reach.bottom() - 1) >> shift) + 1, levels_[level].height()) - top;
    if (width <= 0 || height <= 0) return;
    halve(levels_[level - 1].view().crop(2 * left, 2 * top, 2 * width, 2 * height),
          levels_[level].span().crop(left, top, width, height));
  }
}

int Texture::level_for(float texels_per_pixel) const {
  constexpr float kHarmlessShrink = 1.4F;
  if (!(texels_per_pixel > kHarmlessShrink * oversampling_)) return 0;
  const auto last = static_cast<float>(levels_.size() - 1);
  return static_cast<int>(std::min(last, std::round(std::log2(texels_per_pixel))));
}

}  // namespace snhc
