#include "face/flattening.h"

#include <cmath>
#include <numbers>

#include "codec/error.h"
#include "face/least_squares.h"

namespace snhc {
namespace {

using Loop = std::vector<int>;

/// The longest come first.
std::vector<Loop> borders_of(const MeshLinks& mesh) {
  std::vector<Loop> loops;
  std::vector<bool> taken(mesh.vertices.size());
  for (int first = 0; first < mesh.vertex_count(); ++first) {
    if (taken[first] || !mesh.vertices[first].is_on_border()) continue;
    Loop& loop = loops.emplace_back();
    for (int vertex = first; !taken[vertex]; vertex = mesh.vertices[vertex].after) {
      taken[vertex] = true;
      loop.push_back(vertex);
    }
  }
  std::stable_sort(loops.begin(), loops.end(),
                   [](const Loop& one, const Loop& other) { return one.size() > other.size(); });
  return loops;
}

void mark_piece(const MeshLinks& mesh, int start, std::vector<bool>& marked) {
  for (std::vector<int> open{start}; !open.empty();) {
    const int vertex = open.back();
    open.pop_back();
    if (marked[vertex]) continue;
    marked[vertex] = true;
    const std::vector<int>& next = mesh.vertices[vertex].neighbours;
    open.insert(open.end(), next.begin(), next.end());
  }
}

}  // namespace

std::vector<DomainPoint> flatten(const MeshLinks& mesh) {
  constexpr double kPin = 1e4;
  std::vector<Blend> blends;
  std::vector<Blend> springs;
  PointRows targets = PointRows::Zero(mesh.vertex_count(), 2);
  const auto pin = [&](int vertex, double angle) {
    targets.row(std::ssize(blends)) << kPin * std::cos(angle), kPin * std::sin(angle);
    blends.push_back({{vertex, kPin}});
  };
  int count = mesh.vertex_count();
  std::vector<bool> held(count);
  for (const Loop& loop : borders_of(mesh)) {
    if (held[loop.front()]) {  // a hub keeps the hole open
      for (const int vertex : loop) springs.push_back({{vertex, 1}, {count, -1}});
      ++count;
      continue;
    }
    mark_piece(mesh, loop.front(), held);
    const double step = 2 * std::numbers::pi / static_cast<double>(loop.size());
    for (int place = 0; place < std::ssize(loop); ++place) pin(loop[place], step * place);
  }
  for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex) {
    if (held[vertex]) continue;
    if (!mesh.vertices[vertex].triangles.empty())
      throw DataError("a closed mesh cannot be laid flat");
    pin(vertex, 0);
  }
  targets = targets.topRows(std::ssize(blends)).eval();
  for (const auto& [from, to] : mesh.edges) springs.push_back({{from, 1}, {to, -1}});
  blends.insert(blends.end(), springs.begin(), springs.end());

  const PointRows solved = solve_blends(blends, targets, count);
  std::vector<DomainPoint> flat(mesh.vertices.size());
  for (int vertex = 0; vertex < mesh.vertex_count(); ++vertex)
    flat[vertex] = {solved(vertex, 0), solved(vertex, 1)};
  for (const auto& [a, b, c] : mesh.triangles) {
    if (!(signed_area(flat[a], flat[b], flat[c]) > 0))
      throw DataError("the mesh cannot be laid flat without a fold");
  }
  return flat;
}

}  // namespace snhc
