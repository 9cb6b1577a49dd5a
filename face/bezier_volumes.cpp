#include "face/bezier_volumes.h"

#include <Eigen/LU>
#include <cmath>
#include <limits>
#include <queue>

namespace snhc {
namespace {

/// Shares of the lattice's width. Nearer to a slit than the first, a vertex's height does not tell
/// which lip or lid it is on. The second is the farthest that a volume reaches into a slit.
constexpr float kDoubtfulHeight = 0.017F;
constexpr float kReach = 0.1F;

struct Volume {
  std::array<std::uint16_t, 9> controls{};  ///< row by row
  int section = 0;                          ///< how many slits are above it
  Vec2 least = Vec2::Constant(std::numeric_limits<float>::infinity());
  Vec2 most = -least;
};

std::vector<Volume> volumes_of(const VolumeLattice& lattice) {
  std::vector<Volume> volumes;
  int section = 0;
  for (int row = 0; row < kControlRows - 1; row += 2) {
    if (row == kUpperLidRow || row == kUpperLipRow) {
      ++row;
      ++section;
    }
    for (int column = -kEdgeColumn; column < kEdgeColumn; column += 2) {
      Volume& volume = volumes.emplace_back();
      volume.section = section;
      for (int post = 0; post < 9; ++post) {
        const int index = control_index(row + post / 3, column + post % 3);
        volume.controls[post] = static_cast<std::uint16_t>(index);
        volume.least = volume.least.cwiseMin(lattice[index].place);
        volume.most = volume.most.cwiseMax(lattice[index].place);
      }
    }
  }
  return volumes;
}

std::array<float, 9> products(const std::array<float, 3>& across,
                              const std::array<float, 3>& down) {
  std::array<float, 9> weights{};
  for (int post = 0; post < 9; ++post) weights[post] = across[post % 3] * down[post / 3];
  return weights;
}

struct Location {
  std::array<float, 9> weights{};
  float miss = std::numeric_limits<float>::infinity();
};

/// Finds a place's parameters in a volume by Newton's method, or those of its border if it is
/// outside.
Location locate(const VolumeLattice& lattice, const Volume& volume, const Vec2& place) {
  constexpr int kSteps = 8;
  const auto blend = [&](const std::array<float, 9>& weights) {
    Vec2 sum = Vec2::Zero();
    for (int post = 0; post < 9; ++post)
      sum += weights[post] * lattice[volume.controls[post]].place;
    return sum;
  };
  const auto slopes = [](float t) { return std::array{2 * t - 2, 2 - 4 * t, 2 * t}; };
  Vec2 at(0.5F, 0.5F);
  for (int step = 0; step < kSteps; ++step) {
    const std::array<float, 3> across = bernstein<2>(at.x());
    const std::array<float, 3> down = bernstein<2>(at.y());
    Eigen::Matrix2f tangents;
    tangents.col(0) = blend(products(slopes(at.x()), down));
    tangents.col(1) = blend(products(across, slopes(at.y())));
    const Vec2 miss = place - blend(products(across, down));
    Vec2 next = at + tangents.inverse() * miss;
    if (!next.allFinite()) break;
    // Above or below the volume, the place takes the border straight beneath or over it.
    const float past = next.y() - std::clamp(next.y(), 0.0F, 1.0F);
    next.x() += past * tangents(0, 1) / tangents(0, 0);
    if (next.allFinite()) at = next.cwiseMax(0).cwiseMin(1);
  }
  const std::array<float, 9> weights = products(bernstein<2>(at.x()), bernstein<2>(at.y()));
  return {weights, (place - blend(weights)).norm()};
}

/// The height of the line half way between a slit's two rows.
float slit_height(const VolumeLattice& lattice, int upper_row, float x) {
  const auto post = [&](int column) -> Vec2 {
    return (lattice[control_index(upper_row, column)].place +
            lattice[control_index(upper_row + 1, column)].place) /
           2;
  };
  int column = -kEdgeColumn;
  while (column + 2 < kEdgeColumn && x > post(column + 2).x()) column += 2;
  const float span = std::max(post(column + 2).x() - post(column).x(), 1e-9F);
  const auto [a, b, c] = bernstein<2>(std::clamp((x - post(column).x()) / span, 0.0F, 1.0F));
  return a * post(column).y() + b * post(column + 1).y() + c * post(column + 2).y();
}

/// Closed lips touch or overlap, so a vertex near a slit takes the side that it is nearest to along
/// the mesh's edges.
std::vector<bool> below_slit(const Head& head, const VolumeLattice& lattice, int upper_row,
                             float doubt) {
  const int count = head.vertex_count();
  std::vector<bool> below(count);
  std::vector<float> distance(count, std::numeric_limits<float>::infinity());
  const auto settle = [&](int vertex, bool is_below) {
    below[vertex] = is_below;
    distance[vertex] = 0;
  };
  for (int vertex = 0; vertex < count; ++vertex) {
    const Vec3& position = head.vertices[vertex];
    const float height = position.y() - slit_height(lattice, upper_row, position.x());
    below[vertex] = height < 0;
    if (std::abs(height) > doubt) settle(vertex, height < 0);
  }
  if (upper_row == kUpperLipRow) {
    settle(head.vertex_of(feature("inner_bottom_midlip")), true);
    settle(head.vertex_of(feature("inner_top_midlip")), false);
  }

  using Entry = std::pair<float, int>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
  std::vector<std::vector<int>> doubtful_neighbours(count);
  for (const Triangle& corners : head.triangles) {
    for (const int from : corners) {
      for (const int to : corners) {
        if (distance[to] > 0) doubtful_neighbours[from].push_back(to);
      }
    }
  }
  for (int vertex = 0; vertex < count; ++vertex) {
    if (distance[vertex] == 0) front.emplace(0, vertex);
  }
  while (!front.empty()) {
    const auto [reached, from] = front.top();
    front.pop();
    for (const int to : doubtful_neighbours[from]) {
      const float further = reached + (head.vertices[to] - head.vertices[from]).norm();
      if (!(further < distance[to])) continue;
      distance[to] = further;
      below[to] = below[from];
      front.emplace(further, to);
    }
  }
  return below;
}

Embedding embed(const VolumeLattice& lattice, const std::vector<Volume>& volumes, int section,
                const Vec3& position, float reach) {
  const Vec2 place = position.head<2>();
  Embedding embedding;
  float least_miss = reach;
  for (const Volume& volume : volumes) {
    const float outside = (volume.least - place).cwiseMax(place - volume.most).maxCoeff();
    if (volume.section != section || outside > least_miss) continue;
    const Location location = locate(lattice, volume, place);
    if (!(location.miss < least_miss)) continue;
    least_miss = location.miss;
    embedding = {volume.controls, location.weights};
  }
  float top = 0;
  float bottom = 0;
  for (int post = 0; post < 9; ++post) {
    top += embedding.weights[post] * lattice[embedding.controls[post]].top;
    bottom += embedding.weights[post] * lattice[embedding.controls[post]].bottom;
  }
  if (top <= bottom) return {};
  const float height = std::clamp((position.z() - bottom) / (top - bottom), 0.0F, 1.0F);
  for (float& weight : embedding.weights) weight *= 1 - bernstein<3>(height)[0];
  return embedding;
}

}  // namespace

Vec3 Embedding::shift(const ControlShifts& shifts) const {
  Vec3 sum = Vec3::Zero();
  for (int post = 0; post < 9; ++post) sum += weights[post] * shifts[controls[post]];
  return sum;
}

std::vector<Embedding> embed_in_volumes(const Head& head) {
  const VolumeLattice lattice = place_lattice(head);
  const std::vector<Volume> volumes = volumes_of(lattice);
  const float width = lattice[control_index(0, kEdgeColumn)].place.x() -
                      lattice[control_index(0, -kEdgeColumn)].place.x();
  const std::vector<bool> below_eyes =
      below_slit(head, lattice, kUpperLidRow, kDoubtfulHeight * width / 2);
  const std::vector<bool> below_mouth =
      below_slit(head, lattice, kUpperLipRow, kDoubtfulHeight * width);

  std::vector<Embedding> embeddings(head.vertices.size());
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Part part = head.parts[vertex];
    const bool is_on_jaw = part == Part::lower_teeth || part == Part::tongue;
    if (!is_on_jaw && part != Part::skin && part != Part::surround && part != Part::cavity)
      continue;
    const int leader = is_on_jaw ? head.vertex_of(feature("chin_bottom")) : vertex;
    const int section = below_mouth[leader] ? 2 : static_cast<int>(below_eyes[leader]);
    embeddings[vertex] = embed(lattice, volumes, section, head.vertices[leader], kReach * width);
  }
  return embeddings;
}

}  // namespace snhc
