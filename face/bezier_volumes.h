#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "face/volume_lattice.h"

namespace snhc {

/// The Bernstein polynomials of a degree at `t`.
template <int Degree>
constexpr std::array<float, Degree + 1> bernstein(float t) {
  std::array<float, Degree + 1> values{1};
  for (int degree = 1; degree <= Degree; ++degree) {
    for (int index = degree; index > 0; --index)
      values[index] = (1 - t) * values[index] + t * values[index - 1];
    values[0] *= 1 - t;
  }
  return values;
}

/// A displacement for each post of the lattice: a column of the paper's D.
using ControlShifts = std::vector<Vec3>;

/// How one vertex follows the posts of its volume: a row of the paper's B.
struct Embedding {
  std::array<std::uint16_t, 9> controls{};
  std::array<float, 9> weights{};  ///< all 0 outside the volumes

  [[nodiscard]] Vec3 shift(const ControlShifts& shifts) const;
};

/// Tao and Huang's piecewise Bezier volumes round a face. Each is quadratic across and down, and
/// cubic in depth. A post's three upper control points move together, and the bottom layer stays.
///
/// Returns an embedding for each vertex. Only the head's vertices, parts, triangles and feature
/// points are used, so the mesh may have any topology. Eyeballs, ears and upper teeth stay, and the
/// lower teeth and the tongue go with the chin. Throws as place_lattice() does.
std::vector<Embedding> embed_in_volumes(const Head& head);

}  // namespace snhc
