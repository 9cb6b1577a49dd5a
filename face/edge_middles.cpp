#include "face/edge_middles.h"

#include <Eigen/Geometry>

namespace snhc {
namespace {

/// The tangent at a border's vertex on the way to its neighbour there, after Catmull and Rom.
Blend border_tangent(const MeshLinks& mesh, std::span<const Vec3> vertices, int from, int to) {
  const MeshLinks::Vertex& links = mesh.vertices[from];
  const int behind = links.after == to ? links.before : links.after;
  const bool is_corner =
      (vertices[to] - vertices[from]).dot(vertices[from] - vertices[behind]) <= 0;
  return is_corner ? Blend{{to, 1}, {from, -1}} : Blend{{to, 0.5}, {behind, -0.5}};
}

/// The same inside the mesh, from the plane that best fits the vertex's neighbours.
Blend inner_tangent(const MeshLinks& mesh, std::span<const Vec3> vertices, int from, int to) {
  constexpr float kLeastSquare = 1e-6F;
  constexpr float kRidge = 0.01F;
  const MeshLinks::Vertex& links = mesh.vertices[from];
  Vec3 normal = Vec3::Zero();
  for (const int triangle : links.triangles) {
    const auto& [a, b, c] = mesh.triangles[triangle];
    normal += (vertices[b] - vertices[a]).cross(vertices[c] - vertices[a]);
  }
  normal.normalize();
  const auto arm = [&](int vertex) -> Vec3 {
    const Vec3 offset = vertices[vertex] - vertices[from];
    return offset - normal * normal.dot(offset);
  };
  const auto weight = [&](int vertex) {
    return 1 / ((vertices[vertex] - vertices[from]).squaredNorm() + kLeastSquare);
  };
  Mat3 spread = kRidge * Mat3::Identity();
  for (const int vertex : links.neighbours)
    spread += weight(vertex) * arm(vertex) * arm(vertex).transpose();
  const Vec3 heading = spread.inverse() * arm(to);
  Blend tangent;
  for (const int vertex : links.neighbours) {
    const float share = weight(vertex) * arm(vertex).dot(heading);
    add_weight(tangent, vertex, share);
    add_weight(tangent, from, -share);
  }
  return tangent;
}

}  // namespace

std::vector<Blend> edge_middles(const MeshLinks& mesh, std::span<const Vec3> vertices) {
  std::vector<Blend> middles;
  for (const auto& [from, to] : mesh.edges) {
    const auto tangent = mesh.vertices[from].after == to ? border_tangent : inner_tangent;
    // The middle of Hermite's cubic.
    Blend& middle = middles.emplace_back(Blend{{from, 0.5}, {to, 0.5}});
    for (const Blend& end :
         {tangent(mesh, vertices, from, to), tangent(mesh, vertices, to, from)}) {
      for (const auto& [index, weight] : end) add_weight(middle, index, weight / 8);
    }
  }
  return middles;
}

}  // namespace snhc
