#include "face/rbf.h"

#include <Eigen/LU>
#include <cmath>
#include <utility>

#include "codec/error.h"
#include "face/least_squares.h"

namespace snhc {
namespace {

void check_finite(std::span<const PointPair> pairs) {
  for (const auto& [from, to] : pairs) {
    if (!from.allFinite() || !to.allFinite()) throw DataError("a point to warp is not finite");
  }
}

float wendland(float r) {
  const float rest = (1 - r) * (1 - r);
  return rest * rest * (4 * r + 1);
}

constexpr int kCellBits = 21;

Eigen::Array3i cell_of(const Vec3& point, float size) {
  constexpr float kLast = (1 << (kCellBits - 1)) - 2;
  Eigen::Array3i cell;
  for (int axis = 0; axis < 3; ++axis) {
    const float place = std::fmin(std::fmax(std::floor(point[axis] / size), -kLast), kLast);
    cell[axis] = static_cast<int>(place) + (1 << (kCellBits - 1));
  }
  return cell;
}

std::uint64_t key_of(const Eigen::Array3i& cell) {
  std::uint64_t key = 0;
  for (const int place : cell) key = key << kCellBits | static_cast<std::uint64_t>(place);
  return key;
}

/// Conjugate gradients from 0. The matrix is positive definite and its diagonal is constant, so
/// this is what diagonally preconditioned biconjugate gradients come to.
PointRows solve_sparse(std::span<const Blend> matrix, PointRows residual) {
  constexpr int kMostSteps = 400;
  PointRows solution = PointRows::Zero(residual.rows(), residual.cols());
  PointRows direction = residual;
  double error = residual.squaredNorm();
  const double enough = 1e-10 * error;
  for (int step = 0; step < kMostSteps && error > enough; ++step) {
    const PointRows image = blended(matrix, direction);
    const double length = error / direction.cwiseProduct(image).sum();
    solution += length * direction;
    residual -= length * image;
    const double before = std::exchange(error, residual.squaredNorm());
    direction = residual + error / before * direction;
  }
  return solution;
}

/// One pair for each cell that has any: their mean.
std::vector<PointPair> thinned(std::span<const PointPair> pairs, float size) {
  std::unordered_map<std::uint64_t, std::size_t> places;
  std::vector<PointPair> means;
  std::vector<float> counts;
  for (const PointPair& pair : pairs) {
    const auto [entry, is_new] = places.try_emplace(key_of(cell_of(pair.from, size)), means.size());
    if (is_new) {
      means.push_back(pair);
      counts.push_back(0);
    }
    PointPair& mean = means[entry->second];
    const float count = ++counts[entry->second];
    mean.from += (pair.from - mean.from) / count;
    mean.to += (pair.to - mean.to) / count;
  }
  return means;
}

}  // namespace

BiharmonicWarp::BiharmonicWarp(std::span<const PointPair> pairs, float smoothing) {
  check_finite(pairs);
  const Eigen::Index count = std::ssize(pairs);
  centres_.resize(3, count);
  Eigen::MatrixXd shifts = Eigen::MatrixXd::Zero(count + 4, 3);
  for (Eigen::Index index = 0; index < count; ++index) {
    centres_.col(index) = pairs[index].from.cast<double>();
    shifts.row(index) = (pairs[index].to - pairs[index].from).cast<double>();
    middle_ += centres_.col(index) / static_cast<double>(count);
  }
  centres_.colwise() -= middle_;

  // A trace of slack keeps the system regular for repeated points and for flat sets of them.
  constexpr double kSlack = 1e-7;
  const double size = centres_.norm() > 0 ? centres_.cwiseAbs().maxCoeff() : 1;
  Eigen::MatrixXd system = Eigen::MatrixXd::Zero(count + 4, count + 4);
  for (Eigen::Index index = 0; index < count; ++index) {
    system.col(index).head(count) = (centres_.colwise() - centres_.col(index)).colwise().norm();
    system(index, index) = -smoothing - kSlack * size;
    system.col(index).tail<4>() << centres_.col(index), 1;
    system.row(index).tail<4>() = system.col(index).tail<4>();
  }
  system.diagonal().tail<4>() << Eigen::Vector3d::Constant(kSlack * size), kSlack / size;
  weights_ = system.partialPivLu().solve(shifts).transpose();
}

Vec3 BiharmonicWarp::operator()(const Vec3& point) const {
  const Eigen::Index count = centres_.cols();
  const Eigen::Vector3d place = point.cast<double>() - middle_;
  Eigen::Vector3d shift = weights_.middleCols<3>(count) * place + weights_.col(count + 3);
  for (Eigen::Index index = 0; index < count; ++index)
    shift += (place - centres_.col(index)).norm() * weights_.col(index);
  return point + shift.cast<float>();
}

template <typename Visit>
void CompactWarp::visit_near(const Vec3& point, Visit visit) const {
  const Eigen::Array3i own = cell_of(point, support_);
  for (int near = 0; near < 27; ++near) {
    const auto cell =
        cells_.find(key_of(own + Eigen::Array3i(near % 3, near / 3 % 3, near / 9) - 1));
    if (cell == cells_.end()) continue;
    for (const int index : cell->second) {
      const float squared = (centres_[index] - point).squaredNorm();
      if (squared < support_ * support_) visit(index, wendland(std::sqrt(squared) / support_));
    }
  }
}

CompactWarp::CompactWarp(std::span<const PointPair> pairs, float support, float smoothing)
    : support_(support) {
  check_finite(pairs);
  if (!std::isfinite(support) || support <= 0) throw DataError("a warp's support must be above 0");
  const int count = static_cast<int>(pairs.size());
  PointRows shifts(count, 3);
  for (int index = 0; index < count; ++index) {
    centres_.push_back(pairs[index].from);
    cells_[key_of(cell_of(pairs[index].from, support))].push_back(index);
    shifts.row(index) = (pairs[index].to - pairs[index].from).cast<double>();
  }
  constexpr double kSlack = 1e-5;  // for repeated points
  std::vector<Blend> matrix(count);
  for (int row = 0; row < count; ++row) {
    visit_near(centres_[row], [&](int column, float value) {
      matrix[row].push_back({column, column == row ? value + smoothing + kSlack : value});
    });
  }
  const PointRows weights = solve_sparse(matrix, std::move(shifts));
  for (int index = 0; index < count; ++index)
    weights_.emplace_back(weights.row(index).cast<float>());
}

Vec3 CompactWarp::shift(const Vec3& point) const {
  Vec3 sum = Vec3::Zero();
  visit_near(point, [&](int index, float value) { sum += value * weights_[index]; });
  return sum;
}

MultilevelWarp::MultilevelWarp(std::span<const PointPair> pairs, float support, int level_count,
                               float smoothing) {
  check_finite(pairs);
  std::vector<PointPair> left(pairs.begin(), pairs.end());
  for (int level = 1; level <= level_count; ++level) {
    levels_.emplace_back(level < level_count ? thinned(left, support / 4) : left, support,
                         smoothing);
    for (PointPair& pair : left) pair.to -= levels_.back().shift(pair.from);
    support /= 2;
  }
}

Vec3 MultilevelWarp::operator()(const Vec3& point) const {
  Vec3 moved = point;
  for (const CompactWarp& level : levels_) moved += level.shift(point);
  return moved;
}

}  // namespace snhc
