#pragma once

#include <optional>
#include <span>
#include <vector>

#include "face/backdrop.h"
#include "face/head_painter.h"
#include "mesh2d/resample.h"
#include "mesh2d/stroke_model.h"

namespace snhc {

/// Draws the person and scene of a portrait, as retouched so far.
class PortraitView {
 public:
  /// The canvases, in the order of a retouch's code.
  enum Layer : std::uint8_t { kScene, kHead };

  /// Throws DataError on damage.
  explicit PortraitView(ByteSpan coded, int subdivision = 0);
  PortraitView(const PortraitView&) = delete;
  PortraitView& operator=(const PortraitView&) = delete;

  /// Takes in the next frame, whose FAPs must be complete. Throws DataError if its retouch is
  /// damaged, and then ignores those that follow until one restarts.
  void advance(const FaceFrame& frame);
  /// Draws the latest frame, scaled to fill `picture`.
  /// Of the stage it heeds neither the zoom nor the background.
  void draw(const PictureSpan& picture, const Stage& stage = {});
  /// Draws the head without its scene, as if that lay at `place` on the screen. A bust
  /// stays in its place, and holds still while there is no face.
  void draw_head(const Stage& stage, const Window& place, const Rgba& background,
                 const SampleFormat& format, const Screen& screen);

  [[nodiscard]] const Portrait& portrait() const { return portrait_; }
  [[nodiscard]] bool is_photograph() const { return portrait_.is_photograph; }

  /// As draw() left it; null if that drew no head.
  [[nodiscard]] const HeadPainter* head() const { return shows_head() ? &*head_ : nullptr; }
  [[nodiscard]] const Backdrop& backdrop() const { return backdrop_; }

  /// The layers that the latest frame's retouch may change: the head's only while it shows.
  [[nodiscard]] int layer_count() const { return shows_head() ? 2 : 1; }
  [[nodiscard]] const Canvas& canvas(int layer) const { return canvases_[layer]; }
  [[nodiscard]] Box scene_view() const { return snhc::scene_view(portrait_); }
  /// The retouch that makes these strokes, one set for each of those layers.
  [[nodiscard]] Bytes code_of(std::span<const Strokes> strokes) const;
  /// Takes in a retouch for the latest frame, which had none.
  void retouch(ByteSpan code);

 private:
  [[nodiscard]] bool shows_head() const { return head_ && !scene_behind_head_; }
  /// The head must be showing.
  void pose_head(const Stage& stage, const Window& place, const PictureSpan& picture);
  void restart();
  void merge_head_into_scene();

  Portrait portrait_;
  Backdrop backdrop_;
  std::optional<HeadPainter> head_;
  std::vector<Canvas> canvases_;
  std::vector<StrokeModel> models_;  ///< none after damage
  /// Put aside while there is no face, and the scene's canvas is the whole picture.
  std::optional<Picture> scene_behind_head_;
  RecentPoses poses_;
};

}  // namespace snhc
