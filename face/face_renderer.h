#pragma once

#include <cstdint>
#include <memory>

#include "codec/face_frame.h"
#include "codec/picture.h"

namespace snhc {

enum class FaceView : std::uint8_t {
  picture,
  wireframe,  ///< the face's mesh, over the frame's source picture or else the drawn one
};

/// Draws a face track: the person and scene that it carries, or else the built-in head. A frame
/// that has no face but still has its source picture shows that.
class FaceRenderer {
 public:
  /// Throws ResourceError without the landmark model, which holds the generic face. Every head is
  /// drawn at the level `subdivision` (face/subdivision.h).
  explicit FaceRenderer(FaceView view = FaceView::picture, int subdivision = 0);
  ~FaceRenderer();
  FaceRenderer(const FaceRenderer&) = delete;
  FaceRenderer& operator=(const FaceRenderer&) = delete;

  /// Takes in what later frames depend on. Call it for every frame, drawn or not, in order.
  /// Throws DataError for a damaged head, and then keeps the one that it had.
  void advance(const FaceFrame& frame);

  /// Draws the latest frame. `picture` may have any size, and the source's view is scaled to fill
  /// it. Colours are in the source's Y'CbCr, or limited-range BT.601 for the built-in head.
  /// `pixel_aspect` keeps the built-in head in proportion.
  void draw(const PictureSpan& picture, float pixel_aspect = 1);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace snhc
