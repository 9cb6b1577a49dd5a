#pragma once

#include "face/portrait_view.h"

namespace snhc {

/// Shows a portrait as a Stage asks. The scene is a flat picture, so the camera's move turns the
/// head alone.
class PortraitStage {
 public:
  /// `format` is that of the portrait's samples. A portrait that `fills` is the source's view,
  /// scaled to the picture. Any other keeps its shape, and is framed round its head.
  void draw(PortraitView& view, bool fills, const Stage& stage, const SampleFormat& format,
            const Screen& screen);

 private:
  void draw_scene(PortraitView& view, const Stage& stage, const Window& place,
                  const SampleFormat& format, const Screen& screen);

  Picture whole_;  ///< all of the portrait, when the screen shows more or less than that
};

}  // namespace snhc
