#pragma once

#include <functional>
#include <span>

#include "face/head.h"
#include "mesh2d/visibility.h"

namespace snhc {

/// Lays out a head's texture: the skin's picture at the top left, and a tile for each inner part
/// beneath it.
class AtlasLayout {
 public:
  AtlasLayout(int skin_width, int skin_height, float texels_per_cm);

  [[nodiscard]] Plane<Texel> blank() const;
  [[nodiscard]] Box tile(Part part) const;
  /// Between an inner part's own coordinates (centimetres, y up) and texels.
  [[nodiscard]] Vec2 to_texel(Part part, const Vec2& chart) const;
  [[nodiscard]] Vec2 to_chart(Part part, int x, int y) const;

  /// Turns the uv of the head's inner parts into texels.
  void place_inner_parts(Head& head) const;

 private:
  int skin_width_;
  int skin_height_;
  float texels_per_cm_;
  int tile_height_;
};

/// Calls `visit(x, y, triangle, weights of its corners)` for each texel of `box` that one of the
/// head's triangles covers.
void for_each_texel(const Head& head, const Box& box,
                    const std::function<void(int, int, const Triangle&, const Vec3&)>& visit);

/// What the painted parts of a head look like.
struct Palette {
  Colour iris;
  Colour sclera;
  Colour teeth;
  Colour gum;
  Colour tongue;
  Colour cavity;
};

/// Paints eyes, teeth, tongue and cavity into their tiles.
void paint_inner_parts(const AtlasLayout& layout, const Palette& palette, Plane<Texel>& atlas);

}  // namespace snhc
