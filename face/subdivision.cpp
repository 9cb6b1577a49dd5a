// The neutral shape, the texture coordinates and each FAP's shift are fitted as control points. A
// vertex is a fixed sum of those, so the sums are taken once here and not for every frame.

#include "face/subdivision.h"

#include <map>
#include <string>

#include "codec/error.h"
#include "face/edge_middles.h"
#include "face/head.h"
#include "face/spline_surface.h"

namespace snhc {
namespace {

/// A row holds the position, the texel, and then the shift of each FAP that moves the surface.
constexpr int kTexelColumn = 3;
constexpr int kShiftColumn = 5;

std::vector<int> faps_that_move(const Head& head) {
  std::vector<int> numbers;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    const std::vector<VertexShift>& shifts = head.rig.shifts[number];
    if (std::any_of(shifts.begin(), shifts.end(),
                    [&](const VertexShift& one) { return !is_inner(head.parts[one.vertex]); })) {
      numbers.push_back(number);
    }
  }
  return numbers;
}

PointRows vertex_rows(const Head& head, const std::vector<int>& faps) {
  PointRows rows = PointRows::Zero(head.vertex_count(), kShiftColumn + 3 * std::ssize(faps));
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    rows.block<1, 3>(vertex, 0) = head.vertices[vertex].cast<double>();
    rows.block<1, 2>(vertex, kTexelColumn) = head.uv[vertex].cast<double>();
  }
  int column = kShiftColumn;
  for (const int number : faps) {
    for (const auto& [vertex, shift] : head.rig.shifts[number])
      rows.block<1, 3>(vertex, column) += shift.cast<double>().transpose();
    column += 3;
  }
  return rows;
}

/// The surface passes through the vertices and through smooth middles of the edges.
PointRows control_points(const SplineSurface& surface, const Head& head, const PointRows& rows) {
  constexpr double kStiffness = 1e-7;
  const MeshLinks& mesh = surface.mesh();
  const std::vector<Blend> middles = edge_middles(mesh, head.vertices);
  std::vector<Blend> bases;
  std::vector<Blend> targets;
  std::vector<bool> taken(surface.control_count());
  const auto ask = [&](int control, const SurfacePlace& place, const Blend& target) {
    if (taken[control]) return;
    taken[control] = true;
    bases.push_back(surface.basis_at(place));
    targets.push_back(target);
  };
  for (int triangle = 0; triangle < std::ssize(mesh.triangles); ++triangle) {
    for (int corner = 0; corner < 3; ++corner) {
      const int vertex = mesh.triangles[triangle][corner];
      const int edge = mesh.sides[triangle][corner];
      const Eigen::Vector3d own = Eigen::Vector3d::Unit(corner);
      ask(vertex, {triangle, own}, {{vertex, 1}});
      ask(mesh.vertex_count() + edge,
          {triangle, (own + Eigen::Vector3d::Unit((corner + 1) % 3)) / 2}, middles[edge]);
    }
  }
  return surface.fit(std::move(bases), blended(targets, rows), kStiffness);
}

/// Finer triangles, whose new vertices are numbered on from the mesh's own.
struct Cutting {
  std::vector<Triangle> triangles;
  std::vector<SurfacePlace> places;  ///< of the new vertices
};

Cutting cut(const MeshLinks& mesh, int level) {
  Cutting cutting;
  std::map<std::pair<int, int>, int> middles;
  const auto middle = [&](int one, int other, const SurfacePlace& place) {
    const auto [entry, is_new] = middles.try_emplace(
        std::minmax(one, other), mesh.vertex_count() + static_cast<int>(cutting.places.size()));
    if (is_new) cutting.places.push_back(place);
    return entry->second;
  };
  struct Piece {
    Triangle corners;
    std::array<Eigen::Vector3d, 3> shares;
    int cuts_left;
  };
  for (int triangle = 0; triangle < std::ssize(mesh.triangles); ++triangle) {
    std::vector<Piece> open{
        {mesh.triangles[triangle],
         {Eigen::Vector3d::UnitX(), Eigen::Vector3d::UnitY(), Eigen::Vector3d::UnitZ()},
         level}};
    while (!open.empty()) {
      const Piece piece = open.back();
      open.pop_back();
      if (piece.cuts_left == 0) {
        cutting.triangles.push_back(piece.corners);
        continue;
      }
      Piece centre{{}, {}, piece.cuts_left - 1};
      for (int side = 0; side < 3; ++side) {
        const int next = (side + 1) % 3;
        centre.shares[side] = (piece.shares[side] + piece.shares[next]) / 2;
        centre.corners[side] =
            middle(piece.corners[side], piece.corners[next], {triangle, centre.shares[side]});
      }
      open.push_back(centre);
      for (int side = 0; side < 3; ++side) {
        const int last = (side + 2) % 3;
        open.push_back({{piece.corners[side], centre.corners[side], centre.corners[last]},
                        {piece.shares[side], centre.shares[side], centre.shares[last]},
                        centre.cuts_left});
      }
    }
  }
  return cutting;
}

/// Anchoring and opacity are blended linearly, which keeps them between 0 and 1.
void add_vertex(const Triangle& corners, const Vec3& shares, const Eigen::RowVectorXf& row,
                const std::vector<int>& faps, Head& head) {
  constexpr float kLeastShift = 0.004F;
  Part part = Part::skin;
  Anchoring anchoring;
  float opacity = 0;
  for (int corner = 0; corner < 3; ++corner) {
    const int old = corners[corner];
    if (shares[corner] > 0) part = std::max(part, head.parts[old]);
    anchoring.outline += shares[corner] * head.anchoring[old].outline;
    anchoring.body += shares[corner] * head.anchoring[old].body;
    opacity += shares[corner] * head.opacity[old];
  }
  const int vertex = head.add_vertex(row.head<3>(), part, row.segment<2>(kTexelColumn));
  head.anchoring[vertex] = anchoring;
  head.opacity[vertex] = opacity;
  int column = kShiftColumn;
  for (const int number : faps) {
    const Vec3 shift = row.segment<3>(column);
    if (shift.norm() > kLeastShift) head.rig.shifts[number].push_back({vertex, shift});
    column += 3;
  }
}

}  // namespace

Head subdivided(Head head, int level) {
  if (level < 0 || level > kMostSubdivision) {
    throw DataError("the subdivision must be 0 to " + std::to_string(kMostSubdivision) + ", not " +
                    std::to_string(level));
  }
  if (level == 0 || !head.is_canonical || !head.welds.empty() || head.sheer_triangles > 0)
    return head;
  const auto outer = std::stable_partition(
      head.triangles.begin(), head.triangles.end(),
      [&](const Triangle& corners) { return is_inner(head.parts[corners[0]]); });
  const SplineSurface surface(MeshLinks({outer, head.triangles.end()}, head.vertex_count()));
  head.triangles.erase(outer, head.triangles.end());

  const std::vector<int> faps = faps_that_move(head);
  const PointRows controls = control_points(surface, head, vertex_rows(head, faps));
  const Cutting cutting = cut(surface.mesh(), level);
  for (const SurfacePlace& place : cutting.places) {
    const Blend basis = surface.basis_at(place);
    add_vertex(surface.mesh().triangles[place.triangle], place.shares.cast<float>(),
               blended({&basis, 1}, controls).cast<float>(), faps, head);
  }
  // The outside comes first, so that it wins where the mouth's cavity is sewn to it.
  head.triangles.insert(head.triangles.begin(), cutting.triangles.begin(), cutting.triangles.end());
  return head;
}

}  // namespace snhc
