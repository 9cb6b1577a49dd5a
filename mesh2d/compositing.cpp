#include "mesh2d/compositing.h"

#include <algorithm>
#include <cmath>

#include "mesh2d/lanes.h"

namespace snhc {
namespace {

SNHC_VECTORISED void fade_row(Texel* texels, int width, std::uint32_t share) {
  for (int x = 0; x < width; ++x) texels[x] = mix_texels(Texel{0}, texels[x], share);
}

/// `top` over `under`, with both `top` and `alpha` summed over 2^`bits` pixels.
SNHC_INLINE std::uint8_t over(std::uint32_t top, std::uint32_t alpha, std::uint32_t under,
                              int bits) {
  const std::uint32_t sum = top * 255 + under * ((255U << bits) - alpha);
  return static_cast<std::uint8_t>(std::min(255U, (sum * 257 + (32768U << bits)) >> (16 + bits)));
}

SNHC_VECTORISED void lay_luma(const Texel* __restrict texels, int width,
                              std::uint8_t* __restrict luma) {
  for (int x = 0; x < width; ++x) luma[x] = over(texels[x] & 255, texels[x] >> 24, luma[x], 0);
}

SNHC_INLINE void lay_chroma_sample(Texel a, Texel b, Texel c, Texel d, std::uint8_t& cb,
                                   std::uint8_t& cr) {
  const auto sum = [&](int shift) {
    return ((a >> shift) & 255) + ((b >> shift) & 255) + ((c >> shift) & 255) +
           ((d >> shift) & 255);
  };
  cb = over(sum(8), sum(24), cb, 2);
  cr = over(sum(16), sum(24), cr, 2);
}

SNHC_VECTORISED void lay_chroma(const Texel* upper, const Texel* lower, int width,
                                std::uint8_t* __restrict cb, std::uint8_t* __restrict cr) {
  const std::ptrdiff_t pairs = width / 2;
  for (std::ptrdiff_t x = 0; x < pairs; ++x) {
    lay_chroma_sample(upper[2 * x], upper[2 * x + 1], lower[2 * x], lower[2 * x + 1], cb[x], cr[x]);
  }
  if (const int last = width - 1; width % 2 == 1) {
    lay_chroma_sample(upper[last], upper[last], lower[last], lower[last], cb[pairs], cr[pairs]);
  }
}

/// Writes the layer's alpha over the background's. The layer's own then becomes its share of each
/// pixel's colour, so that lay_over() gives colours that are not premultiplied.
void separate_alpha(Plane<Texel>& layer, const Box& box, std::uint32_t background,
                    PlaneSpan<std::uint8_t> alpha) {
  fill_plane(alpha, background);
  for (int y = 0; y < box.height; ++y) {
    for (int x = 0; x < box.width; ++x) {
      Texel& texel = layer.at(x, y);
      const std::uint32_t own = texel >> 24;
      if (own == 0) continue;
      const std::uint32_t total = own + (background * (255 - own) + 127) / 255;
      alpha.at(box.left + x, box.top + y) = static_cast<std::uint8_t>(total);
      if (total == 255) continue;
      const auto byte = [&](int shift) {
        return std::min(255U, (((texel >> shift) & 255) * 255 + total / 2) / total) << shift;
      };
      texel = byte(0) | byte(8) | byte(16) | byte(24);
    }
  }
}

}  // namespace

void fade(float opacity, Plane<Texel>& layer) {
  const auto share = static_cast<std::uint32_t>(std::lround(std::clamp(opacity, 0.0F, 1.0F) * 256));
  for (int y = 0; y < layer.height(); ++y) fade_row(layer.row(y), layer.width(), share);
}

void lay_over(const Plane<Texel>& layer, const Box& box, const PictureSpan& picture) {
  if (box.empty()) return;
  const PictureSpan target = picture.crop(box.left, box.top, box.width, box.height);
  for (int y = 0; y < box.height; ++y) lay_luma(layer.row(y), box.width, target.y.row(y));
  for (int y = 0; y < target.cb.height; ++y) {
    lay_chroma(layer.row(2 * y), layer.row(std::min(2 * y + 1, box.height - 1)), box.width,
               target.cb.row(y), target.cr.row(y));
  }
}

void fill_plane(PlaneSpan<std::uint8_t> plane, std::uint8_t value) {
  for (int y = 0; y < plane.height; ++y) std::fill_n(plane.row(y), plane.width, value);
}

void fill_picture(const PictureSpan& picture, Texel colour) {
  fill_plane(picture.y, colour & 255);
  fill_plane(picture.cb, colour >> 8 & 255);
  fill_plane(picture.cr, colour >> 16 & 255);
}

void lay_on_colour(Plane<Texel>& layer, const Box& box, Texel colour, std::uint8_t opacity,
                   const PictureSpan& picture, PlaneSpan<std::uint8_t> alpha) {
  fill_picture(picture, colour);
  if (alpha.data != nullptr) separate_alpha(layer, box, opacity, alpha);
  lay_over(layer, box, picture);
}

}  // namespace snhc
