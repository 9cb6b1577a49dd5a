#include "mesh2d/mesh_check.h"

#include <cmath>
#include <span>
#include <string>

#include "codec/error.h"
#include "include/snhc.h"

namespace snhc {
namespace {

static_assert(SNHC_MESH_MAX_NODES == kMaxMeshNodes);

using std::to_string;

[[noreturn]] void fail(const std::string& fault) { throw DataError("the mesh " + fault); }

void check_points(std::span<const Point> points, const std::string& name) {
  if (points.size() > kMaxMeshNodes) {
    fail("has more than " + to_string(kMaxMeshNodes) + " " + name + "s");
  }
  const auto in_range = [](float value) { return std::abs(value) <= SNHC_MESH_MAX_COORDINATE; };
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (in_range(points[i].x) && in_range(points[i].y)) continue;
    fail("has " + name + " " + to_string(i) + " at no place within " +
         to_string(SNHC_MESH_MAX_COORDINATE) + " pixels");
  }
}

void check_triangles(const Topology& topology) {
  const auto& origins = topology.origins;
  if (topology.triangles.empty()) fail("has no triangle");
  if (topology.triangles.size() > SNHC_MESH_MAX_TRIANGLES) {
    fail("has more than " + to_string(SNHC_MESH_MAX_TRIANGLES) + " triangles");
  }
  double area = 0;
  for (const auto& [a, b, c] : topology.triangles) {
    for (const int node : {a, b, c}) {
      if (node >= 0 && node < std::ssize(origins)) continue;
      fail("has a triangle with node " + to_string(node) + ", but its nodes are 0 to " +
           to_string(origins.size() - 1));
    }
    if (a == b || b == c || c == a) fail("has a triangle with the same node twice");
    area += clockwise_area(origins[a], origins[b], origins[c]);
  }
  // Only the sum is tested, since rounding may turn a sliver over.
  if (area < 0) fail("has triangles that run anticlockwise");
}

void check_topology(const Topology& topology, std::ptrdiff_t node_count) {
  if (node_count == 0) fail("has a key frame with no nodes");
  if (std::ssize(topology.origins) != node_count) {
    fail("has " + to_string(node_count) + " nodes but " + to_string(topology.origins.size()) +
         " origins");
  }
  check_points(topology.origins, "origin");
  check_triangles(topology);
  if (const int count = topology.boundary_nodes; count != 0 && (count < 3 || count > node_count)) {
    fail("has an impossible number of boundary nodes");
  }
  if (!topology.grid) return;
  const auto [columns, rows, split] = *topology.grid;
  if (columns < 2 || rows < 2 || std::int64_t{columns} * rows != node_count ||
      2 * std::ptrdiff_t{columns - 1} * (rows - 1) != std::ssize(topology.triangles)) {
    fail("has a grid that does not match its nodes and triangles");
  }
}

void check_texture(const KeyTexture& texture) {
  const auto in = [](int value, int least) { return value >= least && value <= kMaxPictureSide; };
  const auto [left, top, width, height] = texture.window;
  if (!in(left, 0) || !in(top, 0) || !in(width, 1) || !in(height, 1) || left % 2 != 0 ||
      top % 2 != 0 || !in(texture.picture.width(), 1) || !in(texture.picture.height(), 1)) {
    fail("has a texture with an impossible window or size");
  }
}

void check_hidden_count(const MeshFrame& frame, const Topology& topology) {
  if (frame.hidden.empty() || frame.hidden.size() == topology.triangles.size()) return;
  fail("has " + to_string(topology.triangles.size()) + " triangles but " +
       to_string(frame.hidden.size()) + " hidden flags");
}

}  // namespace

void check_mesh_frame(const MeshFrame& frame) {
  check_points(frame.nodes, "node");
  if (std::ranges::any_of(frame.hidden, [](std::uint8_t flag) { return flag > 1; })) {
    fail("has a hidden flag that is neither 0 nor 1");
  }
  if (frame.topology) {
    check_topology(*frame.topology, std::ssize(frame.nodes));
    check_hidden_count(frame, *frame.topology);
  }
  if (frame.texture) {
    if (!frame.topology) fail("has a texture on a frame that is no key");
    check_texture(*frame.texture);
  }
}

void check_mesh_frame(const MeshFrame& frame, const Topology* latest) {
  check_mesh_frame(frame);
  if (frame.topology || (frame.nodes.empty() && frame.hidden.empty())) return;
  if (latest == nullptr) fail("does not start with a key frame");
  if (!frame.nodes.empty() && frame.nodes.size() != latest->origins.size()) {
    fail("has " + to_string(frame.nodes.size()) + " nodes, but its key frame has " +
         to_string(latest->origins.size()));
  }
  check_hidden_count(frame, *latest);
}

}  // namespace snhc
