#include "mesh2d/track_index.h"

#include <gtest/gtest.h>

#include <functional>
#include <map>
#include <numbers>

#include "mesh2d/polygon.h"
#include "mesh2d/track_likeness.h"
#include "mesh2d/triangulation.h"

namespace snhc {
namespace {

constexpr float kPi = std::numbers::pi_v<float>;

/// Where a point of the square from -1 to 1 is at a time from 0 to 1.
using Movement = std::function<Point(const Point&, float)>;

Point rotated(const Point& p, float angle) {
  return Point{p.x, p.y} * std::cos(angle) + Point{-p.y, p.x} * std::sin(angle);
}

const std::map<std::string, Movement>& movements() {
  static const std::map<std::string, Movement> kMovements{
      {"still", [](Point p, float) { return p; }},
      {"right",
       [](Point p, float t) {
         return p + Point{3 * t, 0};
       }},
      {"left",
       [](Point p, float t) {
         return p - Point{3 * t, 0};
       }},
      {"down",
       [](Point p, float t) {
         return p + Point{0, 3 * t};
       }},
      {"there and back",
       [](Point p, float t) {
         return p + Point{3 * std::sin(kPi * t), 0};
       }},
      {"circle",
       [](Point p, float t) {
         return p + rotated({1, 0}, 2 * kPi * t) - Point{1, 0};
       }},
      {"spin", [](Point p, float t) { return rotated(p, 2 * t); }},
      {"spin back", [](Point p, float t) { return rotated(p, -2 * t); }},
      {"grow", [](Point p, float t) { return p * (1 + t); }},
      {"smile",
       [](Point p, float t) {
         return p - Point{0, t * (p.x * p.x - 0.35F)};
       }},
      {"frown", [](Point p, float t) {
         return p + Point{0, t * (p.x * p.x - 0.35F)};
       }}};
  return kMovements;
}

struct Filming {
  Point centre{200, 150};
  float size = 50;
  int frames = 26;
  int side = 9;    ///< nodes
  float pace = 1;  ///< the power that time is raised to
  /// Half-way, the object is lost for a frame and then gets a finer mesh.
  enum class Rekey : std::uint8_t { never, keeping_origins, afresh } rekey = Rekey::never;
};

TrackIndex film(const Movement& movement, const Filming& how) {
  TrackIndexer indexer;
  int side = how.side;
  const auto nodes_at = [&](float time) {
    std::vector<Point> nodes;
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        const Point rest{2.F * x / (side - 1) - 1, 2.F * y / (side - 1) - 1};
        nodes.push_back(how.centre + movement(rest, time) * how.size);
      }
    }
    return nodes;
  };
  for (int i = 0; i < how.frames; ++i) {
    const bool rekey = how.rekey != Filming::Rekey::never && i == how.frames / 2;
    if (rekey) {
      indexer.add((i - 0.5) / 25, {});
      side += 2;
    }
    MeshFrame frame;
    frame.nodes = nodes_at(std::pow(i / (how.frames - 1.F), how.pace));
    if (i == 0 || rekey) {
      frame.topology = std::make_shared<Topology>(
          Topology{grid_triangles({side, side}),
                   how.rekey == Filming::Rekey::afresh ? frame.nodes : nodes_at(0),
                   0,
                   {}});
    }
    indexer.add(i / 25., frame);
  }
  return indexer.index();
}

TEST(TrackIndex, MeasuresTravelTurnAndGrowthAcrossKeys) {
  const Movement all = [](Point p, float t) { return rotated(p, t) * (1 + t) + Point{t, -2 * t}; };
  for (const auto rekey : {Filming::Rekey::keeping_origins, Filming::Rekey::afresh}) {
    const TrackIndex index = film(all, {.frames = 200, .rekey = rekey});
    EXPECT_EQ(index.nodes, 81);
    EXPECT_NEAR(polygon_area(index.outline), 100 * 100, 0.1);
    ASSERT_EQ(index.trajectory.size(), 200);
    const ObjectPose& last = index.trajectory.back();
    EXPECT_LT(length(last.centre() - Point{250, 50}), 0.01);
    EXPECT_NEAR(last.scale(), 2, 0.01);
    EXPECT_NEAR(last.degrees(), 180 / kPi, 0.4);
    EXPECT_LT(last.bend, 0.01);
  }
}

TEST(TrackLikeness, FindsEachMotionAtAnotherPlaceSizeRatePaceAndNodeCount) {
  const Filming other{{900, 40}, 13, 61, 6, 1.4F, Filming::Rekey::keeping_origins};
  std::map<std::string, TrackIndex> stored;
  for (const auto& [name, movement] : movements()) stored[name] = film(movement, other);
  for (const auto& [name, movement] : movements()) {
    const TrackIndex example = film(movement, {});
    for (const auto& [stored_name, track] : stored) {
      const double likeness = motion_likeness(example, track);
      EXPECT_TRUE(stored_name == name ? likeness > 0.9 : likeness < 0.85)
          << name << " and " << stored_name << ": " << likeness;
    }
  }
}

TEST(TrackLikeness, FindsEachShapeAtAnotherPlaceSizeRotationAndStart) {
  const std::vector<std::vector<Point>> shapes{{{0, 0}, {4, 0}, {4, 4}, {0, 4}},
                                               {{0, 0}, {9, 0}, {9, 4}, {0, 4}},
                                               {{0, 0}, {4, 0}, {2, 4}},
                                               {{0, 0}, {1, 0}, {1, 5}, {3, 5}, {3, 6}, {0, 6}},
                                               {{0, 0}, {4, 2}, {0, 4}, {2, 2}}};
  for (std::size_t j = 0; j < shapes.size(); ++j) {
    TrackIndex stored;
    for (std::size_t k = 0; k < shapes[j].size(); ++k) {
      const Point& a = shapes[j][k];
      for (const Point& p : {a, a + (shapes[j][(k + 1) % shapes[j].size()] - a) * 0.37F}) {
        stored.outline.push_back(rotated(p, 1.F + j) * 31 + Point{300, 200});
      }
    }
    std::rotate(stored.outline.begin(), stored.outline.begin() + 3, stored.outline.end());
    if (j % 2 == 1) std::ranges::reverse(stored.outline);
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      TrackIndex example;
      example.outline = shapes[i];
      const double likeness = shape_likeness(example, stored);
      EXPECT_TRUE(i == j ? likeness > 0.99 : likeness < 0.9) << i << ", " << j << ": " << likeness;
    }
  }
}

TEST(TrackLikeness, CopesWithOneFrameAndWithNoObject) {
  const TrackIndex still = film(movements().at("still"), {});
  TrackIndex single = still;
  single.trajectory.resize(1);
  EXPECT_GT(motion_likeness(still, single), 0.99);
  const TrackIndex point = film([](Point, float) { return Point{}; }, {});
  EXPECT_TRUE(point.outline.empty());
  EXPECT_EQ(motion_likeness(still, point), 0);
  EXPECT_EQ(shape_likeness(point, still), 0);
}

}  // namespace
}  // namespace snhc
