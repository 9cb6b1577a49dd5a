#include "face/spline_surface.h"

#include <gtest/gtest.h>

#include <Eigen/LU>
#include <cmath>
#include <random>

#include "codec/error.h"

namespace snhc {
namespace {

constexpr int kViewSide = 7;

/// A square grid with random diagonals and a hole of two cells.
MeshLinks holed_grid() {
  std::mt19937 random(1);
  std::vector<Triangle> triangles;
  for (int row = 0; row + 1 < kViewSide; ++row) {
    for (int column = 0; column + 1 < kViewSide; ++column) {
      if (row == 2 && (column == 2 || column == 3)) continue;
      const int first = row * kViewSide + column;
      const std::array corners{first, first + 1, first + kViewSide + 1, first + kViewSide};
      const auto turn = random() % 2;
      triangles.push_back({corners[turn], corners[turn + 1], corners[turn + 2]});
      triangles.push_back({corners[turn], corners[turn + 2], corners[(turn + 3) % 4]});
    }
  }
  return {triangles, kViewSide * kViewSide};
}

class Spline : public testing::Test {
 protected:
  Spline() {
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (double& value : controls.reshaped()) value = uniform(random);
    for (int triangle = 0; triangle < std::ssize(mesh.triangles); ++triangle) {
      for (int one = 0; one <= 4; ++one) {
        for (int other = 0; one + other <= 4; ++other) {
          places.push_back({triangle, Eigen::Vector3d(one, other, 4 - one - other) / 4});
          bases.push_back(surface.basis_at(places.back()));
        }
      }
    }
  }

  [[nodiscard]] double height(const SurfacePlace& place) const {
    double sum = 0;
    for (const auto& [index, weight] : surface.basis_at(place)) sum += weight * controls(index, 0);
    return sum;
  }

  struct Sample {
    double height;
    Eigen::Vector2d slope;
  };
  /// From within one triangle alone, at a share of the way along one of its sides.
  [[nodiscard]] Sample sample(int triangle, int side, double along) const {
    constexpr double kStep = 1e-5;
    const SurfacePlace place{triangle, (1 - along) * Eigen::Vector3d::Unit(side) +
                                           along * Eigen::Vector3d::Unit((side + 1) % 3)};
    Eigen::Matrix2d steps;
    Eigen::Vector2d rises;
    for (int way = 0; way < 2; ++way) {
      const SurfacePlace moved{
          triangle,
          place.shares + kStep * (Eigen::Vector3d::Unit((side + 1 + way) % 3) - place.shares)};
      steps.row(way) = surface.in_domain(moved) - surface.in_domain(place);
      rises[way] = height(moved) - height(place);
    }
    return {height(place), steps.inverse() * rises};
  }

  std::mt19937 random{2};
  SplineSurface surface{holed_grid()};
  const MeshLinks& mesh = surface.mesh();
  PointRows controls{surface.control_count(), 3};
  std::vector<SurfacePlace> places;
  std::vector<Blend> bases;
};

TEST_F(Spline, TheBasisIsAPartitionOfUnityUpToBordersAndHoles) {
  for (const Blend& basis : bases) {
    double sum = 0;
    for (const Weighted& term : basis) sum += term.weight;
    ASSERT_NEAR(sum, 1, 1e-7);
  }
}

TEST_F(Spline, HeightAndSlopeAgreeAcrossEveryEdgeWhateverTheControlPoints) {
  std::vector<std::pair<int, int>> first_seen(mesh.edges.size(), {-1, 0});
  int compared = 0;
  for (int triangle = 0; triangle < std::ssize(mesh.triangles); ++triangle) {
    for (int side = 0; side < 3; ++side) {
      const auto [other, other_side] =
          std::exchange(first_seen[mesh.sides[triangle][side]], {triangle, side});
      if (other < 0) continue;
      for (const double along : {0.1, 0.5, 0.8}) {
        const Sample here = sample(triangle, side, along);
        const Sample there = sample(other, other_side, 1 - along);
        ASSERT_NEAR(here.height, there.height, 1e-6);
        // A crease would part the slopes by about their own size.
        ASSERT_LT((here.slope - there.slope).norm(), 0.03 * (1 + here.slope.norm()));
        ++compared;
      }
    }
  }
  EXPECT_GT(compared, 200);
}

TEST_F(Spline, AnAffineMapOfTheControlPointsIsThatMapOfTheSurface) {
  const auto mapped = [](const PointRows& points) -> PointRows {
    const Eigen::Matrix3d linear{{2, 0.5, 0}, {-1, 1, 0.3}, {0, 4, -1}};
    return (points * linear).rowwise() + Eigen::RowVector3d(10, -20, 30);
  };
  EXPECT_LT(
      (blended(bases, mapped(controls)) - mapped(blended(bases, controls))).cwiseAbs().maxCoeff(),
      1e-5);
}

TEST_F(Spline, AControlPointActsOnlyNearItsOwnVertexOrEdge) {
  for (std::size_t index = 0; index < places.size(); ++index) {
    const Triangle& corners = mesh.triangles[places[index].triangle];
    const auto steps_to = [&](int vertex) {
      int least = kViewSide;
      for (const int corner : corners) {
        least = std::min(least, std::max(std::abs(corner / kViewSide - vertex / kViewSide),
                                         std::abs(corner % kViewSide - vertex % kViewSide)));
      }
      return least;
    };
    for (const Weighted& term : bases[index]) {
      const int edge = term.index - mesh.vertex_count();
      ASSERT_LE(steps_to(edge < 0 ? term.index : mesh.edges[edge].from), 1);
    }
  }
}

TEST_F(Spline, FittingFindsTheControlPointsAgain) {
  EXPECT_LT((surface.fit(bases, blended(bases, controls), 1e-10) - controls).cwiseAbs().maxCoeff(),
            1e-6);
}

TEST_F(Spline, StiffnessCarriesTheSurfaceAcrossAGapInTheTargets) {
  const std::vector<Blend> half(bases.begin(), bases.begin() + std::ssize(bases) / 2);
  const PointRows fitted = surface.fit(half, PointRows::Constant(std::ssize(half), 1, 5), 0.01);
  EXPECT_LT((blended(bases, fitted).array() - 5).abs().maxCoeff(), 1e-4);
}

TEST_F(Spline, BadTargetsAreRefused) {
  EXPECT_THROW((void)surface.fit(bases, PointRows::Zero(3, 3), 1), DataError);
  EXPECT_THROW((void)surface.fit(bases, PointRows::Constant(std::ssize(bases), 1, NAN), 1),
               DataError);
}

TEST(SplineDomain, MeshesThatCannotLieFlatAreRefused) {
  const auto surface_of = [](const std::vector<Triangle>& triangles) {
    return SplineSurface(MeshLinks(triangles, 5));
  };
  EXPECT_NO_THROW(surface_of({{0, 1, 2}}));
  EXPECT_THROW(surface_of({{0, 1, 5}}), DataError);
  EXPECT_THROW(surface_of({{0, 1, 2}, {0, 1, 3}}), DataError);
  EXPECT_THROW(surface_of({{0, 1, 2}, {0, 3, 4}}), DataError);
  EXPECT_THROW(surface_of({{0, 1, 2}, {1, 0, 3}, {2, 1, 3}, {0, 2, 3}}), DataError);
}

}  // namespace
}  // namespace snhc
