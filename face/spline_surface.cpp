#include "face/spline_surface.h"

#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

#include "codec/error.h"

namespace snhc {
namespace {

/// How far knots lie from their vertex, as a share of the least height of its triangles. Under a
/// half, no triangle of knots turns over.
constexpr double kInnerReach = 0.3;
/// A border then follows its own control points closely, so that two borders that meet stay shut.
constexpr double kBorderReach = 0.01;

Eigen::Vector3d shares_in(const DomainPoint& a, const DomainPoint& b, const DomainPoint& c,
                          const DomainPoint& point) {
  return Eigen::Vector3d(signed_area(point, b, c), signed_area(a, point, c),
                         signed_area(a, b, point)) /
         signed_area(a, b, c);
}

/// Micchelli's recurrence. No three knots are in line, and `point` is not in line with two.
template <std::size_t Count>
double simplex_spline(const std::array<DomainPoint, Count>& knots, const DomainPoint& point) {
  const Eigen::Vector3d shares = shares_in(knots[0], knots[1], knots[2], point);
  if constexpr (Count == 3) {
    return shares.minCoeff() > 0 ? 1 / std::abs(signed_area(knots[0], knots[1], knots[2])) : 0;
  } else {
    double sum = 0;
    for (int dropped = 0; dropped < 3; ++dropped) {
      std::array<DomainPoint, Count - 1> rest;
      std::copy_n(knots.begin(), rest.size(), rest.begin());
      rest[dropped] = knots.back();
      sum += shares[dropped] * simplex_spline(rest, point);
    }
    return sum;
  }
}

double least_height(const MeshLinks& mesh, const std::vector<DomainPoint>& flat, int vertex) {
  double least = std::numeric_limits<double>::infinity();
  for (const int triangle : mesh.vertices[vertex].triangles) {
    const auto& [a, b, c] = mesh.triangles[triangle];
    const double longest = std::max(
        {(flat[a] - flat[b]).norm(), (flat[b] - flat[c]).norm(), (flat[c] - flat[a]).norm()});
    least = std::min(least, signed_area(flat[a], flat[b], flat[c]) / longest);
  }
  return least;
}

/// The directions that a vertex's knots may take, in radians.
struct Fan {
  double middle = 0;
  double half_width = std::numbers::pi;
};

/// The basis sums to 1 up to a border only if the knots there lie outside both of its edges.
Fan fan_at(const MeshLinks::Vertex& links, const std::vector<DomainPoint>& flat, int vertex) {
  if (!links.is_on_border()) return {};
  const DomainPoint arriving = (flat[vertex] - flat[links.before]).normalized();
  const DomainPoint along = arriving + (flat[links.after] - flat[vertex]).normalized();
  return {std::atan2(-along.x(), along.y()), std::asin(std::min(1.0, along.norm() / 2))};
}

/// Three knots in line would make a crease, so this keeps as clear as it can of the given lines.
DomainPoint clearest_direction(const Fan& fan, const std::vector<DomainPoint>& lines) {
  constexpr int kTrials = 19;
  DomainPoint best = DomainPoint::UnitX();
  double widest = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    const double angle = fan.middle + fan.half_width * ((2 * trial + 1.1) / kTrials - 1);
    const DomainPoint direction(std::cos(angle), std::sin(angle));
    double clearance = 1;
    for (const DomainPoint& line : lines)
      clearance = std::min(clearance, std::abs(signed_area(DomainPoint::Zero(), line, direction)));
    if (clearance > widest) {
      widest = clearance;
      best = direction;
    }
  }
  return best;
}

}  // namespace

SplineSurface::SplineSurface(MeshLinks mesh) : mesh_(std::move(mesh)) {
  const std::vector<DomainPoint> flat = flatten(mesh_);
  for (int vertex = 0; vertex < mesh_.vertex_count(); ++vertex) {
    const MeshLinks::Vertex& links = mesh_.vertices[vertex];
    Cloud& cloud = clouds_.emplace_back(Cloud{flat[vertex], flat[vertex], flat[vertex]});
    if (links.triangles.empty()) continue;
    std::vector<DomainPoint> lines;
    for (const int neighbour : links.neighbours)
      lines.push_back((flat[neighbour] - flat[vertex]).normalized());
    double reach =
        (links.is_on_border() ? kBorderReach : kInnerReach) * least_height(mesh_, flat, vertex);
    for (const int knot : {2, 1}) {
      lines.push_back(clearest_direction(fan_at(links, flat, vertex), lines));
      cloud[knot] += reach * lines.back();
      reach *= 0.87;  // unequal arms keep a regular mesh's knots out of line too
    }
  }
}

DomainPoint SplineSurface::in_domain(const SurfacePlace& place) const {
  DomainPoint point = DomainPoint::Zero();
  for (int corner = 0; corner < 3; ++corner)
    point += place.shares[corner] * clouds_[mesh_.triangles[place.triangle][corner]][0];
  return point;
}

void SplineSurface::add_patch(int triangle, const DomainPoint& point, Blend& basis) const {
  constexpr double kRoundingError = 1e-9;
  const Triangle& corners = mesh_.triangles[triangle];
  if (shares_in(clouds_[corners[0]][0], clouds_[corners[1]][0], clouds_[corners[2]][0], point)
          .minCoeff() < -kInnerReach) {
    return;
  }
  for (int corner = 0; corner < 3; ++corner) {
    const Cloud& own = clouds_[corners[corner]];
    const Cloud& next = clouds_[corners[(corner + 1) % 3]];
    const Cloud& last = clouds_[corners[(corner + 2) % 3]];
    const double at_vertex = signed_area(own[2], next[0], last[0]) *
                             simplex_spline<5>({own[0], next[0], last[0], own[1], own[2]}, point);
    const double at_edge = signed_area(own[1], next[1], last[0]) *
                           simplex_spline<5>({own[0], next[0], last[0], own[1], next[1]}, point);
    if (at_vertex > kRoundingError) add_weight(basis, corners[corner], at_vertex);
    if (at_edge > kRoundingError)
      add_weight(basis, mesh_.vertex_count() + mesh_.sides[triangle][corner], at_edge);
  }
}

Blend SplineSurface::basis_at(const SurfacePlace& place) const {
  // The recurrence ends in steps along the lines between knots, so the point is taken off them.
  constexpr double kNudge = 1e-8;
  const Eigen::Vector3d inside(0.2718, 0.3141, 0.4141);
  const DomainPoint point =
      in_domain({place.triangle, place.shares + kNudge * (inside - place.shares)});
  std::vector<int> near;
  for (const int vertex : mesh_.triangles[place.triangle]) {
    const std::vector<int>& around = mesh_.vertices[vertex].triangles;
    near.insert(near.end(), around.begin(), around.end());
  }
  std::sort(near.begin(), near.end());
  near.erase(std::unique(near.begin(), near.end()), near.end());
  Blend basis;
  for (const int triangle : near) add_patch(triangle, point, basis);
  return basis;
}

PointRows SplineSurface::fit(std::vector<Blend> bases, const PointRows& targets,
                             double stiffness) const {
  constexpr double kTension = 0.03;
  if (std::ssize(bases) != targets.rows() || !targets.allFinite())
    throw DataError("a surface needs one finite target for each place that it is fitted at");
  const double bend = std::sqrt(stiffness);
  int middle = mesh_.vertex_count();
  for (const auto& [from, to] : mesh_.edges) {
    bases.push_back({{middle++, bend}, {from, -bend / 2}, {to, -bend / 2}});
    bases.push_back({{from, kTension * bend}, {to, -kTension * bend}});
  }
  for (int vertex = 0; vertex < mesh_.vertex_count(); ++vertex) {
    if (mesh_.vertices[vertex].triangles.empty()) bases.push_back({{vertex, 1}});
  }
  return solve_blends(bases, targets, control_count());
}

}  // namespace snhc
