#include "mesh2d/iso_mesh_encoder.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "mesh2d/rounding.h"
#include "mesh2d/triangulation.h"

namespace snhc {
namespace {

void warn(Warnings& warnings, std::string_view literal) {
  warnings.add(literal, [&] { return "the iso syntax " + std::string(literal); });
}

/// The outline and then the rest.
std::vector<int> with_the_rest(std::vector<int> outline, std::size_t count) {
  std::vector<bool> listed(count);
  for (const int node : outline) {
    if (listed[node]) throw DataError("its outline touches itself");
    listed[node] = true;
  }
  for (int node = 0; std::cmp_less(node, count); ++node) {
    if (!listed[node]) outline.push_back(node);
  }
  return outline;
}

/// In a form that is equal for equal meshes. `order` renames the nodes.
std::vector<Triangle> sorted(std::vector<Triangle> triangles, const std::vector<int>& order = {}) {
  for (Triangle& triangle : triangles) {
    for (int& node : triangle) node = order.empty() ? node : order[node];
    std::ranges::sort(triangle);
  }
  std::ranges::sort(triangles);
  return triangles;
}

Bytes padded(BitWriter& bits) {
  bits.padding();
  return bits.take();
}

}  // namespace

MeshUnit IsoMeshEncoder::encode(const MeshFrame& frame, const TrackInfo& track, bool wants_key,
                                Warnings& warnings) {
  if (frame.nodes.empty()) {
    warn(warnings, "cannot say that the object is lost, so its last mesh stays");
  } else {
    nodes_ = frame.nodes;
  }
  if (std::ranges::count(frame.hidden, 1) > 0) warn(warnings, "cannot say what is hidden");
  if (frame.topology) topology_ = frame.topology;
  const PlaneHeader time = next_time(track.frame_rate, warnings);

  std::vector<HalfPoint> nodes;
  std::optional<int> range_code;
  if (!frame.topology) {
    if (topology_) nodes = rounded(order_, planes_.topology()->triangles, warnings);
    range_code = planes_.range_code_for(nodes);
  }
  if (wants_key || !range_code) {
    try {
      return {MeshSyntax::iso, track, intra_plane(time, warnings)};
    } catch (const DataError& error) {
      if (!range_code) {
        throw DataError(std::string("the iso syntax cannot code this mesh in half pixels: ") +
                        error.what());
      }
      warn(warnings, "puts a key off while the nodes make no Delaunay mesh");
    }
  }
  BitWriter bits;
  const bool moves = nodes != planes_.half_nodes();
  write_mesh_plane_header(bits, {false, moves, time});
  if (moves) planes_.write_motion(bits, nodes, *range_code);
  return {MeshSyntax::iso, {}, padded(bits)};
}

PlaneHeader IsoMeshEncoder::next_time(Fraction rate, Warnings& warnings) {
  PlaneHeader time;
  if (rate.numerator != 0) time.frame_rate = nearest_iso_rate(rate);
  if (!time.frame_rate || std::int64_t{rate.numerator} * time.frame_rate->denominator !=
                              std::int64_t{rate.denominator} * time.frame_rate->numerator) {
    warn(warnings, "cannot state this frame rate, so only a container keeps the times");
  }
  if (skipped_ > kMaxSkippedFrames) warn(warnings, "shortens a gap to 100000 frames");
  time.skipped =
      static_cast<int>(std::min<std::uint64_t>(std::exchange(skipped_, 0), kMaxSkippedFrames));
  return time;
}

Bytes IsoMeshEncoder::intra_plane(const PlaneHeader& time, Warnings& warnings) {
  BitWriter bits;
  write_mesh_plane_header(bits, {true, topology_ != nullptr, time});
  if (!topology_) return padded(bits);
  write_geometry(bits, warnings);
  if (!std::ranges::is_sorted(order_)) warn(warnings, "renumbers the nodes, outline first");
  if (sorted(planes_.topology()->triangles, order_) != sorted(topology_->triangles)) {
    warn(warnings, "replaces the triangles by the Delaunay ones of the key's nodes in half pixels");
  }
  if (nodes_ != topology_->origins) {
    warn(warnings, "carries no origins, so a key's nodes take their place");
  }
  return padded(bits);
}

void IsoMeshEncoder::write_geometry(BitWriter& bits, Warnings& warnings) {
  std::vector<int> order(nodes_.size());
  std::iota(order.begin(), order.end(), 0);
  const std::vector<HalfPoint> nodes = rounded(order, topology_->triangles, warnings);
  const std::optional<Grid>& grid = topology_->grid;
  if (grid && IsoMeshPlanes::is_uniform(nodes, *grid)) {
    planes_.write_uniform(bits, nodes, *grid);
  } else {
    const std::vector<int> outline = outline_of(*topology_);
    order = with_the_rest(outline, nodes.size());
    std::vector<HalfPoint> ordered(nodes.size());
    std::ranges::transform(order, ordered.begin(), [&](int node) { return nodes[node]; });
    planes_.write_delaunay(bits, ordered, static_cast<int>(outline.size()));
    if (grid) {
      warn(warnings,
           "has uniform meshes only at (0, 0) with equal cells of up to 127.5 pixels, so this one "
           "keeps its place as a Delaunay mesh");
    }
  }
  order_ = std::move(order);
}

std::vector<HalfPoint> IsoMeshEncoder::rounded(const std::vector<int>& order,
                                               std::span<const Triangle> triangles,
                                               Warnings& warnings) const {
  std::vector<Point> points(order.size());
  std::ranges::transform(order, points.begin(), [&](int node) { return nodes_[node]; });
  const RoundedPoints fine = round_to_lattice(points, triangles, 1, 1);
  if (fine.folds) warn(warnings, "has only half pixels, which fold a thin triangle");
  std::vector<HalfPoint> nodes(order.size());
  std::ranges::transform(fine.points, nodes.begin(), [&](const FinePoint& point) {
    return HalfPoint{static_cast<int>(point[0] / fine.step()),
                     static_cast<int>(point[1] / fine.step())};
  });
  return nodes;
}

}  // namespace snhc
