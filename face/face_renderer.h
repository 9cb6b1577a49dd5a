#pragma once

#include <cstdint>
#include <memory>

#include "codec/face_frame.h"
#include "codec/picture.h"
#include "face/builtin_head.h"
#include "face/contractions.h"
#include "face/stage.h"

namespace snhc {

enum class FaceView : std::uint8_t {
  picture,
  wireframe,  ///< the face's mesh, over the frame's source picture or else the drawn one
};

/// Draws a face track: on the head that it is given, or the person and scene that the track
/// carries, or else the built-in head. A frame that has no face but still has its source picture
/// shows that.
class FaceRenderer {
 public:
  /// Throws ResourceError without the landmark model, which holds the generic face. Every head is
  /// drawn at the level `subdivision` (face/subdivision.h).
  explicit FaceRenderer(FaceView view = FaceView::picture, int subdivision = 0);
  ~FaceRenderer();
  FaceRenderer(const FaceRenderer&) = delete;
  FaceRenderer& operator=(const FaceRenderer&) = delete;

  /// These choose a head in place of the track's own, from the latest frame on. The coded one must
  /// be in limited-range BT.601; DataError is thrown if it is damaged.
  void use_head(Head head);
  void use_coded_head(ByteSpan coded);
  void use_tracks_head();
  /// Chooses the built-in head, also where the track names another. Call it before the first frame.
  void use_gender(Gender gender);

  /// From the next frame on, simulated muscles move the face in place of its rig. They follow the
  /// FAPs, and contract by `extra` on top.
  void use_muscles(const Contractions& extra);
  /// Says that the next frame does not follow from the last, as after a seek. FAPs that stood and
  /// shapes that were defined are forgotten.
  void settle();

  /// What the samples of the track, and of all that is drawn, mean.
  void set_format(const SampleFormat& format);

  /// Takes in what later frames depend on. Call it for every frame, drawn or not, in order.
  /// Throws DataError for a damaged head, and then keeps the one that it had.
  void advance(const FaceFrame& frame, double seconds = 1.0 / 25);

  /// Draws the latest frame, at any size. The source's view is scaled to fill the picture; other
  /// heads keep their shape.
  void draw(const Stage& stage, const Screen& screen);
  void draw(const PictureSpan& picture) { draw({}, {picture}); }

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace snhc
