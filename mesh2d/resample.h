#pragma once

#include <cstdint>

#include "codec/picture.h"
#include "mesh2d/mesh.h"

namespace snhc {

/// A rectangle that need not lie on whole pixels.
struct Window {
  float left = 0;
  float top = 0;
  float width = 0;
  float height = 0;
};

inline Window whole(PlaneSpan<const std::uint8_t> plane) {
  return {0, 0, static_cast<float>(plane.width), static_cast<float>(plane.height)};
}

inline Box bounds_of(const PictureView& picture) {
  return {0, 0, picture.width(), picture.height()};
}

/// Scales a window of `from` to fill `to`, with a cubic filter that widens when it shrinks. Samples
/// beyond the plane repeat its border.
void resample(PlaneSpan<const std::uint8_t> from, const Window& window, PlaneSpan<std::uint8_t> to);

/// The same for all three planes; the window is in luma pixels.
void resample(const PictureView& from, const Window& window, const PictureSpan& to);

/// Redoes a box, with its corner on even pixels, of what that gives.
void resample_part(const PictureView& from, const Window& window, const Box& box,
                   const PictureSpan& to);

}  // namespace snhc
