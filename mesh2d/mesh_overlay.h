#pragma once

#include <memory>
#include <optional>

#include "mesh2d/artwork.h"
#include "mesh2d/surface.h"

namespace snhc {

struct OverlayStyle {
  Fit fit = Fit::contain;
  float opacity = 1;
  bool wireframe = false;
  bool occlusion = true;
  bool shading = true;
};

/// Pins a picture to one tracked object. With no picture it draws the
/// wireframe.
class MeshOverlay {
 public:
  /// Without a `region`, which is in the terms of the origins, the first mesh's outline serves.
  explicit MeshOverlay(const SampleFormat& format, std::span<const Point> region = {});

  /// The video has another size or other colours from now on.
  void change_video(const SampleFormat& format);

  /// `picture` may be null. `pixel_aspect` is its own.
  void set_picture(std::shared_ptr<const Plane<Rgba>> picture, float pixel_aspect = 1);

  /// The frame must fit its key mesh, as check_mesh_frame() ensures. `scale` takes its nodes to the
  /// video's pixels.
  void advance(const MeshFrame& frame, const Point& scale = {1, 1});

  /// What to lay over the video's picture of the latest frame. It is good until the next call.
  const Layer& draw(const PictureView& video, const OverlayStyle& style);

 private:
  void draw_picture(const PictureView& video, const OverlayStyle& style, Box box);
  void remember_surface(const PictureView& video);

  SampleFormat format_;
  std::optional<Placement> placement_;
  std::shared_ptr<const Plane<Rgba>> picture_;
  float pixel_aspect_ = 1;
  std::optional<Artwork> artwork_;
  Fit artwork_fit_ = Fit::contain;

  std::shared_ptr<const Topology> mesh_;
  std::optional<MeshWarp> warp_;
  std::vector<Point> nodes_;
  std::vector<std::uint8_t> hidden_;
  std::optional<Surface> surface_;
  bool surface_is_whole_ = false;  ///< nothing hid it when it was remembered
  Layer layer_;
};

}  // namespace snhc
