#pragma once

#include <cstdint>
#include <vector>

#include "codec/picture.h"
#include "mesh2d/mesh.h"

namespace snhc {

/// Y', Cb, Cr and alpha from the lowest byte up, with the colours multiplied by alpha.
using Texel = std::uint32_t;

/// Y'CbCr on the scale of 8-bit samples.
struct Colour {
  float y = 0;
  float cb = 0;
  float cr = 0;

  Colour operator+(const Colour& other) const {
    return {y + other.y, cb + other.cb, cr + other.cr};
  }
  Colour operator*(float scale) const { return {y * scale, cb * scale, cr * scale}; }
};

/// Video black, which light leaves as it is.
constexpr Colour kBlack{16, 128, 128};

/// Limited-range BT.601 from 8-bit R'G'B'.
constexpr Colour rgb(float red, float green, float blue) {
  return {16 + 0.2568F * red + 0.5041F * green + 0.0979F * blue,
          128 - 0.1482F * red - 0.2910F * green + 0.4392F * blue,
          128 + 0.4392F * red - 0.3678F * green - 0.0714F * blue};
}

inline Colour mix(const Colour& from, const Colour& to, float share) {
  return from * (1 - share) + to * share;
}

Texel opaque_texel(const Colour& colour);
Colour colour_of(Texel texel);

/// `share` is 0 to 256. Works on one texel or on lanes of them.
template <typename Texels, typename Share>
__attribute__((always_inline)) inline Texels mix_texels(const Texels& from, const Texels& to,
                                                        const Share& share) {
  constexpr std::uint32_t kEvenBytes = 0x00FF00FF;
  constexpr std::uint32_t kHalves = 0x00800080;
  const Share rest = 256U - share;
  const Texels even = (from & kEvenBytes) * rest + (to & kEvenBytes) * share + kHalves;
  const Texels odd = ((from >> 8) & kEvenBytes) * rest + ((to >> 8) & kEvenBytes) * share + kHalves;
  return ((even >> 8) & kEvenBytes) | (odd & ~kEvenBytes);
}

/// Scales a picture to fill `texels`, opaque.
void fill_texels(const PictureView& picture, PlaneSpan<Texel> texels);

/// Draws a box of the picture at twice its size, opaque, in the same place of `texels`.
void enlarge_texels(const PictureView& picture, const Box& box, PlaneSpan<Texel> texels);

/// Texels with their halved copies, so that they can be drawn small without aliasing.
class Texture {
 public:
  Texture() = default;
  /// `texels` is at least 2x2. `oversampling` says how many of them span one pixel of true detail:
  /// a picture enlarged with a good filter stays sharp under the bilinear one that draws it.
  Texture(Plane<Texel> texels, float oversampling);

  /// Draws a box of `picture`, which has half the size of level 0, into all levels.
  void redraw(const PictureView& picture, const Box& box);

  /// The level to draw from when this many full-size texels span one pixel.
  [[nodiscard]] int level_for(float texels_per_pixel) const;
  [[nodiscard]] const Plane<Texel>& level(int halvings) const { return levels_[halvings]; }
  [[nodiscard]] int last_level() const { return static_cast<int>(levels_.size()) - 1; }

 private:
  std::vector<Plane<Texel>> levels_;
  float oversampling_ = 1;
};

}  // namespace snhc
