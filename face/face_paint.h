#pragma once

#include <memory>
#include <optional>
#include <span>

#include "face/face_shape.h"
#include "mesh2d/artwork.h"
#include "mesh2d/surface.h"

namespace snhc {

struct PaintStyle {
  float opacity = 1;
  bool occlusion = true;
  bool shading = true;
};

/// A face in one picture. Both have an entry for each vertex of the canonical face.
struct PaintedFace {
  /// Pixels. z points away from the camera and has the scale of y.
  std::span<const Vec3> points;
  /// From 1 if the vertex is in plain view to 0 if something hides it.
  std::span<const float> clearness;
};

/// Where each vertex of the face lies in a user's square picture, from 0 to 1: a front view of the
/// neutral face. Throws ResourceError without the landmark model, as does all below.
std::vector<Point> paint_places();

/// That view as a picture to paint over. It is clear wherever no paint shows.
Plane<Rgba> paint_template(int side);

/// Paints a picture on one face of a video. With no picture it draws the face's mesh.
class FacePaint {
 public:
  explicit FacePaint(const SampleFormat& format);

  /// `picture` may be null. One that is not square keeps its shape, in the middle of the square.
  void set_picture(std::shared_ptr<const Plane<Rgba>> picture);

  /// Says that the next face is another person's, or in another scene.
  void forget_face();

  /// What to lay over `video`. It is good until the next call.
  const Layer& draw(const PictureView& video, const PaintedFace& face, const PaintStyle& style);

 private:
  void look_for_occluder(const PictureView& video, std::span<const Point> nodes,
                         std::span<const float> clearness, bool is_wanted);
  [[nodiscard]] BytePlane skin_light(const PictureView& video, const BytePlane& opacity);
  [[nodiscard]] int black() const { return format_.full_range ? 0 : static_cast<int>(kBlack.y); }

  SampleFormat format_;
  std::shared_ptr<const Topology> mesh_;
  MeshPainter painter_;
  std::shared_ptr<const Plane<Rgba>> picture_;
  std::optional<Artwork> artwork_;
  std::vector<Point> texels_;
  std::optional<Surface> surface_;
  int clear_frames_ = 0;  ///< in a row since the surface was remembered
  float full_light_ = 0;  ///< the skin's luma above black at which paint has its own colour
  Layer layer_;
};

}  // namespace snhc
