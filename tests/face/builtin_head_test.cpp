#include "face/builtin_head.h"

#include <gtest/gtest.h>

#include <set>

#include "codec/stock_faces.h"
#include "face/builtin_parts.h"
#include "face/head_painter.h"
#include "tests/support/sample_clip.h"

namespace snhc {
namespace {

constexpr int kSide = 480;
constexpr int kClosedViseme = 1;

class BuiltinHead : public testing::TestWithParam<Gender> {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    painter.emplace(builtin_head(GetParam()));
    holes = {hole(kUpperLid[kLeft], kLowerLid[kLeft]), hole(kUpperLid[kRight], kLowerLid[kRight]),
             hole(kInnerUpperLip, kInnerLowerLip)};
  }

  [[nodiscard]] const Head& head() const { return painter->head(); }

  void draw(const FapValues& values, float yaw = 0) {
    FaceFrame frame;
    frame.faps.values = values;
    Pose pose = pose_of(frame, head().fapus);
    pose.faps[fap("head_yaw")] = yaw;
    painter->paint(pose, builtin_camera(kSide, kSide, 1), picture.span());
  }

  /// Counts the pixels of inner parts in the latest drawing whose part and place `matches`.
  int pixels(auto&& matches) const {
    int count = 0;
    const Visibility& seen = painter->painter().visibility();
    const Triangle* triangles = head().triangles.data();
    const Part* parts = head().parts.data();
    for (int y = 0; y < seen.box.height; ++y) {
      const std::int32_t* row = seen.triangle.row(y);
      for (int x = 0; x < seen.box.width; ++x) {
        if (row[x] == kNoTriangle || !is_inner(parts[triangles[row[x]][0]])) continue;
        const Vec2 centre(static_cast<float>(seen.box.left + x) + 0.5F,
                          static_cast<float>(seen.box.top + y) + 0.5F);
        count += matches(parts[triangles[row[x]][0]], centre) ? 1 : 0;
      }
    }
    return count;
  }

  [[nodiscard]] int pixels_of(Part wanted) const {
    return pixels([&](Part part, const Vec2&) { return part == wanted; });
  }

  /// The vertices round the hole between two lines.
  [[nodiscard]] std::vector<int> hole(std::span<const int> upper,
                                      std::span<const int> lower) const {
    std::vector<int> rim = builtin::refined_line(head(), upper);
    const std::vector<int> back = builtin::refined_line(head(), lower);
    rim.insert(rim.end(), back.rbegin(), back.rend());
    return rim;
  }

  /// Whether a place in the latest drawing is inside a hole, or within a pixel of its rim.
  [[nodiscard]] bool is_within(const std::vector<int>& rim, const Vec2& place) const {
    const float x = place.x();
    const float y = place.y();
    bool inside = false;
    const DrawnVertex* from = &painter->drawn()[rim.back()];
    for (const int vertex : rim) {
      const DrawnVertex* to = &painter->drawn()[vertex];
      const float right = to->x - from->x;
      const float down = to->y - from->y;
      const float along =
          ((x - from->x) * right + (y - from->y) * down) / (right * right + down * down + 1e-9F);
      const float nearest = std::clamp(along, 0.0F, 1.0F);
      if (std::hypot(from->x + nearest * right - x, from->y + nearest * down - y) < 1) return true;
      if ((from->y > y) != (to->y > y) && from->x + (y - from->y) * right / down > x)
        inside = !inside;
      from = to;
    }
    return inside;
  }

  /// Eyes and teeth may show only through their holes. The tongue may come out of its own.
  void expect_nothing_pokes_through(const FapValues& values, const std::string& name) {
    for (const float yaw : {0.0F, 0.6F}) {
      draw(values, yaw);
      const int poking = pixels([&](Part part, const Vec2& place) {
        if (part == Part::tongue && values[fap("thrust_tongue_tip")] > 0) return false;
        return !is_within(holes[std::min(static_cast<int>(part), 2)], place);
      });
      EXPECT_EQ(poking, 0) << name << ", turned by " << yaw;
    }
  }

  std::optional<HeadPainter> painter;
  std::array<std::vector<int>, 3> holes;  ///< the eyes' and the mouth's
  Picture picture{kSide, kSide};
};
INSTANTIATE_TEST_SUITE_P(Genders, BuiltinHead,
                         testing::Values(Gender::neutral, Gender::female, Gender::male));

TEST_P(BuiltinHead, EveryFeaturePointButTheSpinesIsOnASurface) {
  std::set<int> corners;
  for (const Triangle& triangle : head().triangles)
    corners.insert(triangle.begin(), triangle.end());
  EXPECT_EQ(std::set(head().feature_vertices.begin(), head().feature_vertices.end()).size(), 84U);
  for (const FeaturePointSpec& spec : kFeaturePoints)
    EXPECT_EQ(corners.contains(head().vertex_of(spec.point)), spec.name != "spine_top")
        << spec.name;
  EXPECT_GT(head().at(feature("hair_top")).y(), head().at(feature("skull_top")).y() + 0.5F);
  EXPECT_LE(head().triangles.size(), 12000U);
}

TEST_P(BuiltinHead, EachStraightFapMovesItsPointByItsAmount) {
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    const FapSpec& spec = fap_spec(number);
    if (spec.unit == Fapu::au || direction_of(spec.positive).isZero()) continue;
    FapAmounts amounts{};
    amounts[number] = 1;
    std::vector<Vec3> moved = head().vertices;
    head().rig.deform(amounts, moved);
    const Vec3 shift = moved[head().vertex_of(spec.point)] - head().at(spec.point);
    EXPECT_NEAR(shift.dot(direction_of(spec.positive)), 1, 0.02F) << spec.name;
  }
}

TEST_P(BuiltinHead, ClosedLipsAndLidsHideAllThatIsBehindThem) {
  for (FapValues values : {FapValues{}, stock_visemes()[kClosedViseme]}) {
    values[fap("close_t_l_eyelid")] = values[fap("close_t_r_eyelid")] = 1024;
    for (const float yaw : {0.0F, 0.6F, -1.2F}) {
      draw(values, yaw);
      EXPECT_EQ(pixels([](Part, const Vec2&) { return true; }), 0) << yaw;
    }
  }
}

TEST_P(BuiltinHead, NothingPokesThroughInAnyVisemeOrExpression) {
  for (int viseme = 0; viseme < kVisemeCount; ++viseme)
    expect_nothing_pokes_through(stock_visemes()[viseme], "viseme " + std::to_string(viseme));
  for (int expression = 1; expression < kExpressionCount; ++expression) {
    expect_nothing_pokes_through(stock_expressions()[expression],
                                 "expression " + std::to_string(expression));
  }
}

TEST_P(BuiltinHead, NothingPokesThroughInTheUsualRanges) {
  struct Range {
    std::vector<int> faps;
    int least;
    int most;
  };
  const std::vector<Range> ranges{
      {{fap("open_jaw")}, 0, 1000},
      {{fap("thrust_jaw")}, 0, 200},
      {{fap("shift_jaw")}, -120, 120},
      {{4, 8, 9, 51, 55, 56}, -300, 0},    // the upper lip
      {{5, 10, 11, 52, 57, 58}, -900, 0},  // the lower lip
      {{6, 7, 53, 54}, -250, 250},         // the corners, outwards
      {{12, 13, 59, 60}, -350, 400},       // and upwards
      {{fap("push_b_lip"), fap("push_t_lip")}, -200, 400},
      {{19, 20}, -400, 700},                  // the upper lids
      {{21, 22}, -200, 400},                  // the lower lids
      {{23, 24}, -60000, 60000},              // the gaze, sideways
      {{25, 26}, -45000, 45000},              // and down
      {{31, 32, 33, 34, 35, 36}, -200, 300},  // the brows
      {{fap("puff_l_cheek"), fap("puff_r_cheek")}, -100, 200},
      {{fap("lift_l_cheek"), fap("lift_r_cheek")}, 0, 150},
  };
  for (const Range& range : ranges) {
    for (const int value : {range.least, range.most}) {
      FapValues values{};
      for (const int number : range.faps) values[number] = value;
      expect_nothing_pokes_through(
          values, "FAP " + std::to_string(range.faps[0]) + " at " + std::to_string(value));
    }
  }
}

TEST_P(BuiltinHead, VisemesShowTheTeethAndTongueThatTheirSoundsNeed) {
  constexpr int kFv = 2;
  constexpr int kTh = 3;
  constexpr int kSz = 7;
  constexpr int kU = 14;
  draw(stock_visemes()[kFv]);
  EXPECT_GT(pixels_of(Part::upper_teeth), 100);
  EXPECT_EQ(pixels_of(Part::lower_teeth) + pixels_of(Part::tongue), 0);
  draw(stock_visemes()[kTh]);
  EXPECT_GT(pixels_of(Part::tongue), 100);
  draw(stock_visemes()[kSz]);
  EXPECT_GT(pixels_of(Part::lower_teeth), 20);
  EXPECT_EQ(pixels_of(Part::tongue), 0);
  draw(stock_visemes()[kU]);
  EXPECT_GT(pixels_of(Part::cavity) + pixels_of(Part::tongue), pixels_of(Part::upper_teeth));
}

}  // namespace
}  // namespace snhc
