#pragma once

#include "mesh2d/byte_plane.h"

namespace snhc {

/// Light is measured in squares of this many samples a side.
constexpr int kLightBlock = 4;

/// How much brighter `seen` is than `reference` round each sample, where kUnitGain means as bright.
/// It is a ratio of local sums, in which the surface's print cancels. Only samples where `trusted`
/// is 255 count, and the light is carried on smoothly over the others. Each `smoothing` pass blurs
/// by about a block.
BytePlane measure_light(const BytePlane& seen, const BytePlane& reference, const BytePlane& trusted,
                        int black, int smoothing);

}  // namespace snhc
