#pragma once

#include <optional>

#include "mesh2d/mesh_warp.h"
#include "mesh2d/occluder.h"

namespace snhc {

/// Remembers how an object looked, and tells from a later frame how it is lit and what hides it. It
/// works on cells of 2x2 pixels, or larger ones for a large object, so its cost is bounded.
class Surface {
 public:
  /// The object lies under `nodes`, of which some must be in the picture.
  Surface(const PictureView& picture, const std::shared_ptr<const Topology>& mesh,
          std::span<const Point> nodes, int black);

  /// A box that holds `box` and suits look().
  [[nodiscard]] Box aligned(const Box& box) const;

  /// Compares the part of the picture in `box`. `hidden` is as in MeshFrame.
  void look(const PictureView& picture, const std::shared_ptr<const Topology>& mesh,
            std::span<const Point> nodes, std::span<const std::uint8_t> hidden, const Box& box);

  /// Gives a layer the light, or takes from it the hidden parts, that look() found in its box.
  void apply(bool shading, bool occlusion, Layer& layer) const;

  /// Whether most of the object looked like something else.
  [[nodiscard]] bool looks_covered() const;

 private:
  [[nodiscard]] ColourPlanes cells_of(const PictureView& picture, const Box& box) const;
  [[nodiscard]] Box in_cells(const Box& box) const;
  [[nodiscard]] std::vector<Point> in_cells(std::span<const Point> nodes) const;
  [[nodiscard]] BytePlane in_pixels(BytePlane cells) const;

  Box frame_;
  int cell_;  ///< pixels a side
  int black_;
  std::shared_ptr<const Topology> first_mesh_;
  std::vector<Point> first_texels_;
  Texture reference_;

  std::optional<MeshWarp> warp_;
  std::vector<Point> texels_;
  Layer warped_;
  BytePlane earlier_;  ///< the last occluder, in the cells of the whole frame
  BytePlane object_;
  BytePlane occluder_;
  BytePlane gain_;
};

}  // namespace snhc
