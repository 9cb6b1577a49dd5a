#pragma once

#include <optional>

#include "face/backdrop.h"
#include "face/head_painter.h"

namespace snhc {

/// Draws the person and scene of a portrait.
class PortraitView {
 public:
  /// Throws DataError on damage.
  explicit PortraitView(ByteSpan coded);

  /// Takes in the next frame, whose FAPs must be complete.
  void advance(const FaceFrame& frame);
  /// Draws the latest frame, scaled to fill `picture`.
  void draw(const PictureSpan& picture);

  /// As draw() left it; null if that drew no head.
  [[nodiscard]] const HeadPainter* head() const { return head_ ? &*head_ : nullptr; }

 private:
  Portrait portrait_;
  Backdrop backdrop_;
  std::optional<HeadPainter> head_;
  Pose pose_;
};

}  // namespace snhc
