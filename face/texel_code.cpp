#include "face/texel_code.h"

#include <algorithm>

#include "codec/error.h"
#include "codec/still_image.h"
#include "mesh2d/hole_fill.h"

namespace snhc {
namespace {

constexpr Texel kFull = 255;
/// Coding noise must not make solid parts sheer, nor empty ones visible.
constexpr Texel kAlphaNoise = 8;

Texel alpha_of(Texel texel) { return texel >> 24; }

/// The colour that `texels` have on average, weighed by their alpha.
std::uint8_t plain_channel(std::initializer_list<Texel> texels, int shift) {
  Texel sum = 0;
  Texel alpha = 0;
  for (const Texel texel : texels) {
    sum += texel >> shift & kFull;
    alpha += alpha_of(texel);
  }
  return alpha == 0 ? 0 : std::min(kFull, (sum * kFull + alpha / 2) / alpha);
}

Picture colours_of(const Plane<Texel>& texels) {
  Picture picture(texels.width(), texels.height());
  for (int y = 0; y < texels.height(); ++y) {
    for (int x = 0; x < texels.width(); ++x) {
      picture.y.at(x, y) = plain_channel({texels.at(x, y)}, 0);
      if (x % 2 != 0 || y % 2 != 0) continue;
      const int right = std::min(x + 1, texels.width() - 1);
      const int below = std::min(y + 1, texels.height() - 1);
      const auto square = {texels.at(x, y), texels.at(right, y), texels.at(x, below),
                           texels.at(right, below)};
      picture.cb.at(x / 2, y / 2) = plain_channel(square, 8);
      picture.cr.at(x / 2, y / 2) = plain_channel(square, 16);
    }
  }
  return picture;
}

Texel with_alpha(Texel opaque, Texel alpha) {
  if (alpha >= kFull - kAlphaNoise) return opaque;
  return alpha <= kAlphaNoise ? 0 : mix_texels(Texel{0}, opaque, alpha + alpha / 128);
}

}  // namespace

int halvings_for_stream(const Texture& texture) {
  int level = 0;
  while (level < texture.last_level() &&
         std::max(texture.level(level).width(), texture.level(level).height()) >
             kMaxCodedTextureSide) {
    ++level;
  }
  return level;
}

void write_texels(const Plane<Texel>& texels, std::size_t max_bytes, ByteWriter& writer) {
  constexpr std::size_t kLeastBytes = 8000;
  if (std::max(texels.width(), texels.height()) > kMaxCodedTextureSide)
    throw DataError("the head's texture is too long and thin for a stream");
  const std::size_t area = static_cast<std::size_t>(texels.width()) * texels.height();
  const std::size_t budget = std::min(max_bytes, kLeastBytes + area / 16);
  Picture colours = colours_of(texels);
  Picture alpha(texels.width(), texels.height());
  Plane<std::uint8_t> shown(texels.width(), texels.height());
  std::transform(texels.row(0), texels.row(0) + area, alpha.y.row(0), alpha_of);
  std::transform(texels.row(0), texels.row(0) + area, shown.row(0),
                 [](Texel texel) { return alpha_of(texel) > kAlphaNoise ? kFull : 0; });
  Bytes alpha_still;
  if (*std::min_element(alpha.y.row(0), alpha.y.row(0) + area) < kFull) {
    fill_holes(colours.span(), shown);
    alpha_still = encode_still(alpha.view(), budget / 3, Effort::hurried);
  }
  writer.block(encode_still(colours.view(), budget - std::min(budget / 2, alpha_still.size()),
                            Effort::hurried));
  writer.block(alpha_still);
}

Plane<Texel> read_texels(ByteReader& reader) {
  const Picture colours = decode_still(reader.block(), kMaxCodedTextureSide);
  if (std::min(colours.width(), colours.height()) < 2) reader.fail("has a texture under 2x2");
  Plane<Texel> texels(colours.width(), colours.height());
  fill_texels(colours.view(), texels.span());
  const ByteSpan alpha_still = reader.block();
  if (alpha_still.empty()) return texels;
  const Picture alpha = decode_still(alpha_still, kMaxCodedTextureSide);
  if (alpha.width() != texels.width() || alpha.height() != texels.height()) {
    reader.fail("has an alpha of another size than its texture");
  }
  for (int y = 0; y < texels.height(); ++y) {
    std::transform(texels.row(y), texels.row(y) + texels.width(), alpha.y.row(y), texels.row(y),
                   with_alpha);
  }
  return texels;
}

}  // namespace snhc
