#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "codec/picture.h"
#include "mesh2d/strokes.h"

namespace snhc {

constexpr int kDabBasisOne = 4096;

/// A dab reaches this far beyond its square.
constexpr int dab_margin(int side) { return side / 4; }

/// The size of one level in sixteenths, for cosines of unit energy. It doubles every two steps.
constexpr int dab_step(int step) { return (step % 2 == 0 ? 45 : 64) << (step / 2); }
/// Chroma's step is finer than luma's by this many.
constexpr int kFinerChroma = 1;

/// The cosines along one axis of a dab, from its margin on: [frequency][sample], peaking at
/// kDabBasisOne. They fade out across the square's edges, except where those are the plane's own.
using DabBasis = std::array<std::vector<std::int32_t>, kDabFrequencies>;
const DabBasis& dab_basis(int start, int side, int plane_side);

/// `square` is in the plane's own samples.
void add_dab(const Square& square, int step, const DabLevels& levels,
             PlaneSpan<std::uint8_t> plane);

}  // namespace snhc
