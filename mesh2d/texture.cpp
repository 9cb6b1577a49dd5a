#include "mesh2d/texture.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/vectorise.h"
#include "mesh2d/resample.h"

namespace snhc {
namespace {

constexpr Texel kOpaque = 0xFF000000;

SNHC_VECTORISED Plane<Texel> halved(const Plane<Texel>& texels) {
  constexpr Texel kEvenBytes = 0x00FF00FF;
  constexpr Texel kRounding = 0x00020002;
  Plane<Texel> half(texels.width() / 2, texels.height() / 2);
  const int width = half.width();
  for (int y = 0; y < half.height(); ++y) {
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
  return half;
}

SNHC_VECTORISED void add_channel(const Plane<std::uint8_t>& channel, int shift,
                                 PlaneSpan<Texel> texels) {
  for (int y = 0; y < texels.height; ++y) {
    const std::uint8_t* in = channel.row(y);
    Texel* out = texels.row(y);
    for (int x = 0; x < texels.width; ++x) out[x] |= Texel{in[x]} << shift;
  }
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

Texture::Texture(Plane<Texel> texels, float oversampling) : oversampling_(oversampling) {
  levels_.push_back(std::move(texels));
  while (std::min(levels_.back().width(), levels_.back().height()) >= 8) {
    levels_.push_back(halved(levels_.back()));
  }
}

int Texture::level_for(float texels_per_pixel) const {
  constexpr float kHarmlessShrink = 1.4F;
  if (!(texels_per_pixel > kHarmlessShrink * oversampling_)) return 0;
  const auto last = static_cast<float>(levels_.size() - 1);
  return static_cast<int>(std::min(last, std::round(std::log2(texels_per_pixel))));
}

}  // namespace snhc
