#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "codec/error.h"
#include "codec/fit_learning.h"
#include "codec/fit_rules.h"
#include "codec/fit_text.h"

namespace snhc {
namespace {

using Values = std::initializer_list<std::pair<int, int>>;

FitTable parsed(std::string_view text) { return parse_fit(Bytes(text.begin(), text.end())); }

FapFrame derived(const FitTable& table, Values values) {
  FapFrame frame;
  for (const auto& [number, value] : values) frame.set(number, value);
  table.derive(frame);
  return frame;
}

TEST(Fit, SymmetryHasThePapers23PairsAndWorksBothWays) {
  const FitTable table = load_fit("symmetry");
  EXPECT_EQ(table.derivable(FapSet().set()).count(), 23U);
  const FapFrame frame = derived(table, {{31, 40}, {9, -7}, {19, 1}, {20, 2}});
  EXPECT_EQ(frame.values[32], 40);
  EXPECT_EQ(frame.values[8], -7);
  EXPECT_EQ(frame.values[20], 2);
  EXPECT_EQ(frame.sent.count(), 6U);
}

TEST(Fit, TheCompactTableSends13Of32) {
  FapFrame frame;
  for (const auto& [first, last] : Values{{3, 13}, {19, 22}, {31, 38}, {48, 56}}) {
    for (int number = first; number <= last; ++number) frame.set(number, 100);
  }
  const FapSet all = frame.sent;
  ASSERT_EQ(all.count(), 32U);
  frame.sent &= ~compact_fit().derivable(all);
  EXPECT_EQ(frame.sent.count(), 13U);
  compact_fit().derive(frame);
  EXPECT_EQ(frame.sent & all, all);
  EXPECT_EQ(frame.values[3], -75);
}

TEST(Fit, TheUpperLipThinsAsInThePaper) {
  // f = F (1 - (F / 600)^2)
  const FitTable table = parsed(
      "node inner: lower_t_midlip\nnode outer: 51\nlink inner -> outer\n"
      "lower_t_midlip_o = (360000 * F4 - F4^3) / 360000");
  EXPECT_EQ(derived(table, {{4, 300}}).values[51], 225);
  EXPECT_EQ(derived(table, {{4, -600}}).values[51], 0);
}

constexpr std::string_view kLipGraph = R"(
node expression: expression  # the last resort
node bottom: 5
node top: 4
node outer: 51
link top -> outer
  51 = 1.5 * F4
link bottom -> top
  4 = F5 / 4
link expression -> top
  4 = -2*[expression_select1=1]*expression_intensity1 + [expression_select2=6]*expression_intensity2
)";

TEST(Fit, ParentsAreTriedInOrderAndDerivedFapsDeriveOthers) {
  const FitTable table = parsed(kLipGraph);
  EXPECT_EQ(derived(table, {{2, 0}, {5, 80}}).values[51], 30);
  EXPECT_EQ(derived(table, {{2, 0}, {5, 80}, {4, 2}}).values[51], 3);
  EXPECT_FALSE(derived(table, {{3, 1}}).sent[51]);
}

TEST(Fit, ImpulsesSelectExpressionsAsInThePaper) {
  const auto top_lip = [](const Expression& expression) {
    FapFrame frame;
    frame.sent.set(2);
    frame.expression = expression;
    parsed(kLipGraph).derive(frame);
    return frame.values[4];
  };
  EXPECT_EQ(top_lip({1, 30, 6, 7}), -53);
  EXPECT_EQ(top_lip({2, 30, 6, 7}), 7);
  EXPECT_EQ(top_lip({6, 30, 1, 7}), 0);
}

TEST(Fit, ACycleEnds) {
  const FitTable table =
      parsed("node a: 3\nnode b: 4\nlink a -> b\n4 = F3 + 1\nlink b -> a\n3 = F4 + 1");
  EXPECT_EQ(derived(table, {{3, 5}}).values[4], 6);
  EXPECT_EQ(derived(table, {{3, 5}}).values[3], 5);
  EXPECT_EQ(derived(table, {{9, 5}}).sent.count(), 1U);
}

TEST(Fit, AZeroDenominatorOrAnOverflowFallsToTheNextParent) {
  const FitTable table = parsed(
      "node a: 3\nnode b: 4\nnode c: 5\nlink a -> c\n5 = F3^9 / (F3 - 2)\nlink b -> c\n5 = F4");
  EXPECT_EQ(derived(table, {{3, 3}, {4, 9}}).values[5], 19683);
  EXPECT_EQ(derived(table, {{3, 2}, {4, 9}}).values[5], 9);
  EXPECT_EQ(derived(table, {{3, 2000}, {4, 9}}).values[5], 9);
  EXPECT_FALSE(derived(table, {{3, 2}}).sent[5]);
}

TEST(Fit, AFaultIsNamedWithItsLine) {
  const std::pair<std::string, std::string> cases[] = {
      {"4 = F5", "line 4: raise_b_midlip is not in the link's parent"},
      {"4 = 0,5 * F3", "line 4: write decimals with a point"},
      {"4 = F3 + 1 / 2", "line 4: put the sum in brackets"},
      {"4 = F3 / 2 * F3", "line 4: expected the end"},
      {"4 = F3^13", "line 4: a term's degree"},
      {"4 = 1e99", "line 4: a coefficient is too large"},
      {"4 = [F3 = 1]", "line 4: an impulse can test only"},
      {"4 = jaw", "is not the name or number"},
      {"4 = F3\n4 = 0", "line 5: the link already has"},
      {"", "line 3: the link has no formula for lower_t_midlip"},
      {"4 = 1\nlink a -> c", "line 5: no node"}};
  for (const auto& [formula, message] : cases) {
    try {
      parsed("node a: 3\nnode b: 4\nlink a -> b\n" + formula);
      ADD_FAILURE() << formula;
    } catch (const DataError& error) {
      EXPECT_NE(std::string(error.what()).find(message), std::string::npos) << error.what();
    }
  }
  EXPECT_THROW(load_fit("/nowhere/table.fit"), ResourceError);
}

TEST(Fit, TravelsAsKnownBytesAndRefusesEveryTruncation) {
  EXPECT_EQ(write_fit(parsed("node a: 3\nnode b: 4\nlink a -> b\n4 = 2 * F3^2 / F3")),
            (Bytes{2, 1, 3, 1, 4, 1, 0, 1, 3, 9, 0, 0, 0, 0x40, 3, 3, 1, 4, 3}));
  const FitTable table = parsed(kLipGraph);
  const Bytes bytes = write_fit(table);
  EXPECT_EQ(read_fit(bytes), table);
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    EXPECT_THROW(read_fit(ByteSpan(bytes).first(size)), DataError) << size;
  }
}

TEST(Fit, LearningFindsTrueRulesAndNoOthers) {
  std::mt19937 random(2);
  const auto any = [&] { return static_cast<int>(random() % 801) - 400; };
  std::vector<FapFrame> frames(200);
  for (FapFrame& frame : frames) {
    for (const int number : {4, 5, 6, 31}) frame.set(number, any());
    frame.set(7, frame.values[6]);
    frame.set(51, frame.values[4] / 2 + frame.values[5] / 3 + 40);
    frame.set(52, frame.values[5] * frame.values[5] / 1000);
  }
  const FitTable table = learn_fit(frames, 4);
  const FapSet left_out = table.derivable(frames[0].sent);
  EXPECT_EQ(left_out, FapSet().set(7).set(51).set(52));
  FapFrame frame = frames[9];
  frame.sent &= ~left_out;
  table.derive(frame);
  for (const int number : {7, 51, 52})
    EXPECT_NEAR(frame.values[number], frames[9].values[number], 2);
}

}  // namespace
}  // namespace snhc
