#include <gtest/gtest.h>

#include <random>

#include "codec/error.h"
#include "face/builtin_head.h"
#include "face/unit_text.h"
#include "face/volume_rig.h"
#include "tests/face/plain_head.h"
#include "tests/support/sample_clip.h"

namespace snhc {
namespace {

UnitSet parsed(const std::string& text) { return parse_units(Bytes(text.begin(), text.end())); }

TEST(Bernstein, IsAPositiveSymmetricPartitionOfOneThatReproducesLines) {
  EXPECT_EQ(bernstein<3>(0), (std::array{1.0F, 0.0F, 0.0F, 0.0F}));
  EXPECT_EQ(bernstein<2>(0.25F), (std::array{0.5625F, 0.375F, 0.0625F}));
  for (int step = 0; step <= 16; ++step) {
    const float t = share_of(step, 16);
    const std::array<float, 4> values = bernstein<3>(t);
    EXPECT_FLOAT_EQ(values[0] + values[1] + values[2] + values[3], 1);
    EXPECT_FLOAT_EQ((values[1] + 2 * values[2]) / 3 + values[3], t);
    for (int index = 0; index < 4; ++index) {
      EXPECT_GE(values[index], 0);
      EXPECT_FLOAT_EQ(values[index], bernstein<3>(1 - t)[3 - index]);
    }
  }
}

TEST(Volumes, TheirControlPointsGiveBackEachVertexInside) {
  const Head head = test::plain_head();
  const VolumeLattice lattice = place_lattice(head);
  ControlShifts places;
  for (const ControlPost& post : lattice) places.emplace_back(post.place.x(), post.place.y(), 1);
  const std::vector<Embedding> embeddings = embed_in_volumes(head);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Vec3 offset = 100 * (head.vertices[vertex] - head.at(feature("nose_bottom")));
    const bool is_in_eye = std::abs(offset.y() - 4.5F) < 0.6F;
    if (std::abs(offset.x()) > 9 || std::abs(offset.y() - 1) > 9 || is_in_eye) continue;
    const Vec3 sum = embeddings[vertex].shift(places);
    ASSERT_LT((sum.head<2>() / sum.z() - head.vertices[vertex].head<2>()).norm(), 1e-5F) << vertex;
  }
}

/// The largest difference in motion between neighbours on a line of this many steps.
float largest_step(const Vec3& from, const Vec3& to, int steps, const ControlShifts& shifts) {
  Head head = test::plain_head();
  const int first = head.vertex_count();
  const Vec3 nose = head.at(feature("nose_bottom"));
  for (int step = 0; step <= steps; ++step)
    head.add_vertex(nose + (from + share_of(step, steps) * (to - from)) / 100, Part::skin);
  const std::vector<Embedding> embeddings = embed_in_volumes(head);
  float largest = 0;
  for (int vertex = first; vertex < first + steps; ++vertex) {
    const Vec3 change = embeddings[vertex + 1].shift(shifts) - embeddings[vertex].shift(shifts);
    largest = std::max(largest, change.norm());
  }
  return largest;
}

TEST(Volumes, JoinEachOtherAndTheRestOfTheHeadButPartAtLipsAndLids) {
  std::mt19937 random(1);
  ControlShifts shifts(kControlCount, Vec3::Zero());
  for (int row = 0; row < kControlRows; ++row) {
    for (int column = -kEdgeColumn; column <= kEdgeColumn; ++column) {
      if (is_movable(row, column))
        shifts[control_index(row, column)].y() = share_of(static_cast<int>(random() % 200), 100);
    }
  }
  constexpr int kSteps = 8000;
  EXPECT_LT(largest_step({-15, 1, -1}, {15, 2, -1}, kSteps, shifts), 0.05F);
  EXPECT_LT(largest_step({6, 14, -1}, {5.5F, -14, -1}, kSteps, shifts), 0.05F);
  EXPECT_LT(largest_step({0, 14, 0}, {1, -2, 0}, kSteps, shifts), 0.05F);
  EXPECT_LT(largest_step({1, -5, 5}, {1, -5, -20}, kSteps, shifts), 0.05F);
  for (const auto& [row, column] : {std::array{kUpperLipRow, 0}, std::array{kUpperLidRow, 3}})
    shifts[control_index(row + 1, column)] = shifts[control_index(row, column)] + Vec3(0, -2, 0);
  EXPECT_GT(largest_step({0, -1, 0}, {0, -4, 0}, kSteps, shifts), 0.9F);
  EXPECT_GT(largest_step({3.25F, 6, 0}, {3.25F, 3, 0}, kSteps, shifts), 0.9F);
}

TEST(Volumes, RefuseAHeadThatIsUpsideDown) {
  Head head = test::plain_head();
  for (Vec3& vertex : head.vertices) vertex.y() = -vertex.y();
  EXPECT_THROW(embed_in_volumes(head), DataError);
}

class VolumeRigs : public testing::Test {
  void SetUp() override { SNHC_SKIP_WITHOUT_MODEL(); }
};

TEST_F(VolumeRigs, MoveTheFeaturePointsOfAnyMeshAsAUnitsFapsSay) {
  const UnitSet units = load_units("basic");
  for (const Head& head : {builtin_head(), test::plain_head()}) {
    const VolumeRig rig(head, units);
    for (int unit = 0; unit < std::ssize(units); ++unit) {
      for (const int number : {4, 5, 12, 13, 19, 20, 31, 34, 51, 52, 53, 54}) {
        const FapSpec& spec = fap_spec(number);
        const float moved =
            rig.shift(head.vertex_of(spec.point), unit).dot(direction_of(spec.positive));
        const auto wanted = static_cast<float>(units[unit].faps[number]);
        EXPECT_NEAR(moved / head.fapus.unit_of(number), wanted, 40 + 0.15F * std::abs(wanted))
            << units[unit].name << " " << spec.name << " " << head.vertex_count();
      }
    }
  }
}

TEST_F(VolumeRigs, PartClosedLipsAllAlongAndLeaveTheSkullAndEyeballs) {
  const Head head = builtin_head();
  const VolumeRig rig(head, parsed("unit a\nfap raise_b_midlip -1024 open_jaw 1024 19 1024"));
  for (std::size_t place = 1; place + 1 < kInnerUpperLip.size(); ++place) {
    EXPECT_LT(rig.shift(kInnerUpperLip[place], 0).norm(), 0.15F) << place;
    EXPECT_LT(rig.shift(kInnerLowerLip[place], 0).y(), -0.3F) << place;
  }
  EXPECT_NEAR(rig.shift(head.vertex_of(feature("lower_teeth_top")), 0).y(), -head.fapus.mns, 0.2F);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (head.parts[vertex] != Part::left_eye && head.vertices[vertex].z() > -8) continue;
    EXPECT_EQ(rig.shift(vertex, 0), Vec3::Zero()) << vertex;
  }
}

TEST_F(VolumeRigs, AddUpPointsAndControlPointsByTheirIntensities) {
  const Head head = test::plain_head();
  const VolumeRig rig(head, parsed("unit a\npoint outer_left_lip_corner 100 200 -50\n"
                                   "unit b\ncontrol 2 -2 0 128 0\n"));
  std::vector<Vec3> vertices = head.vertices;
  rig.deform(std::array{0.5F, -2.0F}, vertices);
  const auto moved = [&](FeaturePoint point) -> Vec3 {
    return (vertices[head.vertex_of(point)] - head.at(point)) * 1024 / head.fapus.es;
  };
  EXPECT_LT((moved(feature("outer_left_lip_corner")) - Vec3(50, 100, -25)).norm(), 2);
  EXPECT_LT((moved(feature("right_inner_eyebrow")) - Vec3(0, -256, 0)).norm(), 4);
  EXPECT_LT(moved(feature("outer_right_lip_corner")).norm(), 10);
  EXPECT_LT(moved(feature("left_inner_eyebrow")).norm(), 1);
}

}  // namespace
}  // namespace snhc
