#pragma once

#include <array>

#include "codec/source_picture.h"
#include "face/portrait_view.h"
#include "tracker/canvas_goal.h"

namespace snhc {

/// The squared error of a part of the picture.
struct PartError {
  float pixels = 0;
  float sum = 0;
};

/// How a drawing differs from its source.
struct Differences {
  PartError face;
  PartError whole;
};

/// What a unit of squared error costs in a pixel of each kind.
struct PixelWeights {
  float plain = 0;
  float face = 0;        ///< beyond `plain`
  float other_face = 0;  ///< the same
};

/// `drawn` is the view's latest drawing, and has the size of `source` and of the scene's canvas.
Differences compare(const PortraitView& view, const Picture& drawn, const Picture& source);

/// Traces each pixel's error back to the sample of the canvas that it was drawn from.
void sight_scene(const PortraitView& view, const Picture& drawn, const Picture& source,
                 const std::vector<Area>& other_faces, const PixelWeights& weights,
                 CanvasSighting& sighting);
void sight_head(const PortraitView& view, const Picture& drawn, const Picture& source,
                const PixelWeights& weights, CanvasSighting& sighting);

}  // namespace snhc
