#pragma once

#include <vector>

#include "codec/picture.h"
#include "mesh2d/strokes.h"

namespace snhc {

/// A picture that an encoder and its decoders change by the same strokes.
class Canvas {
 public:
  explicit Canvas(Picture original);

  /// Goes back to the original, and forgets.
  void restart();
  void apply(const Strokes& strokes);
  /// `picture` has the canvas's size.
  void replace(Picture picture);

  /// The picture with these moves made, which leaves the canvas as it is.
  [[nodiscard]] Picture moved(const std::vector<Move>& moves) const;

  [[nodiscard]] const Picture& picture() const { return picture_; }
  [[nodiscard]] const Picture& origin(Origin origin) const;
  [[nodiscard]] bool has_memory() const { return memory_.width() > 0; }
  [[nodiscard]] Box bounds() const { return {0, 0, picture_.width(), picture_.height()}; }

  /// Boxes on even pixels that cover all that has changed since the last call.
  [[nodiscard]] std::vector<Box> take_changes();

 private:
  void make_moves(const std::vector<Move>& moves, Picture& picture) const;
  void mark(const Box& box);

  Picture original_;
  Picture picture_;
  Picture memory_;  ///< empty until something is remembered
  bool is_original_ = true;
  Plane<std::uint8_t> changed_cells_;
};

}  // namespace snhc
