#include <map>

#include "face/figure_openings.h"

namespace snhc {
namespace {

constexpr float kFineEdge = 0.25F;
constexpr float kOnRim = 2e-4F;

float height_over(const Rims& rims, const Vec3& point, bool is_upper) {
  return point.y() - rims.at(point.x(), is_upper).y();
}

/// A coarse mesh could not follow the rims, nor bend as lips and lids do.
void refine(const Rims& rims, Figure& figure) {
  const Head& head = figure.head;
  const auto halve = [&](int a, int b) -> std::optional<float> {
    const float length = (head.vertices[a] - head.vertices[b]).norm();
    if (length < kFineEdge || head.parts[a] != Part::skin) return std::nullopt;
    const Vec3 middle = (head.vertices[a] + head.vertices[b]) / 2;
    return rims.is_near(middle, 0.25F + length / 2) ? std::optional(0.5F) : std::nullopt;
  };
  for (int round = 0; round < 5; ++round) {
    if (!figure.split_edges(halve)) return;
  }
}

void split_along(const Rims& rims, bool is_upper, Figure& figure) {
  const Head& head = figure.head;
  figure.split_edges([&](int a, int b) -> std::optional<float> {
    const Vec3& from = head.vertices[a];
    const Vec3& to = head.vertices[b];
    if (head.parts[a] != Part::skin || !rims.is_near(from, 2 * kFineEdge)) return std::nullopt;
    const auto height = [&](float share) {
      return height_over(rims, from + share * (to - from), is_upper);
    };
    if (height(0) * height(1) > 0 || std::min(std::abs(height(0)), std::abs(height(1))) < kOnRim)
      return std::nullopt;
    float share = 0.5F;
    for (int halvings = 2; halvings < 18; ++halvings) {
      share += std::ldexp(height(share) * height(0) > 0 ? 1.0F : -1.0F, -halvings);
    }
    return rims.inset(std::lerp(from.x(), to.x(), share)) > 0 ? std::optional(share) : std::nullopt;
  });
}

}  // namespace

void cut_open(const Rims& rims, Figure& figure, std::vector<Flap>& flaps) {
  constexpr float kParting = 0.002F;
  constexpr float kJoinedCorner = 0.12F;
  Head& head = figure.head;
  refine(rims, figure);
  for (const bool is_upper : {true, false}) split_along(rims, is_upper, figure);
  figure.drop_triangles([&](int index) {
    const Triangle& corners = head.triangles[index];
    return head.parts[corners[0]] == Part::skin && rims.is_near(figure.centre_of(corners), 0);
  });

  // Each flap gets its own copy of a rim's vertex, and one further in.
  std::map<std::pair<int, bool>, std::pair<int, int>> copies;
  const auto copies_of = [&](int vertex, bool is_upper) {
    const auto [entry, is_new] = copies.try_emplace({vertex, is_upper});
    if (!is_new) return entry->second;
    const float away = is_upper ? 1 : -1;
    const auto [edge, inner] = entry->second = {figure.add_copy(vertex), figure.add_copy(vertex)};
    if (rims.inset(head.vertices[vertex].x()) > kJoinedCorner)
      head.vertices[edge].y() += away * kParting;
    head.vertices[inner] += Vec3(0, 0.02F * away, -0.4F);
    return entry->second;
  };
  const int count = figure.triangle_count();
  for (int index = 0; index < count; ++index) {
    const Triangle corners = head.triangles[index];
    const Flap flap = rims.flap_at(figure.centre_of(corners));
    if (head.parts[corners[0]] != Part::skin || flap.opening < 0) continue;
    const auto is_on_rim = [&](int vertex) {
      const Vec3& point = head.vertices[vertex];
      return rims.is_near(point, kOnRim) &&
             std::abs(height_over(rims, point, flap.is_upper)) < kOnRim;
    };
    for (int corner = 0; corner < 3; ++corner) {
      if (!is_on_rim(corners[corner])) continue;
      const auto [edge, inner] = copies_of(corners[corner], flap.is_upper);
      head.triangles[index][corner] = edge;
      if (!is_on_rim(corners[(corner + 1) % 3])) continue;
      const auto [next_edge, next_inner] = copies_of(corners[(corner + 1) % 3], flap.is_upper);
      figure.add_triangle({next_edge, edge, inner}, figure.materials[index]);
      figure.add_triangle({next_edge, inner, next_inner}, figure.materials[index]);
    }
  }
  flaps.resize(head.vertices.size());
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Flap flap = rims.flap_at(head.vertices[vertex]);
    if (head.parts[vertex] == Part::skin && flap.opening >= 0) flaps[vertex] = flap;
  }
}

}  // namespace snhc
