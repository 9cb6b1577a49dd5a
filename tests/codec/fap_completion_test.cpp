#include "codec/fap_completion.h"

#include <gtest/gtest.h>

#include <set>

namespace snhc {
namespace {

constexpr int kOpenVowel = 10;
constexpr int kRoundVowel = 14;
constexpr int kJoy = 1;
constexpr int kSurprise = 6;

FapFrame sending(std::initializer_list<std::pair<int, int>> values) {
  FapFrame frame;
  for (const auto& [number, value] : values) frame.set(number, value);
  return frame;
}

FapFrame with(const Viseme& viseme, FapFrame frame = {}) {
  frame.sent.set(1);
  frame.viseme = viseme;
  return frame;
}

FapFrame with(const Expression& expression, FapFrame frame = {}) {
  frame.sent.set(2);
  frame.expression = expression;
  return frame;
}

FapValues drawn(const FapFrame& frame) { return FapCompleter().complete(frame).values; }

TEST(FapCompletion, AFapHoldsUntilItIsReleasedAndThenFollowsTheOtherSide) {
  FapCompleter completer;
  completer.complete(sending({{31, 10}, {32, 20}, {3, 5}}));
  FapFrame frame = sending({{31, 11}});
  EXPECT_EQ(completer.complete(frame).values[32], 20);
  frame.released.set(32).set(3);
  EXPECT_EQ(completer.complete(frame).values[32], 11);
  const FapFrame later = completer.complete(sending({{31, 12}}));
  EXPECT_EQ(later.values[32], 12);
  EXPECT_EQ(later.values[3], 0);
}

TEST(FapCompletion, SidesMirrorAndTheOuterLipFollowsTheInner) {
  const FapValues values = drawn(sending({{7, 90}, {19, 500}, {5, -400}, {12, 0}, {59, 30}}));
  EXPECT_EQ(values[6], 90);
  EXPECT_EQ(values[53], 90);
  EXPECT_EQ(values[20], 500);
  EXPECT_EQ(values[52], -400);
  EXPECT_EQ(values[11], -300);
  EXPECT_EQ(values[60], 30) << "the other side comes before the inner lip";
}

TEST(FapCompletion, VisemesBlendAndExpressionsAdd) {
  const FapValues blended = drawn(with(Viseme{kOpenVowel, kRoundVowel, 21}));
  const FapValues added = drawn(with(Expression{kJoy, 63, kSurprise, 21}));
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    EXPECT_NEAR(
        blended[number],
        (stock_visemes()[kOpenVowel][number] + 2 * stock_visemes()[kRoundVowel][number]) / 3.0,
        0.5);
    EXPECT_NEAR(added[number],
                stock_expressions()[kJoy][number] + stock_expressions()[kSurprise][number] / 3.0,
                0.5);
  }
}

TEST(FapCompletion, EachStockFaceIsItsOwnAndOnlyPbmClosesTheLips) {
  EXPECT_EQ(std::set(stock_visemes().begin(), stock_visemes().end()).size(), 15U);
  EXPECT_EQ(std::set(stock_expressions().begin(), stock_expressions().end()).size(), 7U);
  for (int select = 1; select < kVisemeCount; ++select) {
    EXPECT_EQ(stock_visemes()[select][4] + stock_visemes()[select][5] == 0, select == 1) << select;
  }
}

TEST(FapCompletion, ALowLevelFapOverrides) {
  const FapValues values = drawn(with(Viseme{kOpenVowel, 0, 63}, sending({{3, 7}})));
  EXPECT_EQ(values[3], 7);
  EXPECT_EQ(values[5], stock_visemes()[kOpenVowel][5]);
}

TEST(FapCompletion, DefinitionsReplaceTheStockFaces) {
  FapCompleter completer;
  EXPECT_EQ(
      completer.complete(with(Viseme{kOpenVowel, 0, 63, true}, sending({{6, 126}}))).values[7],
      126);
  const FapFrame third = completer.complete(with(Viseme{kOpenVowel, 0, 21}));
  EXPECT_EQ(third.values[7], 42);
  EXPECT_EQ(third.values[3], 0);
  completer.complete(with(Expression{kJoy, 63, 0, 0, false, true}, sending({{31, 63}})));
  EXPECT_EQ(completer.complete(with(Expression{0, 0, kJoy, 10})).values[32], 10);
  EXPECT_EQ(drawn(with(Viseme{kOpenVowel, 0, 63})), stock_visemes()[kOpenVowel]);
}

TEST(FapCompletion, InitFaceChangesTheNeutralFaceAndLowLevelFapsAddToIt) {
  const FapValues values = drawn(with(Expression{kSurprise, 63, 0, 0, true}, sending({{33, 10}})));
  EXPECT_EQ(values[33], stock_expressions()[kSurprise][33] + 10);
  EXPECT_EQ(values[4] + values[5], 0);
  EXPECT_EQ(values[3], 0);
  EXPECT_EQ(values[19], 0);
}

}  // namespace
}  // namespace snhc
