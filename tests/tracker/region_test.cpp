#include "tracker/region.h"

#include <gtest/gtest.h>

#include <random>

#include "codec/error.h"
#include "mesh2d/polygon.h"

namespace snhc {
namespace {

using Points = std::vector<Point>;

Points region(const char* text) { return check_region(parse_region(text), 320, 240); }

void expect_refusal(std::initializer_list<const char*> texts, const std::string& cause) {
  for (const char* text : texts) {
    try {
      region(text);
      ADD_FAILURE() << text << " was accepted";
    } catch (const DataError& error) {
      EXPECT_NE(std::string(error.what()).find(cause), std::string::npos)
          << text << ": " << error.what();
    }
  }
}

void fill(Plane<std::uint8_t>& mask, const Box& box, std::uint8_t level) {
  for (int y = box.top; y < box.bottom(); ++y) std::fill_n(&mask.at(box.left, y), box.width, level);
}

TEST(Region, TakesEitherWindingRepeatsAndLooseSpacing) {
  const Points expected{{10, 20}, {100.5F, 20}, {50, 90}};
  for (const char* text : {"10,20 100.5,20 50,90", "10,20 50,90 100.5,20",
                           " 10, 20\t10 ,20\n1.005e2,20 50,90 50,90 10,20 "}) {
    EXPECT_EQ(region(text), expected) << text;
  }
  EXPECT_TRUE(parse_region(" ").empty());
}

TEST(Region, MayReachOutOfTheFrame) {
  EXPECT_EQ(region("-50,-50 100,-20 40,80").size(), 3);
  EXPECT_EQ(region("-50,-50 400,-50 400,300 -50,300").size(), 4);
}

TEST(Region, SaysWhichFaultItHas) {
  expect_refusal({"abc", "1,2 3", "1,2 3,", "1,5,2,5 3,4 5,6", "1,2;3,4;5,9", "0,0 9,0 nan,9",
                  "0,0 9,0 1e99,9", "0,0 9,0 5,5px", "0 0 9 0 5 5"},
                 "malformed");
  expect_refusal({"0,0 90,90 90,0 0,90", "0,0 80,0 80,80 40,0 0,80"}, "crosses itself");
  expect_refusal({"400,0 500,0 450,90", "-90,50 50,-90 -90,-90", "320,0 400,0 400,90 320,90",
                  "0,0 1e9,0 0,90"},
                 "outside the frame");
  expect_refusal(
      {"5,5", "5,5 9,9", "5,5 5,5 5,5", "0,0 10,10 30,30 20,20", "0.1,0.1 0.9,0.1 0.5,0.9"},
      "no area");
}

TEST(MaskOutline, IsTheLargestBlobWithItsHolesFilled) {
  Plane<std::uint8_t> mask(120, 90);
  EXPECT_THROW(outline_of_mask(mask.view()), DataError);
  fill(mask, {2, 2, 20, 20}, 255);
  fill(mask, {40, 10, 80, 80}, 200);
  fill(mask, {90, 10, 30, 30}, 100);
  fill(mask, {50, 50, 30, 30}, 0);
  const Points expected{{90, 10}, {90, 40}, {120, 40}, {120, 90}, {40, 90}, {40, 10}};
  EXPECT_EQ(outline_of_mask(mask.view()), expected);
}

TEST(MaskOutline, SmoothsTheStepsOfADisc) {
  Plane<std::uint8_t> mask(200, 200);
  const Point centre{100, 100};
  for (int y = 0; y < 200; ++y) {
    for (int x = 0; x < 200; ++x) {
      mask.at(x, y) = length(Point{x + 0.5F, y + 0.5F} - centre) < 80 ? 255 : 0;
    }
  }
  const Points outline = outline_of_mask(mask.view());
  EXPECT_LT(outline.size(), 100);
  for (const Point& corner : outline) EXPECT_NEAR(length(corner - centre), 80, 1);
  EXPECT_NEAR(polygon_area(outline), 20106, 200);
}

TEST(MaskOutline, IsSimpleAndClockwiseForAnyNoise) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    Plane<std::uint8_t> mask(1 + seed % 40, 1 + seed % 31);
    for (int y = 0; y < mask.height(); ++y) {
      for (int x = 0; x < mask.width(); ++x) mask.at(x, y) = random() % 10 < 6 ? 255 : 0;
    }
    mask.at(0, 0) = 255;
    const Points outline = outline_of_mask(mask.view());
    EXPECT_TRUE(is_simple_polygon(outline)) << seed;
    EXPECT_GE(polygon_area(outline), 1) << seed;
  }
}

}  // namespace
}  // namespace snhc
