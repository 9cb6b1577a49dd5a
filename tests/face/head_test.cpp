#include <gtest/gtest.h>

#include <set>

#include "face/builtin_head.h"
#include "face/portrait_head.h"
#include "face/posing.h"
#include "tests/face/made_portrait.h"
#include "tests/support/sample_clip.h"

namespace snhc {
namespace {

std::vector<Vec3> posed_by(const Head& head, int number, std::int32_t value) {
  FaceFrame frame;
  frame.faps.set(number, value);
  std::vector<Vec3> posed;
  pose_vertices(head, pose_of(frame, head.fapus), posed);
  return posed;
}

/// One unit of a FAP, from the standard's definitions and not through Fapus.
float unit_on(const Head& head, Fapu unit) {
  const auto at = [&](int group, int index) {
    return head.at({static_cast<std::uint8_t>(group), static_cast<std::uint8_t>(index)});
  };
  const std::array<float, 7> units{0,
                                   (at(3, 1) - at(3, 3) + at(3, 2) - at(3, 4)).y() / 2048,
                                   (at(3, 5) - at(3, 6)).x() / 1024,
                                   ((at(3, 5) + at(3, 6)) / 2 - at(9, 15)).y() / 1024,
                                   (at(9, 15) - at(2, 2)).y() / 1024,
                                   (at(8, 3) - at(8, 4)).x() / 1024,
                                   1e-5F};
  return units.at(static_cast<int>(unit));
}

Vec3 axis_of(Motion motion) {
  const std::array<Vec3, 6> axes{
      {{0, 0, 0}, {0, 1, 0}, {0, -1, 0}, {1, 0, 0}, {-1, 0, 0}, {0, 0, 1}}};
  return axes.at(static_cast<int>(motion));
}

/// What a FAP did to the head, in centimetres or radians.
float measured_amount(const Head& head, const FapSpec& spec, std::int32_t value) {
  const std::vector<Vec3> before = posed_by(head, spec.number, 0);
  const std::vector<Vec3> after = posed_by(head, spec.number, value);
  const int point = head.vertex_of(spec.point);
  const auto turn_of = [&](int from, int to) {
    const Vec3 was = before[to] - before[from];
    const Vec3 is = after[to] - after[from];
    return std::asin(is.normalized().dot(axis_of(spec.positive))) -
           std::asin(was.normalized().dot(axis_of(spec.positive)));
  };
  if (spec.positive == Motion::grow) {  // the vertex after the pupil's centre is on its rim
    return 2 * ((after[point + 1] - after[point]).x() - (before[point + 1] - before[point]).x());
  }
  if (spec.positive == Motion::curl_up) {
    const int centre = head.vertex_of(feature("tongue_centre"));
    return (after[point] - before[point]).y() / std::abs((before[point] - before[centre]).x());
  }
  if (spec.number == fap("head_roll")) return turn_of(point, head.vertex_of(feature("skull_top")));
  if (spec.group == 7) {
    Head probe = head;
    const int ahead = probe.add_vertex(head.vertices[point] + Vec3::UnitZ(), Part::marker);
    const std::vector<Vec3> turned = posed_by(probe, spec.number, value);
    return std::asin((turned[ahead] - turned[point]).dot(axis_of(spec.positive)));
  }
  if (spec.unit == Fapu::au) {  // the pupil moves on a circle, whose chord gives the angle
    const Vec3 chord = after[point] - before[point];
    return 2 * std::atan(-chord.z() / chord.dot(axis_of(spec.positive)));
  }
  return (after[point] - before[point]).dot(axis_of(spec.positive));
}

class EachHead : public testing::TestWithParam<bool> {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    head = GetParam() ? builtin_head() : portrait_head(test::made_portrait().likeness.value());
  }

  Head head;
};
INSTANTIATE_TEST_SUITE_P(Heads, EachHead, testing::Bool(),
                         [](const auto& kind) { return kind.param ? "BuiltIn" : "Portrait"; });

TEST_P(EachHead, EveryLowLevelFapMovesItsPointByTheStatedAmount) {
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    const FapSpec& spec = fap_spec(number);
    for (const int sign : {1, -1}) {
      const std::int32_t value = sign * (spec.unit == Fapu::au ? 20000 : 300);
      const float stated = static_cast<float>(value) * unit_on(head, spec.unit);
      EXPECT_NEAR(measured_amount(head, spec, value), stated, std::abs(stated) * 0.02F)
          << spec.name;
    }
  }
}

TEST_P(EachHead, HasAllFeaturePointsWithLeftOnTheLeft) {
  EXPECT_EQ(std::set(head.feature_vertices.begin(), head.feature_vertices.end()).size(), 84U);
  for (const FeaturePointSpec& spec : kFeaturePoints) {
    const float x = head.at(spec.point).x();
    if (spec.name.find("left") != std::string_view::npos) {
      EXPECT_GT(x, 0.1F) << spec.name;
    } else if (spec.name.find("right") != std::string_view::npos) {
      EXPECT_LT(x, -0.1F) << spec.name;
    } else {
      EXPECT_NEAR(x, 0, 0.05F) << spec.name;
    }
  }
}

TEST_P(EachHead, TheJawMovesChinAndLowerTeethButNoLip) {
  const std::vector<Vec3> before = posed_by(head, fap("open_jaw"), 0);
  const std::vector<Vec3> after = posed_by(head, fap("open_jaw"), 500);
  const auto drop = [&](int vertex) { return (before[vertex] - after[vertex]).y(); };
  for (const int vertex : kInnerLowerLip) EXPECT_EQ(drop(vertex), 0);
  EXPECT_EQ(drop(head.vertex_of(feature("upper_teeth_bottom"))), 0);
  EXPECT_NEAR(drop(head.vertex_of(feature("lower_teeth_top"))), 500 * unit_on(head, Fapu::mns),
              1e-3);
}

TEST(NeutralFace, TakesOutAnOpenMouthASmileAndABlink) {
  SNHC_SKIP_WITHOUT_MODEL();
  const Head head = builtin_head();
  FapAmounts amounts{};
  for (const int number : {4, 8, 9, 51, 55, 56}) amounts[number] = -0.2F;
  for (const int number : {5, 10, 11, 52, 57, 58}) amounts[number] = -0.8F;
  for (const int number : {12, 13, 59, 60}) amounts[number] = 0.4F;
  amounts[fap("open_jaw")] = 0.6F;
  amounts[fap("close_t_l_eyelid")] = 0.9F;
  FaceShape seen = head.vertices;
  head.rig.deform(amounts, seen);
  seen.resize(kFaceVertexCount);

  const NeutralFace face = neutralise(seen, eye_opening(head.vertices, kLeft));
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    EXPECT_NEAR(face.expression[number], amounts[number], 0.03F) << fap_spec(number).name;
  }
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    ASSERT_LT((face.shape[vertex] - head.vertices[vertex]).norm(), 0.08F) << vertex;
  }
}

}  // namespace
}  // namespace snhc
