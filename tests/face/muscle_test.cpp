#include <gtest/gtest.h>

#include <Eigen/Geometry>
#include <limits>
#include <random>

#include "codec/error.h"
#include "codec/stock_faces.h"
#include "face/builtin_head.h"
#include "face/muscle_face.h"
#include "face/muscles.h"
#include "tests/support/sample_clip.h"

namespace snhc::test {
namespace {

constexpr double kFrame = 0.04;

class Muscles : public testing::Test {
 protected:
  void SetUp() override { SNHC_SKIP_WITHOUT_MODEL(); }

  static const Head& head() {
    static const Head head = builtin_head();
    return head;
  }
  static MuscleFace held(const FapAmounts& faps, std::string_view contractions = "") {
    static const MuscleFace fresh(head());
    MuscleFace face = fresh;
    face.advance(faps, parse_contractions(contractions), 0);
    return face;
  }
  static FapAmounts amounts(const FapValues& values, float share = 1) {
    FapAmounts faps{};
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      faps[number] = share * static_cast<float>(values[number]) * head().fapus.unit_of(number);
    }
    return faps;
  }
  static std::vector<Vec3> vertices_of(const MuscleFace& face, const Head& own = head()) {
    return face.deformed(own, {});
  }
  static Vec3 shift_at(const MuscleFace& face, FeaturePoint point, const Head& own = head()) {
    return vertices_of(face, own)[own.vertex_of(point)] - own.at(point);
  }
  static float opening_of(const MuscleFace& face, const Head& own = head()) {
    return shift_at(face, feature("inner_top_midlip"), own).y() -
           shift_at(face, feature("inner_bottom_midlip"), own).y();
  }
};

float farthest(const std::vector<Vec3>& a, const std::vector<Vec3>& b) {
  float most = 0;
  for (std::size_t vertex = 0; vertex < a.size(); ++vertex) {
    if (!a[vertex].allFinite()) return std::numeric_limits<float>::infinity();
    most = std::max(most, (a[vertex] - b[vertex]).norm());
  }
  return most;
}

float lowest_over_bone(const Tissue& tissue) {
  float lowest = 1;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    for (const SkinLayer layer : {kEpidermis, kDermis, kHypodermis}) {
      lowest = std::min(lowest, tissue.height_over_bone(vertex, layer));
    }
  }
  return lowest;
}

/// The true volume of the skin under each triangle, and the area of its top.
std::vector<Vec2> volumes_and_areas(const Tissue& tissue) {
  std::vector<Vec2> sizes;
  for (const Triangle& triangle : skin_triangles()) {
    const auto at = [&](int corner, SkinLayer layer) {
      return tissue.position(triangle[corner], layer);
    };
    const auto area = [&](SkinLayer layer) -> Vec3 {
      return (at(1, layer) - at(0, layer)).cross(at(2, layer) - at(0, layer)) / 2;
    };
    Vec3 height = Vec3::Zero();
    for (int corner = 0; corner < 3; ++corner) {
      height += (at(corner, kEpidermis) - at(corner, kHypodermis)) / 3;
    }
    sizes.emplace_back(height.dot(area(kEpidermis) + area(kHypodermis)) / 2,
                       area(kEpidermis).norm());
  }
  return sizes;
}

/// The head with its vertices in the opposite order, and wider and shorter.
Head other_head(Head head) {
  const auto turn = [last = head.vertex_count() - 1](int& vertex) { vertex = last - vertex; };
  std::ranges::reverse(head.vertices);
  std::ranges::reverse(head.parts);
  for (Vec3& vertex : head.vertices) vertex = vertex.cwiseProduct(Vec3(1.12F, 0.92F, 1.05F));
  std::ranges::for_each(head.feature_vertices, turn);
  for (auto& shifts : head.rig.shifts) {
    for (VertexShift& shift : shifts) turn(shift.vertex);
  }
  head.rig.morphs.clear();
  head.rig.turns.clear();
  head.triangles.clear();
  head.is_canonical = false;
  return head;
}

TEST(Contractions, AreReadByName) {
  const Contractions read = parse_contractions(" jaw = 0.25,risorius=1, risorius_r=0.5,");
  for (int actuator = 0; actuator < kActuatorCount; ++actuator) {
    const std::string name = actuator_name(actuator);
    const float on_right = name == "risorius_r" ? 0.5F : 0;
    EXPECT_EQ(read[actuator], name == "jaw" ? 0.25F : name == "risorius_l" ? 1 : on_right) << name;
    EXPECT_EQ(parse_contractions(name + "=1")[actuator], 1) << name;
  }
}

TEST(Contractions, ErrorsNameTheEntryAndTheCause) {
  for (const auto& [entry, cause] : {std::pair{"jaw", "name=value"},
                                     {"jaw=", "from 0 to 1"},
                                     {"jaw=1.5", "from 0 to 1"},
                                     {"jaw=-1", "from 0 to 1"},
                                     {"jaw=nan", "from 0 to 1"},
                                     {"jaw=0.5x", "from 0 to 1"},
                                     {"mentalis_l=1", "risorius[_l|_r]"}}) {
    try {
      parse_contractions(std::string("risorius=1,") + entry);
      ADD_FAILURE() << entry;
    } catch (const DataError& error) {
      EXPECT_NE(std::string(error.what()).find(entry), std::string::npos) << error.what();
      EXPECT_NE(std::string(error.what()).find(cause), std::string::npos) << error.what();
    }
  }
}

TEST_F(Muscles, PullAsAnatomySays) {
  const MuscleFace smile = held({}, "zygomatic_major_l=1");
  EXPECT_GT(shift_at(smile, feature("outer_left_lip_corner")).head<2>().minCoeff(), 0.3F);
  EXPECT_LT(shift_at(smile, feature("outer_right_lip_corner")).norm(), 0.1F);
  EXPECT_GT(shift_at(held({}, "frontalis_inner_r=1"), feature("right_inner_eyebrow")).y(), 0.5F);
  const MuscleFace pout = held({}, "orbicularis_oris=1");
  EXPECT_LT(shift_at(pout, feature("outer_left_lip_corner")).x(), -0.3F);
  EXPECT_GT(shift_at(pout, feature("outer_top_midlip")).z(), 0.2F);
  const MuscleFace gape = held({}, "jaw=1");
  EXPECT_GT(opening_of(gape), 2);
  EXPECT_LT(shift_at(gape, feature("lower_teeth_top")).y(), -2);
  EXPECT_EQ(shift_at(gape, feature("upper_teeth_bottom")), Vec3::Zero());
}

TEST_F(Muscles, EachMovesTheSkinAndComesToRestOutsideTheSkull) {
  for (int actuator = 0; actuator < kActuatorCount; ++actuator) {
    if (actuator == kLipSeal) continue;
    SCOPED_TRACE(actuator_name(actuator));
    const MuscleFace face = held({}, actuator_name(actuator) + "=1");
    EXPECT_TRUE(face.tissue().is_still());
    EXPECT_GT(farthest(vertices_of(face), head().vertices), 0.15F);
    EXPECT_GT(lowest_over_bone(face.tissue()), -0.005F);
  }
}

TEST_F(Muscles, LoseTheirEnergyAndReturnExactlyToNeutral) {
  Tissue tissue = held(amounts(stock_expressions()[1])).tissue();
  float peak_before = std::numeric_limits<float>::max();
  for (int stretch = 0; stretch < 10; ++stretch) {
    float peak = 0;
    for (int step = 0; step < 20; ++step) {
      tissue.step({});
      peak = std::max(peak, tissue.kinetic_energy());
    }
    EXPECT_TRUE(stretch > 0 || peak > 0);
    EXPECT_LE(peak, peak_before / 4);
    peak_before = peak;
  }
  EXPECT_EQ(tissue.kinetic_energy(), 0);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    ASSERT_EQ(tissue.shift(vertex), Vec3::Zero());
  }
}

TEST_F(Muscles, SkinKeepsItsVolumeBetterThanItsArea) {
  const std::vector<Vec2> rest = volumes_and_areas(held({}).tissue());
  const std::vector<Vec2> smiling = volumes_and_areas(held({}, "zygomatic_major=0.7").tissue());
  Vec2 total = Vec2::Zero();
  Vec2 change = Vec2::Zero();
  Vec2 local_change = Vec2::Zero();
  for (std::size_t prism = 0; prism < rest.size(); ++prism) {
    total += rest[prism];
    change += smiling[prism] - rest[prism];
    local_change += (smiling[prism] - rest[prism]).cwiseAbs();
  }
  EXPECT_LT(std::abs(change[0]) / total[0], 0.01F);
  EXPECT_LT(local_change[0] / total[0], 0.7F * local_change[1] / total[1]);
}

TEST_F(Muscles, StayBoundedUnderWildInputAtAnyRate) {
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  const std::array<float, 8> wild{0, 1, -1, 4, -1e30F, kInfinity, -kInfinity, std::nanf("")};
  std::mt19937 random(7);
  MuscleFace face = held({});
  for (const double seconds :
       {0.001, 0.0004, 1.0 / 60, kFrame, 1.0, 1e12, 0.0, -1.0, std::nan("")}) {
    for (int frame = 0; frame < (seconds > 0.5 ? 3 : 20); ++frame) {
      FapAmounts faps{};
      Contractions extra{};
      for (float& amount : faps) amount = wild[random() % wild.size()];
      for (float& contraction : extra) contraction = wild[random() % wild.size()];
      face.advance(faps, extra, seconds);
      ASSERT_LT(farthest(vertices_of(face), head().vertices), 6) << seconds;
      ASSERT_GT(lowest_over_bone(face.tissue()), -0.02F) << seconds;
      EXPECT_TRUE(!(seconds > 0.5) || face.tissue().is_still());
    }
  }
  face.advance({}, {}, 1);
  EXPECT_EQ(farthest(vertices_of(face), head().vertices), 0);
}

TEST_F(Muscles, MoveAlikeAtEveryRateAndTheSameEachTime) {
  const auto play = [](int rate) {
    MuscleFace face = held({});
    for (int frame = 1; frame <= rate * 2 / 5; ++frame) {
      const float share = (1 - std::cos(4 * kPi * share_of(frame, rate))) / 2;
      face.advance(amounts(stock_visemes()[10], share), {}, 1.0 / rate);
    }
    return vertices_of(face);
  };
  const std::vector<Vec3> finest = play(1000);
  EXPECT_GT(farthest(finest, head().vertices), 0.4F);
  for (const int rate : {25, 30, 60, 240}) EXPECT_LT(farthest(play(rate), finest), 0.04F) << rate;
  EXPECT_EQ(farthest(play(25), play(25)), 0);
}

TEST_F(Muscles, ForgetThePastWhenSettled) {
  MuscleFace face = held(amounts(stock_expressions()[6]));
  face.settle();
  face.advance(amounts(stock_expressions()[1]), {}, 0.001);
  EXPECT_EQ(farthest(vertices_of(face), vertices_of(held(amounts(stock_expressions()[1])))), 0);
}

TEST_F(Muscles, BringFeaturePointsNearWhereFapsAsk) {
  std::vector<FapValues> faces(stock_visemes().begin() + 1, stock_visemes().end());
  faces.insert(faces.end(), stock_expressions().begin() + 1, stock_expressions().end());
  double asked = 0;
  double missed = 0;
  for (const FapValues& values : faces) {
    const FapAmounts faps = amounts(values);
    const MuscleFace face = held(faps);
    EXPECT_NEAR(opening_of(face), -faps[fap("lower_t_midlip")] - faps[fap("raise_b_midlip")], 0.2F);
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      if (!is_muscular(number) || faps[number] == 0) continue;
      const FapSpec& spec = fap_spec(number);
      asked += std::pow(faps[number], 2);
      missed +=
          std::pow(shift_at(face, spec.point).dot(direction_of(spec.positive)) - faps[number], 2);
    }
  }
  EXPECT_LT(std::sqrt(missed / asked), 0.3);
}

TEST_F(Muscles, CloseTheLipsWithinOneFrameEvenOverAnOpenJaw) {
  for (const float jaw : {0.0F, 0.5F, 1.0F}) {
    MuscleFace face = held(amounts(stock_visemes()[10]));
    FapAmounts closed = amounts(stock_visemes()[1]);
    closed[fap("open_jaw")] = jaw;
    face.advance(closed, {}, kFrame);
    EXPECT_LT(opening_of(face), 0.03F) << jaw;
    EXPECT_GT(opening_of(face), -0.15F) << jaw;
  }
}

TEST_F(Muscles, CarryOverToAHeadThatIsNotCanonical) {
  const Head other = other_head(head());
  MuscleFace face(other);
  EXPECT_LT(farthest(face.tissue().shape(), {other.vertices.rbegin(), other.vertices.rend()}),
            0.6F);
  EXPECT_GT(lowest_over_bone(face.tissue()), 0);

  const FapAmounts joy = amounts(stock_expressions()[1]);
  face.advance(joy, {}, 0);
  std::vector<Vec3> shifts = vertices_of(face, other);
  std::vector<Vec3> expected = vertices_of(held(joy));
  for (int vertex = 0; vertex < other.vertex_count(); ++vertex) {
    shifts[vertex] -= other.vertices[vertex];
    expected[vertex] -= head().vertices[vertex];
  }
  std::ranges::reverse(shifts);
  EXPECT_LT(farthest(shifts, expected), 0.35F);  // a vertex on the wrong lip would be 0.9 off
  EXPECT_NEAR(opening_of(face, other), opening_of(held(joy)), 0.1F);
}

TEST_F(Muscles, BearAHeadThatHasShrunkToAPoint) {
  for (const bool is_canonical : {true, false}) {
    Head point = head();
    std::ranges::fill(point.vertices, Vec3::Zero());
    point.is_canonical = is_canonical;
    MuscleFace face(point);
    face.advance(amounts(stock_expressions()[1]), parse_contractions("jaw=1"), 0);
    EXPECT_LT(farthest(vertices_of(face, point), point.vertices), 10);
  }
}

}  // namespace
}  // namespace snhc::test
