#pragma once

#include <array>

#include "codec/face_frame.h"
#include "codec/stock_faces.h"

namespace snhc {

constexpr int kClosedLips = 1;  ///< the viseme of p, b and m
constexpr int kFullVisemeBlend = 63;

/// By viseme. None is negative, and only their ratios matter.
using VisemeWeights = std::array<double, kVisemeCount>;

constexpr Viseme whole_viseme(int viseme) {
  return {static_cast<std::uint8_t>(viseme), 0, kFullVisemeBlend};
}

/// FAP 1 has room for two visemes. The stronger comes first. As the weights change, a viseme has
/// faded out before another takes its place.
Viseme strongest_pair(const VisemeWeights& weights);

/// The pair whose lips come nearest to the weighted mean of all. This suits weights that are spread
/// by doubt, where the two strongest would say little.
Viseme nearest_pair(const VisemeWeights& weights);

}  // namespace snhc
