#pragma once

#include <memory>
#include <optional>

#include "mesh2d/artwork.h"
#include "mesh2d/mesh_warp.h"

namespace snhc {

struct MeshView {
  Rgba background{};  ///< its alpha counts only where there is an alpha plane
  bool wireframe = false;
  float progress = 1;  ///< from 0 at the frame before the latest to 1 at the latest
};

/// Redraws an object from its track. With no texture at all it draws the wireframe.
class MeshRenderer {
 public:
  /// The size and the colours of the video that the track describes.
  MeshRenderer(int width, int height, const SampleFormat& format);

  /// Shows a picture in place of the object's own texture; null undoes that. One of the track's
  /// size stands for the object's first frame, and any other is stretched over the object.
  void replace_texture(std::shared_ptr<const Plane<Rgba>> picture);

  /// The frame must fit its key mesh, as check_mesh_frame() ensures.
  void advance(const MeshFrame& frame);

  /// The track's frame fills the picture, whatever its size. `alpha` may have no data.
  void draw(const PictureSpan& picture, const MeshView& view = {},
            PlaneSpan<std::uint8_t> alpha = {});

 private:
  /// What the frames up to one say about it.
  struct Moment {
    std::shared_ptr<MeshWarp> warp;
    std::shared_ptr<const ObjectTexture> own_texture;
    std::vector<Point> own_texels;
    std::vector<Point> nodes;
    std::vector<std::uint8_t> hidden;
  };

  [[nodiscard]] std::vector<Point> nodes_between(float progress) const;
  const Artwork& artwork();
  void draw_object(const Moment& moment, std::span<const Point> nodes, const Box& box,
                   bool wireframe);

  Point size_;
  SampleFormat format_;
  Moment before_;
  Moment latest_;
  std::optional<Placement> region_;
  std::shared_ptr<const Plane<Rgba>> replacement_;
  std::optional<Artwork> artwork_;
  Layer layer_;
};

}  // namespace snhc
