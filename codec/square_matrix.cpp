#include "codec/square_matrix.h"

#include <cmath>

#include "codec/vectorise.h"

namespace snhc {
namespace {

inline void add_scaled(float* __restrict to, const float* __restrict from, float scale,
                       std::size_t count) {
  if (scale == 0) return;
  for (std::size_t i = 0; i < count; ++i) to[i] += scale * from[i];
}

}  // namespace

std::vector<float> symmetric_product(const SquareMatrix& a, std::span<const float> v) {
  std::vector<float> product(a.size());
  for (std::size_t i = 0; i < a.size(); ++i) add_scaled(product.data(), a[i], v[i], a.size());
  return product;
}

SNHC_VECTORISED SquareMatrix change_basis(const SquareMatrix& a, const SquareMatrix& lower) {
  const std::size_t size = a.size();
  SquareMatrix result(size);
  std::vector<float> row;  // of L'A
  for (std::size_t i = 0; i < size; ++i) {
    row.assign(size, 0);
    for (std::size_t k = i; k < size; ++k) add_scaled(row.data(), a[k], lower[k][i], size);
    for (std::size_t k = 0; k < size; ++k) add_scaled(result[i], lower[k], row[k], i + 1);
  }
  return result;
}

SNHC_VECTORISED bool factorise(SquareMatrix& a) {
  for (std::size_t k = a.size(); k-- > 0;) {
    const float pivot = a[k][k];
    if (!std::isfinite(pivot) || pivot <= 0) return false;
    for (std::size_t i = 0; i < k; ++i) add_scaled(a[i], a[k], -a[k][i] / pivot, i + 1);
    for (std::size_t i = 0; i < k; ++i) a[k][i] /= pivot;
  }
  return true;
}

}  // namespace snhc
