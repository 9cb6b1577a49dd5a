#include "codec/fap_text_writer.h"

#include <gtest/gtest.h>

#include <limits>

namespace snhc {
namespace {

std::string flags(std::initializer_list<int> numbers) {
  std::string line;
  for (int number = 1; number <= kFapCount; ++number) line += "0 ";
  for (const int number : numbers) line[2 * (number - 1)] = '1';
  line.back() = '\n';
  return line;
}

TEST(FapTextWriter, HeadersHaveOneLength) {
  const std::string whole = fap_text_header(25, 0);
  const std::string fractional = fap_text_header(30000.0 / 1001, 300);
  const std::string longest =
      fap_text_header(1.0 / 2'147'483'647, std::numeric_limits<std::uint64_t>::max());
  EXPECT_TRUE(whole.starts_with("2.1 snhc 25 0 ")) << whole;
  EXPECT_TRUE(fractional.starts_with("2.1 snhc 29.97 300 ")) << fractional;
  EXPECT_TRUE(longest.starts_with("2.1 snhc 4.65661e-10 18446744073709551615 ")) << longest;
  EXPECT_EQ(whole.size(), fractional.size());
  EXPECT_EQ(whole.size(), longest.size());
  EXPECT_EQ(whole.back(), '\n');
}

TEST(FapTextWriter, WritesOnlyWhatIsSent) {
  FapFrame faps;
  faps.values[10] = 99;
  EXPECT_EQ(fap_text_frame(0, faps), flags({}) + "0\n");
  faps.set(3, 57);
  faps.set(68, -26);
  EXPECT_EQ(fap_text_frame(12, faps), flags({3, 68}) + "12 57 -26\n");
}

TEST(FapTextWriter, WritesTheFieldsOfVisemeAndExpression) {
  FapFrame faps;
  faps.sent.set(1).set(2);
  faps.viseme = {14, 2, 63, true};
  faps.expression = {6, 50, 1, 20, true, false};
  faps.set(4, -7);
  EXPECT_EQ(fap_text_frame(1, faps), flags({1, 2, 4}) + "1 14 2 63 1 6 50 1 20 1 0 -7\n");
}

}  // namespace
}  // namespace snhc
