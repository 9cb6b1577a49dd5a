#include "mesh2d/silhouette.h"

#include <cmath>
#include <tuple>

namespace snhc {
namespace {

/// A pixel this much nearer than an edge, as a share of the depth, hides it.
constexpr float kHidingLead = 0.004F;

/// An edge in axes where it runs more along than across, counted from the box's first pixel centre.
struct EdgeEnd {
  float along;
  float across;
  float nearness;
};

void cross_edge(const DrawnVertex& from, const DrawnVertex& to, std::int32_t triangle,
                const Visibility& visibility, std::vector<SilhouetteCrossing>& crossings) {
  const Box& box = visibility.box;
  const bool level = std::abs(to.x - from.x) >= std::abs(to.y - from.y);
  const auto end_of = [&](const DrawnVertex& vertex) {
    const float x = vertex.x - static_cast<float>(box.left) - 0.5F;
    const float y = vertex.y - static_cast<float>(box.top) - 0.5F;
    return level ? EdgeEnd{x, y, vertex.nearness} : EdgeEnd{y, x, vertex.nearness};
  };
  const EdgeEnd a = end_of(from);
  const EdgeEnd b = end_of(to);
  // An anticlockwise triangle lies above an edge that runs right, and left of one that runs up.
  const bool inside_first = level == (b.along > a.along);
  const int along_step = level ? 1 : visibility.nearness.width();
  const int across_step = level ? visibility.nearness.width() : 1;
  const auto across_limit = static_cast<float>((level ? box.height : box.width) - 1);
  const float* nearness = visibility.nearness.row(0);

  const int begin = std::max(0, static_cast<int>(std::ceil(std::min(a.along, b.along))));
  const int end = std::min(level ? box.width : box.height,
                           static_cast<int>(std::ceil(std::max(a.along, b.along))));
  for (int along = begin; along < end; ++along) {
    const float share = (static_cast<float>(along) - a.along) / (b.along - a.along);
    const float across = a.across + share * (b.across - a.across);
    if (across <= 0 || across > across_limit) continue;
    const float before = std::ceil(across) - 1;
    const int first = along * along_step + static_cast<int>(before) * across_step;
    const SilhouetteCrossing crossing =
        inside_first
            ? SilhouetteCrossing{first, first + across_step, triangle, across - before}
            : SilhouetteCrossing{first + across_step, first, triangle, before + 1 - across};
    const float edge = a.nearness + share * (b.nearness - a.nearness);
    if (nearness[crossing.outside] < edge &&
        nearness[crossing.inside] > nearness[crossing.outside] &&
        nearness[crossing.inside] < edge * (1 + kHidingLead)) {
      crossings.push_back(crossing);
    }
  }
}

}  // namespace

SilhouetteFinder::SilhouetteFinder(std::span<const Triangle> triangles)
    : neighbours_(triangles.size(), {kNoTriangle, kNoTriangle, kNoTriangle}) {
  std::vector<std::tuple<int, int, std::int32_t>> edges;  // from, to, triangle
  for (std::size_t index = 0; index < triangles.size(); ++index) {
    for (int corner = 0; corner < 3; ++corner) {
      edges.emplace_back(triangles[index][corner], triangles[index][(corner + 1) % 3], index);
    }
  }
  std::sort(edges.begin(), edges.end());
  for (std::size_t index = 0; index < triangles.size(); ++index) {
    for (int corner = 0; corner < 3; ++corner) {
      const int from = triangles[index][(corner + 1) % 3];
      const int to = triangles[index][corner];
      const auto found = std::lower_bound(edges.begin(), edges.end(), std::tuple(from, to, 0));
      if (found != edges.end() && std::get<0>(*found) == from && std::get<1>(*found) == to) {
        neighbours_[index][corner] = std::get<2>(*found);
      }
    }
  }
}

void SilhouetteFinder::find(std::span<const DrawnVertex> vertices,
                            std::span<const Triangle> triangles, const Visibility& visibility,
                            std::vector<SilhouetteCrossing>& crossings) const {
  crossings.clear();
  std::vector<std::uint8_t> drawn;
  drawn.reserve(triangles.size());
  for (const auto& [a, b, c] : triangles) {
    drawn.push_back(is_drawn(vertices[a], vertices[b], vertices[c]) ? 1 : 0);
  }
  for (std::size_t index = 0; index < triangles.size(); ++index) {
    if (drawn[index] == 0) continue;
    for (int corner = 0; corner < 3; ++corner) {
      const std::int32_t neighbour = neighbours_[index][corner];
      if (neighbour != kNoTriangle && drawn[neighbour] != 0) continue;
      cross_edge(vertices[triangles[index][corner]], vertices[triangles[index][(corner + 1) % 3]],
                 static_cast<std::int32_t>(index), visibility, crossings);
    }
  }
}

void smooth_silhouettes(std::span<const SilhouetteCrossing> crossings, Plane<Texel>& layer) {
  Texel* texels = layer.row(0);
  for (const SilhouetteCrossing& crossing : crossings) {
    const bool spills = crossing.reach > 0.5F;
    Texel& cut = texels[spills ? crossing.outside : crossing.inside];
    const Texel other = texels[spills ? crossing.inside : crossing.outside];
    cut = mix_texels(cut, other, static_cast<std::uint32_t>(std::abs(crossing.reach - 0.5F) * 256));
  }
}

}  // namespace snhc
