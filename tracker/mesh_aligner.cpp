#include "tracker/mesh_aligner.h"

#include <Eigen/LU>
#include <cmath>

namespace snhc {
namespace {

/// Pixels across the object at the coarsest level, at least, and across a cell of a coarse mesh.
constexpr float kSmallestCopy = 12;
constexpr float kCoarseCell = 12;
constexpr int kMostCoarseCells = 6;
/// Levels from this far above the finest move a coarse mesh.
constexpr int kCoarseDepth = 2;

/// A step under this many of a level's pixels ends its iterations.
constexpr float kSmallStep = 0.1F;
/// A motion is noise if it costs less than the first for each node, and its affine part less than
/// the second. Smoothing makes some seven pixels share their noise, which the costs do not know.
constexpr float kUnnoticedCost = 20;
constexpr float kUnnoticedAffineCost = 150;

bool is_small(const Nodes& step, const CellMatcher& matcher) {
  return std::sqrt(step.colwise().squaredNorm().mean()) <
         std::ldexp(kSmallStep, matcher.grid().level());
}

}  // namespace

MeshAligner::MeshAligner(const Topology& topology, const SmoothPyramid& first_picture)
    : shape_(topology),
      locator_(topology.origins, topology.triangles),
      solver_(shape_, std::ldexp(1.0F, first_picture.finest())) {
  for (int level = first_picture.finest(); level <= first_picture.coarsest(); ++level) {
    const float across = std::ldexp(std::sqrt(shape_.area()), -level);
    if (!levels_.empty() && across < kSmallestCopy) break;
    const int cells = std::clamp(static_cast<int>(across / kCoarseCell), 1, kMostCoarseCells);
    levels_.push_back({{CellGrid(shape_, locator_, level), first_picture, shape_.origins()},
                       solver_.coarse_mesh(cells)});
  }
  key_ = levels_[judging_depth()].matcher.remember_all(first_picture, shape_.origins());
}

int MeshAligner::judging_depth() const {
  constexpr Eigen::Index kCellsOfNode = 3;
  return depth() > 0 && std::ssize(levels_[1].matcher.grid().cells()) >=
                            kCellsOfNode * shape_.origins().cols()
             ? 1
             : 0;
}

std::vector<TriangleCost> MeshAligner::costs(CellMatcher& matcher, const SmoothPyramid& picture,
                                             const Nodes& nodes) const {
  matcher.compare(picture, nodes);
  std::vector<TriangleCost> costs(shape_.triangles().size());
  std::vector<Eigen::Matrix2f> to_cell;
  to_cell.reserve(costs.size());
  for (int triangle = 0; triangle < std::ssize(costs); ++triangle) {
    to_cell.emplace_back(shape_.stretch(triangle, nodes).inverse() *
                         std::ldexp(1.0F, -matcher.grid().level()));
  }
  for (int cell = 0; cell < std::ssize(matcher.grid().cells()); ++cell) {
    if (matcher.trust(cell) == 0) continue;
    const auto& [triangle, weights] = matcher.grid().cells()[cell].centre;
    const Eigen::Matrix2f& turn = to_cell[triangle];
    const CellCost own = matcher.cost(cell);
    const Eigen::Matrix2f curvature = turn.transpose() * own.curvature * turn;
    const Eigen::Vector2f pull = turn.transpose() * own.pull;
    TriangleCost& cost = costs[triangle];
    for (int i = 0; i < 3; ++i) {
      cost.pull.segment<2>(2 * i) += weights[i] * pull;
      for (int j = 0; j < 3; ++j)
        cost.curvature.block<2, 2>(2 * i, 2 * j) += weights[i] * weights[j] * curvature;
    }
  }
  return costs;
}

float MeshAligner::approach(const SmoothPyramid& picture, int from_depth, Nodes& nodes) {
  const Nodes expected = nodes;
  const auto iterate = [&](Level& level, bool is_coarse, int most_steps) {
    for (int count = 0; count < most_steps; ++count) {
      const std::vector<TriangleCost> wanted = costs(level.matcher, picture, nodes);
      const Nodes step = is_coarse ? solver_.solve(level.coarse, wanted, nodes, expected)
                                   : solver_.solve(wanted, nodes, expected);
      shape_.advance(step, nodes);
      if (is_small(step, level.matcher)) break;
    }
  };
  for (int above = std::min(from_depth, depth()); above >= std::min(kCoarseDepth, depth());
       --above) {
    iterate(levels_[above], true, 5);
  }
  if (depth() >= kCoarseDepth) iterate(levels_[kCoarseDepth], false, 2);
  for (int above = std::min(1, depth()); above >= judging_depth(); --above)
    iterate(levels_[above], false, 3);
  Level& judge = levels_[judging_depth()];
  judge.matcher.compare(picture, nodes);
  return judge.matcher.support();
}

void MeshAligner::settle(const SmoothPyramid& picture, const Nodes& expected, const Nodes& held,
                         Nodes& nodes) {
  CellMatcher& finest = levels_.front().matcher;
  std::vector<TriangleCost> wanted;
  for (int count = 0; count < 2; ++count) {
    wanted = costs(finest, picture, nodes);
    const Nodes step = solver_.solve(wanted, nodes, expected);
    shape_.advance(step, nodes);
    if (is_small(step, finest)) break;
  }
  const Nodes motion = nodes - held;
  if (solver_.data_cost(wanted, motion) < kUnnoticedCost * static_cast<float>(nodes.cols()) &&
      solver_.data_cost(wanted, affine_part(motion, held)) < kUnnoticedAffineCost) {
    nodes = held;
  }
}

std::vector<std::uint8_t> MeshAligner::hidden_triangles() const {
  constexpr float kLeastTrust = 0.35F;
  const CellMatcher& finest = levels_.front().matcher;
  std::vector<float> balance(shape_.triangles().size());
  for (int cell = 0; cell < std::ssize(finest.grid().cells()); ++cell) {
    balance[finest.grid().cells()[cell].centre.triangle] += finest.trust(cell) - kLeastTrust;
  }
  std::vector<std::uint8_t> hidden(balance.size());
  std::ranges::transform(balance, hidden.begin(), [](float sum) { return sum < 0 ? 1 : 0; });
  return hidden;
}

Verdict MeshAligner::accept(const SmoothPyramid& picture, const Nodes& nodes) {
  for (int above = 1; above <= depth(); ++above) levels_[above].matcher.compare(picture, nodes);
  CellMatcher& judge = levels_[judging_depth()].matcher;
  Verdict verdict{judge.support(), judge.support(key_), hidden_triangles()};
  for (Level& level : levels_) level.matcher.remember(picture, nodes, verdict.hidden);
  return verdict;
}

void MeshAligner::take_key(const SmoothPyramid& picture, const Nodes& nodes) {
  for (int above = 0; above <= depth(); ++above) {
    const std::vector<CellLook>& looks = levels_[above].matcher.remember_all(picture, nodes);
    if (above == judging_depth()) key_ = looks;
  }
}

}  // namespace snhc
