#include "codec/fap_table.h"

#include <gtest/gtest.h>

namespace snhc {
namespace {

TEST(FapTable, GroupsHaveTheStandardSizes) {
  std::array<int, kFapGroupCount> sizes{};
  for (const FapSpec& spec : kFaps) ++sizes.at(spec.group - 1);
  EXPECT_EQ(sizes, (std::array{2, 16, 12, 8, 4, 5, 3, 10, 4, 4}));
}

TEST(FapTable, NamesAndNumbersAgree) {
  for (int number = 1; number <= kFapCount; ++number) {
    EXPECT_EQ(find_fap(fap_spec(number).name), number);
  }
  EXPECT_EQ(fap("head_yaw"), 49);
  EXPECT_EQ(find_fap("wiggle"), 0);
}

}  // namespace
}  // namespace snhc
