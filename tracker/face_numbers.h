#pragma once

#include <bitset>

namespace snhc {

/// The people in a video have the numbers 0 to 3, at first in the order of their faces' sizes.
constexpr int kMaxFaces = 4;
using FaceSet = std::bitset<kMaxFaces>;

}  // namespace snhc
