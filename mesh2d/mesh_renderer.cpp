#include "mesh2d/mesh_renderer.h"

#include <algorithm>
#include <utility>

#include "mesh2d/compositing.h"
#include "mesh2d/wireframe.h"

namespace snhc {
namespace {

Point size_of(int width, int height) {
  return {static_cast<float>(width), static_cast<float>(height)};
}

}  // namespace

MeshRenderer::MeshRenderer(int width, int height, const SampleFormat& format)
    : size_(size_of(width, height)), format_(format) {}

void MeshRenderer::replace_texture(std::shared_ptr<const Plane<Rgba>> picture) {
  if (picture == replacement_) return;
  replacement_ = std::move(picture);
  artwork_.reset();
}

void MeshRenderer::advance(const MeshFrame& frame) {
  before_ = latest_;
  if (frame.topology) {
    if (!region_) region_.emplace(*frame.topology);
    latest_.warp = std::make_shared<MeshWarp>(frame.topology);
    if (frame.texture) {
      latest_.own_texture =
          std::make_shared<ObjectTexture>(*frame.texture, frame.topology, frame.nodes);
    }
    if (latest_.own_texture) latest_.own_texels = latest_.own_texture->texels_of(*frame.topology);
  }
  latest_.nodes = latest_.warp ? frame.nodes : std::vector<Point>{};
  latest_.hidden = frame.hidden;
}

/// The nodes of the earlier frame's mesh.
std::vector<Point> MeshRenderer::nodes_between(float progress) const {
  if (before_.nodes.empty() || latest_.nodes.empty()) return before_.nodes;
  std::vector<Point> nodes =
      carry(before_.warp->topology().origins, latest_.warp->topology(), latest_.nodes);
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    nodes[node] = before_.nodes[node] + (nodes[node] - before_.nodes[node]) * progress;
  }
  return nodes;
}

const Artwork& MeshRenderer::artwork() {
  if (artwork_) return *artwork_;
  const Placement frame(std::array<Point, 2>{Point{}, size_});
  const bool is_frame = size_of(replacement_->width(), replacement_->height()) == size_;
  return artwork_.emplace(replacement_->view(), 1, is_frame ? frame : region_.value_or(frame),
                          Fit::stretch, format_);
}

void MeshRenderer::draw_object(const Moment& moment, std::span<const Point> nodes, const Box& box,
                               bool wireframe) {
  const Topology& mesh = moment.warp->topology();
  if (replacement_) {
    moment.warp->draw(nodes, artwork().texels_at(mesh.origins), artwork().texture(), box, layer_);
  } else if (moment.own_texture) {
    moment.warp->draw(nodes, moment.own_texels, moment.own_texture->texture(), box, layer_);
  } else {
    layer_.clear(box);
    wireframe = true;
  }
  if (wireframe) draw_wireframe(nodes, mesh.triangles, moment.hidden, format_, layer_);
}

void MeshRenderer::draw(const PictureSpan& picture, const MeshView& view,
                        PlaneSpan<std::uint8_t> alpha) {
  const bool between = view.progress < 1;
  const Point size = size_of(picture.width(), picture.height());
  const std::vector<Point> nodes = scaled(between ? nodes_between(view.progress) : latest_.nodes,
                                          {size.x / size_.x, size.y / size_.y});
  const Box box = bounds_of(nodes, picture.width(), picture.height());
  if (box.empty()) {
    layer_.clear({});
  } else {
    draw_object(between ? before_ : latest_, nodes, box, view.wireframe);
  }
  const auto [red, green, blue, opacity] = view.background;
  lay_on_colour(layer_.texels, layer_.box, texel_of({red, green, blue, 255}, format_), opacity,
                picture, alpha);
}

}  // namespace snhc
