#include "mesh2d/mesh_overlay.h"

#include <algorithm>
#include <utility>

#include "mesh2d/compositing.h"
#include "mesh2d/wireframe.h"

namespace snhc {

MeshOverlay::MeshOverlay(const SampleFormat& format, std::span<const Point> region)
    : format_(format) {
  if (!region.empty()) placement_.emplace(region);
}

void MeshOverlay::change_video(const SampleFormat& format) {
  format_ = format;
  artwork_.reset();
  surface_.reset();
}

void MeshOverlay::set_picture(std::shared_ptr<const Plane<Rgba>> picture, float pixel_aspect) {
  if (picture == picture_ && pixel_aspect == pixel_aspect_) return;
  picture_ = std::move(picture);
  pixel_aspect_ = pixel_aspect;
  artwork_.reset();
}

void MeshOverlay::advance(const MeshFrame& frame, const Point& scale) {
  if (frame.topology) {
    mesh_ = frame.topology;
    warp_.emplace(mesh_);
    if (!placement_) placement_.emplace(*mesh_);
  }
  nodes_ = mesh_ ? scaled(frame.nodes, scale) : std::vector<Point>{};
  hidden_ = frame.hidden;
  if (std::ranges::count(hidden_, 0) == std::ssize(hidden_)) hidden_.clear();
}

const Layer& MeshOverlay::draw(const PictureView& video, const OverlayStyle& style) {
  const Box box = bounds_of(nodes_, video.width(), video.height());
  if (box.empty()) {
    layer_.clear({});
    return layer_;
  }
  // Even with no picture, so that one that is set later has the same light.
  if (!surface_ || (!surface_is_whole_ && hidden_.empty())) remember_surface(video);
  if (picture_) {
    draw_picture(video, style, box);
  } else {
    layer_.clear(box);
  }
  if (style.wireframe || !picture_) {
    draw_wireframe(nodes_, mesh_->triangles, hidden_, format_, layer_);
  }
  return layer_;
}

void MeshOverlay::remember_surface(const PictureView& video) {
  surface_.emplace(video, mesh_, nodes_, format_.full_range ? 0 : static_cast<int>(kBlack.y));
  surface_is_whole_ = hidden_.empty();
}

void MeshOverlay::draw_picture(const PictureView& video, const OverlayStyle& style, Box box) {
  if (!artwork_ || artwork_fit_ != style.fit) {
    artwork_.emplace(picture_->view(), pixel_aspect_, *placement_, style.fit, format_);
    artwork_fit_ = style.fit;
  }
  const bool looks = style.occlusion || style.shading;
  if (looks) {
    surface_->look(video, mesh_, nodes_, hidden_, surface_->aligned(box));
    // The tracker sees all of it, so the object itself has changed, as after a cut.
    if (hidden_.empty() && surface_->looks_covered()) {
      remember_surface(video);
      surface_->look(video, mesh_, nodes_, hidden_, surface_->aligned(box));
    }
    box = surface_->aligned(box);
  }
  warp_->draw(nodes_, artwork_->texels_at(mesh_->origins), artwork_->texture(), box, layer_);
  if (looks) surface_->apply(style.shading, style.occlusion, layer_);
  if (style.opacity < 1) fade(style.opacity, layer_.texels);
}

}  // namespace snhc
