#pragma once

#include <Eigen/Core>
#include <span>
#include <vector>

namespace snhc {

struct Weighted {
  int index;
  double weight;
};
/// A sum of a few points from a list.
using Blend = std::vector<Weighted>;

/// A point in each row. It may have any number of coordinates.
using PointRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// Adds to a point's weight, so that no index comes twice.
void add_weight(Blend& blend, int index, double weight);

/// One point for each blend.
PointRows blended(std::span<const Blend> blends, const PointRows& points);

/// The `count` points whose blends come nearest to `targets`. Blends past the last target aim at 0.
/// Throws DataError if the blends leave a point open.
PointRows solve_blends(std::span<const Blend> blends, const PointRows& targets, int count);

}  // namespace snhc
