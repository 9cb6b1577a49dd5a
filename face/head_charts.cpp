#include "face/head_charts.h"

#include <Eigen/Geometry>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "face/feature_mesh.h"

namespace snhc {
namespace {

/// How a triangle is flattened. 0 to 11 are the views along each axis, either way, of the head and
/// then of the ears.
constexpr int kFace = 12;
constexpr int kAsPainted = 13;
constexpr int kGutter = 8;

int view_of(const Head& head, const std::vector<Vec3>& places, int triangle) {
  const auto& [a, b, c] = head.triangles[triangle];
  const Part part = std::max({head.parts[a], head.parts[b], head.parts[c]});

  const Vec3 normal = (places[b] - places[a]).cross(places[c] - places[a]).normalized();
  if (part == Part::skin) return kFace;
  int axis = 0;
  normal.cwiseAbs().maxCoeff(&axis);
  return 2 * axis + (normal[axis] < 0 ? 1 : 0) + (part == Part::ear ? 6 : 0);
}

/// In about centimetres. The face keeps its old layout, and gets more texels than the rest.
Vec2 flattened(const Head& head, const std::vector<Vec3>& places, int vertex, int view) {
  if (view >= kFace) return (view == kFace ? 1.25F : 1) * head.uv[vertex] / head.texels_per_cm;
  const Vec3& place = places[vertex];
  return 0.65F * Vec2(place[(view / 2 + 1) % 3], place[(view / 2 + 2) % 3]);
}

/// For each triangle, one that stands for all that it is joined to by edges, in the same view.
std::vector<int> charts_of(const Head& head, const std::vector<int>& views) {
  std::vector<int> roots(views.size());
  std::iota(roots.begin(), roots.end(), 0);
  const auto root = [&](int triangle) {
    while (roots[triangle] != triangle) triangle = roots[triangle] = roots[roots[triangle]];
    return triangle;
  };
  std::map<std::array<int, 3>, int> edges;
  for (int triangle = 0; triangle < std::ssize(views); ++triangle) {
    const Triangle& corners = head.triangles[triangle];
    for (int corner = 0; corner < 3; ++corner) {
      const auto [low, high] = std::minmax(corners[corner], corners[(corner + 1) % 3]);
      const std::array key{views[triangle], low, high};
      const int other = root(edges.try_emplace(key, triangle).first->second);
      roots[root(triangle)] = other;
    }
  }
  for (int triangle = 0; triangle < std::ssize(views); ++triangle) roots[triangle] = root(triangle);
  return roots;
}

void repeat_motions(const std::vector<int>& originals, int first_copy, Rig& rig) {
  std::vector<std::vector<int>> copies(first_copy);
  for (int copy = first_copy; copy < std::ssize(originals); ++copy)
    copies[originals[copy]].push_back(copy);
  const auto repeat = [&](std::vector<VertexShift>& shifts) {
    for (const auto& [vertex, shift] : std::vector(shifts)) {
      for (const int copy : copies[vertex]) shifts.push_back({copy, shift});
    }
  };
  for (std::vector<VertexShift>& shifts : rig.shifts) repeat(shifts);
  for (Morph& morph : rig.morphs) repeat(morph.shifts);
  for (const Turn& turn : std::vector(rig.turns)) {
    Turn again{turn.fap, turn.centre, turn.axis, first_copy, {}};
    for (int copy = first_copy; copy < std::ssize(originals); ++copy) {
      const int place = originals[copy] - turn.first_vertex;
      if (place < 0 || place >= std::ssize(turn.weights)) continue;
      again.weights.resize(copy - first_copy);
      again.weights.push_back(turn.weights[place]);
    }
    if (!again.weights.empty()) rig.turns.push_back(std::move(again));
  }
}

int repeat_vertex(int vertex, Head& head) {
  const int copy =
      head.add_vertex(Vec3(head.vertices[vertex]), head.parts[vertex], Vec2(head.uv[vertex]));
  head.anchoring[copy] = head.anchoring[vertex];
  head.opacity[copy] = head.opacity[vertex];
  head.welds.resize(copy + 1);
  head.welds[copy] = head.welds[vertex];
  return copy;
}

/// Puts the boxes on shelves, the tallest first, and returns how far each is moved.
std::map<int, Vec2> pack(const std::map<int, Eigen::AlignedBox2f>& boxes, HeadCharts& layout) {
  std::vector<std::array<int, 3>> sizes;
  int area = 0;
  for (const auto& [chart, box] : boxes) {
    const Eigen::Array2i size = (box.sizes().array().cast<int>() / 4 + 1) * 4 + 2 * kGutter;
    sizes.push_back({size.y(), size.x(), chart});
    area += size.prod();
    layout.width = std::max(layout.width, size.x());
  }
  layout.width = std::max(layout.width, static_cast<int>(std::sqrt(area)) / 8 * 10);
  std::ranges::sort(sizes, std::greater());
  std::map<int, Vec2> moves;
  Eigen::Vector2i corner(0, 0);
  for (const auto& [height, width, chart] : sizes) {
    if (corner.x() + width > layout.width) corner = {0, layout.height};
    moves[chart] = corner.cast<float>() + Vec2::Constant(kGutter) - boxes.at(chart).min();
    layout.height = std::max(layout.height, corner.y() + height);
    corner.x() += width;
  }
  return moves;
}

}  // namespace

HeadCharts lay_out_charts(Head& head, const std::vector<Vec3>& places, float texels_per_cm) {
  const int old_count = head.vertex_count();
  std::vector<int> views(head.triangles.size());
  const std::vector<Vec3> normals = smooth_normals(head, places, outer_triangles(head));
  for (int triangle = 0; triangle < std::ssize(views); ++triangle)
    views[triangle] = normals[head.triangles[triangle][0]].isZero()
                          ? kAsPainted
                          : view_of(head, places, triangle);
  const std::vector<int> charts = charts_of(head, views);

  HeadCharts layout;
  layout.originals.resize(old_count);
  std::iota(layout.originals.begin(), layout.originals.end(), 0);
  for (int vertex = static_cast<int>(head.welds.size()); vertex < old_count; ++vertex)
    head.welds.push_back(vertex);
  // The face keeps its own vertices.
  std::vector<int> owners(old_count, -1);
  for (int triangle = 0; triangle < std::ssize(views); ++triangle) {
    for (const int vertex : head.triangles[triangle]) {
      if (owners[vertex] < 0 || views[triangle] == kFace) owners[vertex] = charts[triangle];
    }
  }
  std::map<std::pair<int, int>, int> copies;
  for (int triangle = 0; triangle < std::ssize(views); ++triangle) {
    for (int& vertex : head.triangles[triangle]) {
      if (owners[vertex] == charts[triangle]) continue;
      const auto [entry, is_new] = copies.try_emplace({vertex, charts[triangle]});
      if (is_new) {
        entry->second = repeat_vertex(vertex, head);
        layout.originals.push_back(vertex);
        owners.push_back(charts[triangle]);
      }
      vertex = entry->second;
    }
  }
  repeat_motions(layout.originals, old_count, head.rig);

  std::vector<Vec2> uv(head.uv.size(), Vec2::Zero());
  std::map<int, Eigen::AlignedBox2f> boxes;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (owners[vertex] < 0) continue;
    uv[vertex] =
        texels_per_cm * flattened(head, places, layout.originals[vertex], views[owners[vertex]]);
    boxes[owners[vertex]].extend(uv[vertex]);
  }
  const std::map<int, Vec2> moves = pack(boxes, layout);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (owners[vertex] >= 0) uv[vertex] += moves.at(owners[vertex]);
  }
  for (const auto& [chart, box] : boxes) {
    if (views[chart] != kAsPainted) continue;
    const Eigen::Vector2i corner =
        (box.min() + moves.at(chart)).array().round().cast<int>() - kGutter;
    const Eigen::Vector2i size = box.sizes().cast<int>().array() + 2 * kGutter;
    layout.painted.push_back({{corner.x(), corner.y(), size.x(), size.y()}, moves.at(chart)});
  }
  layout.old_texels_per_new = head.texels_per_cm / texels_per_cm;
  layout.old_uv = std::exchange(head.uv, std::move(uv));
  head.texels_per_cm = texels_per_cm;
  return layout;
}

}  // namespace snhc
