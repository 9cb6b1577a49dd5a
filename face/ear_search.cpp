#include "face/ear_search.h"

namespace snhc {

std::vector<int> ear_vertices(const Head& head, Side side) {
  std::vector<int> ear;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (head.parts[vertex] == Part::ear && head.vertices[vertex].x() * outwards(side) > 0)
      ear.push_back(vertex);
  }
  return ear;
}

std::vector<bool> vertices_by_ears(const Head& head) {
  constexpr float kBeside = 0.7F;
  std::vector<bool> is_near(head.vertices.size());
  for (const Side side : kSides) {
    const std::vector<int> ear = ear_vertices(head, side);
    Eigen::AlignedBox3f box;
    for (const int vertex : ear) box.extend(head.vertices[vertex]);
    for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
      const Vec3& place = head.vertices[vertex];
      if (box.exteriorDistance(place) > kBeside) continue;
      is_near[vertex] = std::ranges::any_of(
          ear, [&](int other) { return (head.vertices[other] - place).norm() < kBeside; });
    }
  }
  return is_near;
}

std::optional<Eigen::Affine3f> search_ear(std::span<const int> ear, std::span<const Vec3> vertices,
                                          std::span<const Vec3> normals,
                                          const SurfaceSearch& scan) {
  constexpr std::size_t kSamples = 60;
  constexpr float kReach = 0.6F;
  constexpr float kWorstMisfit = 0.42F;
  if (ear.empty()) return std::nullopt;
  Vec3 middle = Vec3::Zero();
  for (const int vertex : ear) middle += vertices[vertex] / static_cast<float>(ear.size());

  // On a scan of the face alone, the edge of a cheek would pass for an ear.
  if (!scan.nearest(middle - 2 * Vec3::UnitZ(), Vec3::Zero(), 3)) return std::nullopt;

  // A guess is a move, and how much larger the ear is in tenths.
  const auto move_of = [&](const Eigen::Vector4f& guess) -> Eigen::Affine3f {
    return Eigen::Translation3f(middle + guess.head<3>()) * Eigen::Scaling(1 + guess[3] / 10) *
           Eigen::Translation3f(-middle);
  };
  Eigen::Vector4f best = Eigen::Vector4f::Zero();
  float least = 2 * kReach;
  const auto attempt = [&](const Eigen::Vector4f& guess) {
    const Eigen::Affine3f move = move_of(guess);
    float misfit = 0.015F * guess.norm();
    for (std::size_t sample = 0; sample < kSamples && misfit < least; ++sample) {
      // A prime stride, since rings of vertices would all be sampled on the same spokes.
      const int vertex = ear[sample * 101 % ear.size()];
      const auto hit = scan.nearest(move * vertices[vertex], normals[vertex], kReach);
      const float agreement =
          hit ? scan.normal_of(hit->triangle).normalized().dot(normals[vertex]) : 0;
      misfit +=
          (hit ? std::min(hit->distance + 0.3F * (1 - agreement), kReach) : kReach) / kSamples;
    }
    if (misfit >= least) return;
    least = misfit;
    best = guess;
  };
  for (int cell = 0; cell < 5 * 9 * 9; ++cell)
    attempt(0.6F * Eigen::Vector4i(cell % 5 - 2, cell / 5 % 9 - 4, cell / 45 - 4, 0).cast<float>());
  for (const float step : {0.4F, 0.4F, 0.4F, 0.2F, 0.2F, 0.1F}) {
    for (int axis = 0; axis < 4; ++axis) {
      for (const float way : {step, -step}) attempt(best + way * Eigen::Vector4f::Unit(axis));
    }
  }
  return least < kWorstMisfit ? std::optional(move_of(best)) : std::nullopt;
}

}  // namespace snhc
