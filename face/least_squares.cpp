#include "face/least_squares.h"

#include <Eigen/SparseCholesky>
#include <algorithm>

#include "codec/error.h"

namespace snhc {

void add_weight(Blend& blend, int index, double weight) {
  const auto found = std::find_if(blend.begin(), blend.end(),
                                  [index](const Weighted& term) { return term.index == index; });
  if (found == blend.end()) {
    blend.push_back({index, weight});
  } else {
    found->weight += weight;
  }
}

PointRows blended(std::span<const Blend> blends, const PointRows& points) {
  PointRows sums = PointRows::Zero(std::ssize(blends), points.cols());
  for (Eigen::Index row = 0; row < sums.rows(); ++row) {
    for (const auto& [index, weight] : blends[row]) sums.row(row) += weight * points.row(index);
  }
  return sums;
}

PointRows solve_blends(std::span<const Blend> blends, const PointRows& targets, int count) {
  std::vector<Eigen::Triplet<double>> products;
  PointRows pull = PointRows::Zero(count, targets.cols());
  for (Eigen::Index row = 0; row < std::ssize(blends); ++row) {
    for (const Weighted& one : blends[row]) {
      if (row < targets.rows()) pull.row(one.index) += one.weight * targets.row(row);
      for (const Weighted& other : blends[row]) {
        if (other.index <= one.index)
          products.emplace_back(one.index, other.index, one.weight * other.weight);
      }
    }
  }
  Eigen::SparseMatrix<double> normal(count, count);
  normal.setFromTriplets(products.begin(), products.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(normal);
  if (factors.info() != Eigen::Success)
    throw DataError("too few points are given to fit a surface");
  return factors.solve(Eigen::MatrixXd(pull));
}

}  // namespace snhc
