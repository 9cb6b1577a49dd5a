#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace snhc {

/// A small matrix for the encoder's search. Its sums are taken in a fixed order, unlike Eigen's,
/// whose blocking follows the processor's caches: the same input must give the same stream.
class SquareMatrix {
 public:
  explicit SquareMatrix(std::size_t size) : size_(size), entries_(size * size) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] float* operator[](std::size_t row) { return &entries_[row * size_]; }
  [[nodiscard]] const float* operator[](std::size_t row) const { return &entries_[row * size_]; }

 private:
  std::size_t size_;
  std::vector<float> entries_;
};

/// Av, for a symmetric A.
std::vector<float> symmetric_product(const SquareMatrix& a, std::span<const float> v);

/// The lower triangle of L'AL, for a lower triangular L.
SquareMatrix change_basis(const SquareMatrix& a, const SquareMatrix& lower);

/// Replaces the lower triangle of A by D (on the diagonal) and V, where A = V'DV and V is lower
/// triangular with a unit diagonal. D then holds the weight of each variable's error when the later
/// ones make up for it. False if A is not positive definite.
[[nodiscard]] bool factorise(SquareMatrix& a);

}  // namespace snhc
