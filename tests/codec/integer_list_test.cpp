#include "codec/integer_list.h"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <numbers>
#include <random>

#include "codec/error.h"

namespace snhc {
namespace {

using Limits = std::numeric_limits<std::int32_t>;

TEST(IntegerList, AnyNumbersSurvive) {
  for (const std::vector<std::int32_t>& values :
       {std::vector<std::int32_t>{}, {0}, {Limits::min(), Limits::max(), -1, 0, 1, 2, -3, 4}}) {
    EXPECT_EQ(unpack_integers(pack_integers(values), values.size()), values);
  }
}

TEST(IntegerList, ComesCloseToTheEntropy) {
  constexpr double kDeviation = 3;
  std::mt19937 random(1);
  std::normal_distribution<double> normal(0, kDeviation);
  std::vector<std::int32_t> values(1500);
  for (std::int32_t& value : values) value = static_cast<std::int32_t>(std::lround(normal(random)));
  const Bytes packed = pack_integers(values);
  EXPECT_EQ(unpack_integers(packed, values.size()), values);
  const double entropy = std::log2(kDeviation * std::sqrt(2 * std::numbers::pi * std::numbers::e));
  EXPECT_LT(8.0 * packed.size(), 1.05 * entropy * values.size());
}

TEST(IntegerList, RefusesEveryTruncationAndTrailingBytes) {
  const std::vector<std::int32_t> values{5, -200, 0, 0, 17, 3, -1, 90000};
  Bytes packed = pack_integers(values);
  for (std::size_t size = 0; size < packed.size(); ++size) {
    EXPECT_THROW(unpack_integers(ByteSpan(packed).first(size), values.size()), DataError);
  }
  packed.push_back(0);
  EXPECT_THROW(unpack_integers(packed, values.size()), DataError);
}

}  // namespace
}  // namespace snhc
