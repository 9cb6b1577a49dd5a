#include "mesh2d/recolour.h"

#include <algorithm>

#include "codec/vectorise.h"
#include "mesh2d/compositing.h"

namespace snhc {
namespace {

/// How one channel of the new format follows the old luma and chroma, each taken from black.
struct Mix {
  float black;
  float luma;
  float cb;
  float cr;
};

std::array<Mix, 3> mixes_for(const SampleFormat& to) {
  const SampleFormat from;
  const float luma_span = to.full_range ? 255 : 219;
  const float chroma_span = to.full_range ? 255 : 224;
  // R' - Y' and B' - Y' for one level of the old Cr and Cb.
  const float red = 2 * (1 - from.red_weight) / 224;
  const float blue = 2 * (1 - from.blue_weight) / 224;
  const float green_ratio =
      (1 - to.red_weight - to.blue_weight) / (1 - from.red_weight - from.blue_weight);
  const float luma_by_cb = blue * (to.blue_weight - green_ratio * from.blue_weight);
  const float luma_by_cr = red * (to.red_weight - green_ratio * from.red_weight);
  const float cb = chroma_span / (2 * (1 - to.blue_weight));
  const float cr = chroma_span / (2 * (1 - to.red_weight));
  return {{{to.full_range ? 0 : kBlack.y, luma_span / 219, luma_span * luma_by_cb,
            luma_span * luma_by_cr},
           {kBlack.cb, 0, cb * (blue - luma_by_cb), -cb * luma_by_cr},
           {kBlack.cr, 0, -cr * luma_by_cb, cr * (red - luma_by_cr)}}};
}

__attribute__((always_inline)) inline std::uint8_t mixed(const Mix& mix, int luma, int cb, int cr) {
  const float value = mix.black + 0.5F + mix.luma * static_cast<float>(luma - 16) +
                      mix.cb * static_cast<float>(cb - 128) + mix.cr * static_cast<float>(cr - 128);
  return static_cast<std::uint8_t>(std::min(255, std::max(0, static_cast<int>(value))));
}

}  // namespace

SNHC_VECTORISED void recolour(const PictureSpan& picture, const SampleFormat& format) {
  const SampleFormat usual;
  if (!format.full_range && std::abs(format.red_weight - usual.red_weight) < 1e-3F) return;
  const auto [to_luma, to_cb, to_cr] = mixes_for(format);
  const std::ptrdiff_t pairs = picture.width() / 2;
  const std::ptrdiff_t samples = picture.cb.width;
  for (int y = 0; y < picture.height(); ++y) {
    std::uint8_t* __restrict luma = picture.y.row(y);
    std::uint8_t* __restrict cb = picture.cb.row(y / 2);
    std::uint8_t* __restrict cr = picture.cr.row(y / 2);
    for (std::ptrdiff_t x = 0; x < pairs; ++x) {
      luma[2 * x] = mixed(to_luma, luma[2 * x], cb[x], cr[x]);
      luma[2 * x + 1] = mixed(to_luma, luma[2 * x + 1], cb[x], cr[x]);
    }
    if (samples > pairs) luma[2 * pairs] = mixed(to_luma, luma[2 * pairs], cb[pairs], cr[pairs]);
    if (y % 2 == 0 && y + 1 < picture.height()) continue;
    for (std::ptrdiff_t x = 0; x < samples; ++x) {
      const int old_cb = cb[x];
      cb[x] = mixed(to_cb, 0, old_cb, cr[x]);
      cr[x] = mixed(to_cr, 0, old_cb, cr[x]);
    }
  }
}

Picture picture_of(PlaneSpan<const Rgba> colours) {
  Plane<Texel> texels(colours.width, colours.height);
  for (int y = 0; y < colours.height; ++y) {
    for (int x = 0; x < colours.width; ++x) texels.at(x, y) = texel_of(colours.at(x, y), {});
  }
  Picture picture(colours.width, colours.height);
  lay_on_colour(texels, {0, 0, colours.width, colours.height}, opaque_texel(rgb(255, 255, 255)),
                255, picture.span(), {});
  return picture;
}

}  // namespace snhc
