#include <gtest/gtest.h>

#include "codec/error.h"
#include "face/muscle_face.h"
#include "face/rbf.h"
#include "tests/face/made_scan.h"
#include "tests/support/sample_clip.h"

namespace snhc {
namespace {

using test::MadeScan;

std::vector<PointPair> wavy_pairs(int count) {
  std::mt19937 random(2);
  std::uniform_real_distribution<float> any(-10, 10);
  std::vector<PointPair> pairs(count);
  for (auto& [from, to] : pairs) {
    from = Vec3{any(random), any(random), any(random)};
    to = from + Vec3(std::sin(from.y() / 3), 0.1F * from.x(), 1);
  }
  return pairs;
}

TEST(Rbf, BothWarpsMeetTheirPairsAndTheCompactOneLeavesTheRest) {
  const std::vector<PointPair> pairs = wavy_pairs(200);
  const BiharmonicWarp global(pairs);
  const MultilevelWarp compact(pairs, 16, 3);
  for (const auto& [from, to] : pairs) {
    EXPECT_LT((global(from) - to).norm(), 1e-3);
    EXPECT_LT((compact(from) - to).norm(), 1e-3);
  }
  EXPECT_EQ(compact(Vec3(27, 0, 0)), Vec3(27, 0, 0));
}

TEST(Rbf, TakesFlatAndRepeatedPointsButNoNan) {
  std::vector<PointPair> pairs;
  for (const Vec3& from : {Vec3(0, 0, 0), Vec3(1, 0, 0), Vec3(0, 1, 0), Vec3(0, 1, 0)})
    pairs.push_back({from, from + Vec3::UnitX()});
  EXPECT_LT((BiharmonicWarp(pairs)(Vec3(2, 2, 5)) - Vec3(3, 2, 5)).norm(), 1e-3);
  pairs[0].to.x() = std::nanf("");
  EXPECT_THROW(BiharmonicWarp{pairs}, DataError);
}

class Adapting : public testing::Test {
 protected:
  void SetUp() override { SNHC_SKIP_WITHOUT_MODEL(); }
};

/// The mean distance of the canonical vertices from where they truly belong.
float mean_miss(const Adaptation& adapted, const MadeScan& scan) {
  float sum = 0;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const Vec3 truth = adapted.to_head * MadeScan::warped(scan.head.vertices[vertex]);
    sum += (adapted.head.vertices[vertex] - truth).norm();
  }
  return sum / kFaceVertexCount;
}

void expect_lips_and_lids_to_meet(const Head& head) {
  for (std::size_t place = 0; place < kInnerUpperLip.size(); ++place) {
    EXPECT_LT((head.vertices[kInnerUpperLip[place]] - head.vertices[kInnerLowerLip[place]]).norm(),
              0.02);
  }
  FapAmounts blink{};
  blink[fap("close_t_l_eyelid")] = blink[fap("close_t_r_eyelid")] = head.fapus.irisd;
  std::vector<Vec3> shut = head.vertices;
  head.rig.deform(blink, shut);
  for (const Side side : kSides) {
    EXPECT_GT(eye_opening(head.vertices, side), 0.6);
    EXPECT_NEAR(eye_opening(shut, side), 0, 0.06);
  }
}

TEST_F(Adapting, FitsANoisyScanWithHolesAndStopsAtTheLeastError) {
  const MadeScan scan(test::is_off_holes, {}, 0.02F);
  const Adaptation adapted = adapt_head(scan.head, scan.model, scan.points, false);
  const AdaptationStep& best = adapted.steps[adapted.best_step];
  EXPECT_LT(best.distance_error, adapted.steps[0].distance_error / 6);
  EXPECT_LT(best.marker_error, adapted.steps[0].marker_error / 3);
  EXPECT_LT(adapted.face_distance, 0.002);
  EXPECT_LT(mean_miss(adapted, scan), 0.15);
  EXPECT_GT(adapted.markers, 300);
  EXPECT_LE(adapted.steps[1].points + adapted.markers, std::ssize(scan.points));
  for (const AdaptationStep& step : adapted.steps) {
    EXPECT_GE(step.combined_error, best.combined_error);
    EXPECT_EQ(step.kind == AdaptationStep::Kind::compact, step.points >= 500);
  }
  EXPECT_EQ(best.kind, AdaptationStep::Kind::compact);
  expect_lips_and_lids_to_meet(adapted.head);
}

TEST_F(Adapting, OpensShutEyesClosesAnOpenMouthAndKeepsTheTeethRigidAndCovered) {
  FapAmounts yawn{};
  yawn[fap("close_t_l_eyelid")] = yawn[fap("close_t_r_eyelid")] = builtin_head().fapus.irisd;
  yawn[fap("open_jaw")] = 0.5F;
  for (const int number : {5, 10, 11, 52, 57, 58}) yawn[number] = -0.7F;
  const MadeScan scan(test::is_off_holes, yawn, 0);
  const Head head = adapt_head(scan.head, scan.model, scan.points, false).head;
  expect_lips_and_lids_to_meet(head);
  const FaceShape shape(head.vertices.begin(), head.vertices.begin() + kFaceVertexCount);
  const int first = head.vertex_of(feature("upper_teeth_top"));
  const int second = head.vertex_of(feature("tongue_centre"));
  const auto growth = [&](int vertex) {
    return (head.vertices[vertex] - head.vertices[first]).norm() /
           (scan.head.vertices[vertex] - scan.head.vertices[first]).norm();
  };
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Part part = head.parts[vertex];
    if (vertex == first || (part != Part::upper_teeth && part != Part::lower_teeth)) continue;
    EXPECT_NEAR(growth(vertex), growth(second), 1e-3);
    EXPECT_LT(head.vertices[vertex].z(), front_depth(shape, head.vertices[vertex].head<2>()));
  }
}

TEST_F(Adapting, TakesAFaceAloneWoundInsideOutWithFivePoints) {
  MadeScan scan([](const Vec3& place) { return place.z() > 0 && std::abs(place.y()) < 9.5F; }, {},
                0);
  for (auto& [a, b, c] : scan.model.triangles) std::swap(b, c);
  std::erase_if(scan.points, [](const ScanPoint& point) {
    return std::ranges::count(std::array{33, 263, 4, 61, 291}, point.vertex) == 0;
  });
  const Adaptation adapted = adapt_head(scan.head, scan.model, scan.points, false);
  EXPECT_LT(adapted.face_distance, 0.003);
  EXPECT_LT((adapted.head.at(feature("skull_back")) - scan.head.at(feature("skull_back"))).norm(),
            1);
  EXPECT_EQ(adapted.head.triangles.size(), scan.head.triangles.size());
}

TEST_F(Adapting, PaintsTheScansColoursAndItsSeamsMoveAsOne) {
  const MadeScan scan(test::is_off_holes, {}, 0);
  const Head head = adapt_head(scan.head, scan.model, scan.points).head;
  const auto luma = [&](int vertex) {
    const Eigen::Vector2i texel = head.uv[vertex].cast<int>();
    return colour_of(head.texture.level(0).at(texel.x(), texel.y())).y;
  };
  // The last is in the hole in the cheek.
  for (const auto& [vertex, slack] : {std::pair{50, 4}, {151, 4}, {199, 4}, {234, 6}, {425, 20}}) {
    const float grey = MadeScan::grey_at(scan.head.vertices[vertex]);
    EXPECT_NEAR(luma(vertex), rgb(grey, grey, grey).y, slack) << vertex;
  }
  FapAmounts all;
  all.fill(0.3F);
  std::vector<Vec3> posed = head.vertices;
  head.rig.deform(all, posed);
  ASSERT_GT(head.vertex_count(), scan.head.vertex_count());
  float steps = 0;
  for (int copy = scan.head.vertex_count(); copy < head.vertex_count(); ++copy) {
    EXPECT_EQ(posed[copy], posed[head.welds[copy]]);
    steps += std::abs(luma(copy) - luma(head.welds[copy]));
  }
  EXPECT_LT(steps / static_cast<float>(head.vertex_count() - scan.head.vertex_count()), 2);
}

TEST_F(Adapting, CarriesTheMusclesOver) {
  const MadeScan scan(test::is_off_holes, {}, 0);
  const Head adapted = adapt_head(scan.head, scan.model, scan.points).head;
  const auto smile = [](const Head& head) {
    MuscleFace face(head);
    face.advance({}, parse_contractions("zygomatic_major=1"), 0);
    const std::vector<Vec3> moved = face.deformed(head, {});
    const int corner = head.vertex_of(feature("outer_left_lip_corner"));
    return Vec3(moved[corner] - head.vertices[corner]);
  };
  const Vec3 usual = smile(scan.head);
  EXPECT_GT(usual.y(), 0.2);
  EXPECT_LT((smile(adapted) - usual).norm(), 0.3 * usual.norm());
}

TEST_F(Adapting, RefusesPointsThatPlaceNoHead) {
  MadeScan scan(test::is_off_holes, {}, 0);
  EXPECT_THROW(adapt_head(scan.head, scan.model, std::span(scan.points).first(3)), DataError);
  for (ScanPoint& point : scan.points) point.place.x() += 1;
  EXPECT_THROW(adapt_head(scan.head, scan.model, scan.points), DataError);
  for (ScanPoint& point : scan.points) point.place.tail<2>().setZero();
  EXPECT_THROW(adapt_head(scan.head, scan.model, scan.points), DataError);
}

}  // namespace
}  // namespace snhc
