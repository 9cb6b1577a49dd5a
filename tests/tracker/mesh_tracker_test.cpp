#include "tracker/mesh_tracker.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <random>
#include <utility>

namespace snhc {
namespace {

constexpr int kClipWidth = 200;
constexpr int kClipHeight = 150;
const std::vector<Point> kRegion{{60, 40}, {140, 40}, {140, 110}, {60, 110}};
constexpr MeshDesign kDesign{.nodes = 49, .uniform = {}};

/// Smooth random blotches of three sizes, defined everywhere.
float blotches(const Point& place, unsigned seed = 1) {
  const auto knot = [seed](int x, int y) {
    std::uint32_t hash = (static_cast<unsigned>(x) * 73856093U) ^
                         (static_cast<unsigned>(y) * 19349663U) ^ (seed * 83492791U);
    hash = (hash ^ hash >> 13) * 0x5BD1E995U;
    return static_cast<float>(hash >> 24) / 255 - 0.5F;
  };
  float luma = 128;
  for (const float size : {3.7F, 9.1F, 23.0F}) {
    const int x = static_cast<int>(std::floor(place.x / size));
    const int y = static_cast<int>(std::floor(place.y / size));
    const auto row = [&](int at) {
      return std::lerp(knot(x, at), knot(x + 1, at), place.x / size - static_cast<float>(x));
    };
    luma += 85 * std::lerp(row(y), row(y + 1), place.y / size - static_cast<float>(y));
  }
  return luma;
}

Picture painted(const std::function<float(const Point&)>& luma, int width = kClipWidth,
                int height = kClipHeight) {
  // Each picture has its own noise, and each test the same whichever ran before it.
  static std::mt19937 random;
  static const testing::TestInfo* test = nullptr;
  const testing::TestInfo* running = testing::UnitTest::GetInstance()->current_test_info();
  if (std::exchange(test, running) != running) random.seed(7);
  Picture picture(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const float noise = static_cast<float>(random() % 7) - 2.5F;
      picture.y.at(x, y) = static_cast<std::uint8_t>(
          std::clamp(luma({static_cast<float>(x) + 0.5F, static_cast<float>(y) + 0.5F}) + noise,
                     0.0F, 255.0F));
    }
  }
  return picture;
}

/// From a place in a later picture back to the first.
using Warp = std::function<Point(const Point&)>;

Warp moved(Point shift, float angle = 0, float zoom = 1, float bend = 0) {
  return [=](const Point& place) {
    const Point centre{100, 75};
    const Point d = (place - centre - shift) * (1 / zoom);
    const Point turned{std::cos(angle) * d.x + std::sin(angle) * d.y,
                       std::cos(angle) * d.y - std::sin(angle) * d.x};
    return centre + turned + Point{std::sin(turned.y / 30), std::sin(turned.x / 35)} * bend;
  };
}

Warp waving(int frame) {
  const auto t = static_cast<float>(frame);
  return moved({20 * std::sin(t / 5), 8 * std::sin(t / 7)}, 0.3F * std::sin(t / 8),
               1 + 0.1F * std::sin(t / 9), 4 * std::sin(t / 6));
}

Picture seen_through(const Warp& warp) {
  return painted([&](const Point& place) { return blotches(warp(place)); });
}

/// Tracks, and checks what must hold in every frame.
class Watcher {
 public:
  explicit Watcher(std::vector<Point> region = kRegion, const MeshDesign& design = kDesign)
      : tracker_(std::move(region), design) {}

  const TrackedMesh& track(const Picture& picture) {
    last = tracker_.track(picture.view());
    if (last.frame.topology) {
      topology = *last.frame.topology;
      EXPECT_TRUE(last.frame.texture);
      ++keys;
    }
    if (last.frame.nodes.empty()) return last;
    const std::vector<Point>& nodes = last.frame.nodes;
    for (const auto& [a, b, c] : topology.triangles)
      EXPECT_GT(clockwise_area(nodes[a], nodes[b], nodes[c]), 0);
    return last;
  }

  [[nodiscard]] float error(const Warp& truth) const {
    if (last.frame.nodes.empty()) return INFINITY;
    float sum = 0;
    for (std::size_t node = 0; node < topology.origins.size(); ++node) {
      const Point miss = truth(last.frame.nodes[node]) - topology.origins[node];
      sum += std::hypot(miss.x, miss.y);
    }
    return sum / static_cast<float>(topology.origins.size());
  }

  TrackedMesh last;
  Topology topology;
  int keys = 0;

 private:
  MeshTracker tracker_;
};

TEST(MeshTracker, FollowsBendingInChangingLightWithoutDrift) {
  for (const MeshDesign& design : {kDesign, MeshDesign{49, Split::alternate_rising}}) {
    Watcher watcher(kRegion, design);
    for (int frame = 0; frame < 30; ++frame) {
      const Warp warp = waving(frame);
      const float shade = 0.25F * std::sin(static_cast<float>(frame) / 10);
      watcher.track(painted([&](const Point& p) {
        return blotches(warp(p)) * (1 - shade * (1 + std::sin(p.x / 40)));
      }));
      ASSERT_LT(watcher.error(warp), 0.25F) << frame;
      EXPECT_TRUE(watcher.last.frame.hidden.empty()) << frame;
    }
    EXPECT_EQ(watcher.keys, 1);
  }
}

TEST(MeshTracker, KnowsWhatAQuickOrACreepingBarHidesAndIsNotDraggedByIt) {
  for (const float speed : {6.0F, 1.0F}) {
    Watcher watcher;
    for (int frame = 0; static_cast<float>(frame) * speed < 62; ++frame) {
      const Warp warp = moved({0, 0.2F * static_cast<float>(frame)});
      const float left = 30 + speed * static_cast<float>(frame);
      watcher.track(painted([&](const Point& p) {
        return p.x > left && p.x < left + 26 ? blotches({p.x - left, p.y}, 5) : blotches(warp(p));
      }));
      ASSERT_LT(watcher.error(warp), 0.7F) << speed << " " << frame;
    }
    const MeshFrame& frame = watcher.last.frame;
    ASSERT_EQ(frame.hidden.size(), watcher.topology.triangles.size());
    for (std::size_t index = 0; index < frame.hidden.size(); ++index) {
      const auto& [a, b, c] = watcher.topology.triangles[index];
      const float from_bar =
          std::abs((frame.nodes[a].x + frame.nodes[b].x + frame.nodes[c].x) / 3 - 103.5F);
      if (from_bar > 7 && from_bar < 22) continue;
      EXPECT_EQ(frame.hidden[index], from_bar <= 7 ? 1 : 0) << speed << " " << from_bar;
    }
  }
}

TEST(MeshTracker, AStillObjectInNoiseGivesAStillMesh) {
  Watcher watcher;
  for (int frame = 0; frame < 10; ++frame) {
    const std::vector<Point> nodes = watcher.track(seen_through(moved({}))).frame.nodes;
    ASSERT_TRUE(nodes == watcher.topology.origins) << frame;
  }
}

TEST(MeshTracker, NoticesACutAndFindsTheObjectTurnedAndElsewhere) {
  Watcher watcher;
  watcher.track(seen_through(moved({})));
  const Picture other = painted([](const Point& p) { return blotches(p, 9); });
  EXPECT_EQ(watcher.track(other).event, MeshEvent::scene_cut);
  for (int frame = 0; frame < 5; ++frame) {
    EXPECT_TRUE(watcher.track(other).frame.nodes.empty());
    EXPECT_EQ(watcher.last.event, MeshEvent::none);
  }
  const Warp back = moved({-35, 15}, 2, 0.85F, 1);
  const Picture returned = seen_through(back);
  for (int frame = 0; frame < 8 && watcher.last.frame.nodes.empty(); ++frame)
    watcher.track(returned);
  EXPECT_EQ(watcher.last.event, MeshEvent::found);
  EXPECT_LT(watcher.error(back), 0.3F);
}

TEST(MeshTracker, ACoveredObjectIsLostAndNotACut) {
  Watcher watcher({{80, 55}, {120, 55}, {120, 95}, {80, 95}});
  const Picture open = seen_through(moved({}));
  watcher.track(open);
  const auto covered = [](const Point& p) {
    return std::abs(p.x - 100) < 28 && std::abs(p.y - 75) < 28 ? 128 : blotches(p);
  };
  EXPECT_EQ(watcher.track(painted(covered)).event, MeshEvent::lost);
  EXPECT_EQ(watcher.track(open).event, MeshEvent::found);
}

TEST(MeshTracker, AnObjectMayLeaveThePictureByHalfAndComeBack) {
  Watcher watcher;
  for (int frame = 0; frame <= 24; ++frame) {
    const Warp warp = moved({100 * std::sin(3.14159F * static_cast<float>(frame) / 24), 0});
    watcher.track(seen_through(warp));
    ASSERT_LT(watcher.error(warp), frame == 24 ? 0.2F : 1.5F) << frame;
  }
}

TEST(MeshTracker, AGrowingObjectGetsANewKeyMeshThatKeepsItsOrigins) {
  Watcher watcher;
  for (int frame = 0; frame < 40; ++frame) {
    const Warp warp = moved({}, 0, 1 + 0.017F * static_cast<float>(frame));
    watcher.track(seen_through(warp));
    ASSERT_LT(watcher.error(warp), 0.25F) << frame;
  }
  EXPECT_EQ(watcher.keys, 2);
}

TEST(MeshTracker, NoTriangleFoldsWhenTheObjectDoes) {
  Watcher watcher;
  for (int frame = 0; frame < 25; ++frame) {
    const float overlap = 1.5F * static_cast<float>(frame);
    watcher.track(painted([&](const Point& p) {
      return blotches(p.x < 100 - overlap / 2 ? p : p + Point{overlap, 0});
    }));
  }
  EXPECT_FALSE(watcher.last.frame.nodes.empty());
}

TEST(MeshTracker, HoldsItsMeshOnBlackAndStartsWhenThereIsAPicture) {
  Watcher watcher;
  for (int frame = 0; frame < 3; ++frame) {
    const std::vector<Point> nodes =
        watcher.track(painted([](const Point&) { return 16; })).frame.nodes;
    ASSERT_TRUE(nodes == watcher.topology.origins);
  }
  for (int frame = 0; frame < 4; ++frame) watcher.track(seen_through(waving(frame)));
  EXPECT_EQ(watcher.keys, 2);
  EXPECT_LT(watcher.error(waving(3)), 0.25F);
}

TEST(MeshTracker, ASmallMarkOnAPlainObjectIsEnough) {
  Watcher watcher;
  for (int frame = 0; frame < 8; ++frame) {
    const Warp warp = moved({2 * static_cast<float>(frame), 0});
    watcher.track(painted([&](const Point& p) {
      const Point origin = warp(p);
      return std::hypot(origin.x - 100, origin.y - 75) < 10 ? blotches(origin) : 128;
    }));
    ASSERT_LT(watcher.error(warp), 1.5F) << frame;
  }
}

TEST(MeshTracker, TheWholePictureStartsAfreshAfterACut) {
  Watcher watcher({}, kDesign);
  watcher.track(seen_through(moved({})));
  watcher.track(seen_through(moved({3, 1})));
  EXPECT_LT(watcher.error(moved({3, 1})), 0.2F);
  EXPECT_EQ(watcher.track(painted([](const Point& p) { return blotches(p, 9); })).event,
            MeshEvent::scene_cut);
  EXPECT_EQ(watcher.keys, 2);
}

TEST(MeshTracker, TinyPicturesAndThinRegionsAreOrdinary) {
  for (const int side : {1, 2, 3, 9}) {
    Watcher watcher({}, kDesign);
    for (unsigned frame = 0; frame < 3; ++frame) {
      const auto speckle = [&](const Point& p) { return blotches(p * 9, frame); };
      EXPECT_FALSE(watcher.track(painted(speckle, side, side + 1)).frame.nodes.empty());
    }
  }
  Watcher thin({{10, 70}, {190, 72}, {190, 75}, {10, 73}});
  for (int frame = 0; frame < 3; ++frame)
    thin.track(seen_through(moved({static_cast<float>(frame), 0})));
  EXPECT_LT(thin.error(moved({2, 0})), 1);
}

}  // namespace
}  // namespace snhc
