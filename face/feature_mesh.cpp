#include "face/feature_mesh.h"

#include <numeric>
#include <queue>

namespace snhc {
namespace {

constexpr float kCellSize = 0.4F;

/// The scan within one cube of a grid.
struct Patch {
  Vec3 place = Vec3::Zero();
  Vec3 normal = Vec3::Zero();
  float area = 0;
};

int cell_index(const Eigen::Array3i& cell, const Eigen::Array3i& size) {
  return (cell.z() * size.y() + cell.y()) * size.x() + cell.x();
}

std::vector<Patch> patches_of(const SurfaceSearch& scan, const Eigen::AlignedBox3f& box,
                              const Eigen::Array3i& size) {
  std::vector<Patch> patches(size.prod());
  for (int triangle = 0; triangle < std::ssize(scan.triangles()); ++triangle) {
    const Vec3 middle =
        blend_corners(scan.vertices(), scan.triangles()[triangle], Vec3::Constant(1.0F / 3));
    if (!box.contains(middle)) continue;
    const Vec3 normal = scan.normal_of(triangle);
    Patch& patch =
        patches[cell_index(((middle - box.min()) / kCellSize).array().cast<int>() + 1, size)];
    patch.place += normal.norm() * middle;
    patch.normal += normal;
    patch.area += normal.norm();
  }
  for (Patch& patch : patches) {
    if (patch.area > 0) patch.place /= patch.area;
    patch.normal.normalize();
  }
  return patches;
}

}  // namespace

std::vector<int> pieces_of(const Head& head) {
  std::vector<int> roots(head.vertices.size());
  std::iota(roots.begin(), roots.end(), 0);
  std::ranges::copy(head.welds, roots.begin());
  const auto root = [&](int vertex) {
    while (roots[vertex] != vertex) vertex = roots[vertex] = roots[roots[vertex]];
    return vertex;
  };
  for (const auto& [a, b, c] : head.triangles) {
    for (const int corner : {b, c}) {
      const int joined = root(a);
      roots[root(corner)] = joined;
    }
  }
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) roots[vertex] = root(vertex);
  return roots;
}

std::vector<Triangle> outer_triangles(const Head& head) {
  const std::vector<int> pieces = pieces_of(head);
  std::vector<Triangle> outer;
  std::copy_if(head.triangles.begin(), head.triangles.end() - head.sheer_triangles,
               std::back_inserter(outer), [&](const Triangle& corners) {
                 const Part part = head.parts[corners[0]];
                 return part == Part::ear || (!is_inner(part) && pieces[corners[0]] == pieces[0]);
               });
  return outer;
}

std::vector<Vec3> smooth_normals(const Head& head, std::span<const Vec3> vertices,
                                 std::span<const Triangle> triangles) {
  const auto weld = [&](int vertex) {
    return vertex < std::ssize(head.welds) ? head.welds[vertex] : vertex;
  };
  std::vector<Vec3> sums(vertices.size(), Vec3::Zero());
  for (const auto& [a, b, c] : triangles) {
    const Vec3 normal = (vertices[b] - vertices[a]).cross(vertices[c] - vertices[a]);
    for (const int corner : {a, b, c}) sums[weld(corner)] += normal;
  }
  std::vector<Vec3> normals(vertices.size(), Vec3::Zero());
  for (const Triangle& corners : triangles) {
    for (const int corner : corners) normals[corner] = sums[weld(corner)].normalized();
  }
  return normals;
}

std::vector<FeatureNode> subdivide_feature_mesh(std::span<const Vec3> vertices,
                                                std::span<const Triangle> triangles,
                                                std::span<const int> seeds, float least_spacing) {
  constexpr float kUnreached = 1e6F;
  std::vector<std::vector<int>> neighbours(vertices.size());
  for (const auto& [a, b, c] : triangles) {
    for (const auto& [from, to] : {std::pair{a, b}, {b, c}, {c, a}}) neighbours[from].push_back(to);
  }
  using Entry = std::pair<float, int>;
  std::vector<float> distances(vertices.size(), kUnreached);
  const auto spread = [&](std::span<const int> nodes) {
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
    for (const int node : nodes) front.emplace(0, node);
    while (!front.empty()) {
      const auto [distance, vertex] = front.top();
      front.pop();
      if (distance >= distances[vertex]) continue;
      distances[vertex] = distance;
      for (const int next : neighbours[vertex])
        front.emplace(distance + (vertices[next] - vertices[vertex]).norm(), next);
    }
  };
  spread(seeds);
  std::priority_queue<Entry> widest;
  for (int vertex = 0; vertex < std::ssize(vertices); ++vertex) {
    if (!neighbours[vertex].empty()) widest.emplace(distances[vertex], vertex);
  }
  std::vector<FeatureNode> nodes;
  while (!widest.empty() && widest.top().first >= least_spacing) {
    const auto [distance, vertex] = widest.top();
    widest.pop();
    if (distance > distances[vertex]) {
      widest.emplace(distances[vertex], vertex);
      continue;
    }
    nodes.push_back({vertex, distance});
    spread({&nodes.back().vertex, 1});
  }
  return nodes;
}

std::vector<CurvedPoint> most_curved_points(const SurfaceSearch& scan,
                                            const Eigen::AlignedBox3f& box, int count) {
  // There is an empty cell on every side.
  const Eigen::Array3i size = (box.sizes() / kCellSize).array().cast<int>() + 3;
  const std::vector<Patch> patches = patches_of(scan, box, size);
  std::vector<CurvedPoint> points;
  for (int index = 0; index < std::ssize(patches); ++index) {
    const Patch& own = patches[index];
    if (own.area == 0) continue;
    // Mean curvature is the mean, over all directions, of how fast the normal turns.
    float turning = 0;
    float spread = own.area * kCellSize * kCellSize;
    for (int near = 0; near < 27; ++near) {
      const Patch& other =
          patches[index + cell_index(Eigen::Array3i(near % 3, near / 3 % 3, near / 9) - 1, size)];
      if (other.normal.dot(own.normal) <= 0) continue;
      turning += other.area * (other.normal - own.normal).dot(other.place - own.place);
      spread += other.area * (other.place - own.place).squaredNorm();
    }
    points.push_back({own.place, own.normal, std::abs(turning) / spread});
  }
  std::ranges::stable_sort(points, std::greater(), &CurvedPoint::curvature);
  points.resize(std::min<std::size_t>(points.size(), count));
  for (CurvedPoint& point : points) {
    if (const auto hit = scan.nearest(point.place, point.normal, kCellSize))
      point.place = hit->place;
  }
  return points;
}

}  // namespace snhc
