#include "face/builtin_parts.h"
#include "face/edge_middles.h"

namespace snhc::builtin {
namespace {

/// Irons out the facets that a mean of measurements has, away from the lids, lips and nostrils.
void relax(Head& head) {
  constexpr int kRounds = 5;
  // Taubin's pair of steps smooths without shrinking.
  constexpr std::array kSteps{0.55F, -0.56F};
  const MeshLinks mesh(head.triangles, head.vertex_count());
  std::vector<float> freedom;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Vec3 place = on_left(head.vertices[vertex]);
    const auto clear_of = [&](const Vec3& centre, const Vec3& radii) {
      return ease(1, 1.5F, (place - centre).cwiseQuotient(radii).norm());
    };
    freedom.push_back(mesh.vertices[vertex].is_on_border()
                          ? 0
                          : clear_of({3.15F, 2.75F, 3.7F}, {1.7F, 0.8F, 2}) *
                                clear_of({0, -3.8F, 5}, {2.8F, 1.1F, 3}));
  }
  for (int round = 0; round < 2 * kRounds; ++round) {
    const std::vector<Vec3> before = head.vertices;
    const std::vector<Vec3> normals = area_normals(head);
    for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
      Vec3 pull = Vec3::Zero();
      float weights = 0;
      for (const int neighbour : mesh.vertices[vertex].neighbours) {
        const Vec3 arm = before[neighbour] - before[vertex];
        const float weight = 1 / (arm.norm() + 0.01F);
        pull += weight * arm;
        weights += weight;
      }
      const Vec3 normal = normals[vertex].normalized();
      head.vertices[vertex] +=
          kSteps[round % 2] * freedom[vertex] * normal.dot(pull) / weights * normal;
    }
  }
}

}  // namespace

int refine_skin(Head& head) {
  const MeshLinks mesh(head.triangles, head.vertex_count());
  const std::vector<Blend> middles = edge_middles(mesh, head.vertices);
  const int first = head.vertex_count();
  for (std::size_t edge = 0; edge < middles.size(); ++edge) {
    Vec3 position = Vec3::Zero();
    for (const auto& [vertex, weight] : middles[edge])
      position += static_cast<float>(weight) * head.vertices[vertex];
    const auto [from, to] = mesh.edges[edge];
    const int vertex = head.add_vertex(position, std::max(head.parts[from], head.parts[to]),
                                       (head.uv[from] + head.uv[to]) / 2);
    head.anchoring[vertex].body = (head.anchoring[from].body + head.anchoring[to].body) / 2;
  }
  follow(first, middles, head);

  head.triangles.clear();
  for (std::size_t index = 0; index < mesh.triangles.size(); ++index) {
    const auto& [a, b, c] = mesh.triangles[index];
    const auto& [ab, bc, ca] = mesh.sides[index];
    head.triangles.insert(head.triangles.end(), {{a, first + ab, first + ca},
                                                 {b, first + bc, first + ab},
                                                 {c, first + ca, first + bc},
                                                 {first + ab, first + bc, first + ca}});
  }
  relax(head);
  return first;
}

std::vector<int> refined_line(const Head& head, std::span<const int> line) {
  // An old vertex is the first corner of each of its triangles.
  const auto neighbours = [&](int vertex) {
    std::vector<int> found;
    for (const Triangle& corners : head.triangles) {
      if (corners[0] == vertex) found.insert(found.end(), {corners[1], corners[2]});
    }
    return found;
  };
  std::vector<int> refined{line.front()};
  for (const int vertex : line.subspan(1)) {
    const std::vector<int> ahead = neighbours(vertex);
    const std::vector<int> behind = neighbours(refined.back());
    refined.insert(refined.end(), {*std::ranges::find_first_of(ahead, behind), vertex});
  }
  return refined;
}

}  // namespace snhc::builtin
