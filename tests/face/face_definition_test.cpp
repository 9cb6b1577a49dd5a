#include "face/face_definition.h"

#include <gtest/gtest.h>

#include <random>

#include "codec/error.h"
#include "codec/text_file.h"
#include "face/builtin_head.h"
#include "face/geometry_code.h"
#include "face/point_definition.h"
#include "tests/support/sample_clip.h"

namespace snhc {
namespace {

constexpr Colour kRed = rgb(200, 60, 60);
constexpr Colour kBlue = rgb(60, 60, 200);

/// Red on the left and blue on the right.
Plane<Texel> halves() {
  Plane<Texel> texels(32, 32, opaque_texel(kBlue));
  for (int y = 0; y < 32; ++y) std::fill_n(texels.row(y), 16, opaque_texel(kRed));
  return texels;
}

bool shows(const Head& head, int vertex, const Colour& wanted) {
  const Vec2& uv = head.uv[vertex];
  const Colour colour =
      colour_of(head.texture.level(0).at(static_cast<int>(uv.x()), static_cast<int>(uv.y())));
  return std::hypot(colour.y - wanted.y, colour.cb - wanted.cb, colour.cr - wanted.cr) < 8;
}

/// A curved sheet that has one of everything.
Head sheet_head() {
  Head head;
  for (int vertex = 0; vertex < 100; ++vertex) {
    const int row = vertex / 10;
    const Vec2 at(static_cast<float>(vertex % 10), static_cast<float>(row));
    head.add_vertex({at.x(), -at.y(), at.prod() / 30}, row < 9 ? Part::skin : Part::tongue, 3 * at);
    head.anchoring[vertex] = {at.x() / 20, at.y() / 20};
    head.opacity[vertex] = 1 - at.x() / 10;
    head.welds.push_back(vertex == 7 ? 2 : vertex);
    if (row > 4) head.rig.shifts[3].push_back({vertex, {0, -at.y() / 9, 0.1F}});
  }
  head.add_grid(0, 10, 10, false);
  head.sheer_triangles = 6;
  head.is_canonical = false;
  head.needs_lamp = true;
  for (int index = 0; int& vertex : head.feature_vertices) vertex = 99 - index++;
  head.rig.morphs.push_back({{{4, 2}, {5, -1}}, 0.25F, 0, 0.75F, {{8, {1, 2, 3}}, {8, {1, 0, 0}}}});
  head.rig.turns.push_back({23, {1, 2, 3}, {0, 2, 0}, 97, {1, 0.5F, 0}});
  head.fapus = {1, 2, 3, 4, 5};
  head.place = {0, -3, -90};
  head.rest.faps[3] = 0.5F;
  Plane<Texel> texels = halves();
  std::fill_n(texels.row(24), 8 * 32, 0);
  head.texture = Texture(std::move(texels), 1);
  return head;
}

float farthest_in_motion(const Head& one, const Head& other) {
  FapAmounts amounts;
  amounts.fill(0.2F);
  std::vector<Vec3> these = one.vertices;
  std::vector<Vec3> those = other.vertices;
  one.rig.deform(amounts, these);
  other.rig.deform(amounts, those);
  float most = 0;
  for (std::size_t at = 0; at < these.size(); ++at)
    most = std::max(most, (these[at] - those.at(at)).norm());
  return most;
}

void expect_sheet(const Head& read) {
  const Head head = sheet_head();
  EXPECT_LT(farthest_in_motion(head, read), 0.005);
  EXPECT_EQ(read.triangles, head.triangles);
  EXPECT_EQ(read.parts, head.parts);
  EXPECT_EQ(read.uv, head.uv);
  EXPECT_EQ(read.welds, head.welds);
  EXPECT_EQ(read.feature_vertices, head.feature_vertices);
  EXPECT_EQ(read.sheer_triangles, 6);
  EXPECT_TRUE(read.needs_lamp && !read.is_canonical);
  EXPECT_EQ(read.place, head.place);
  EXPECT_EQ(read.rest, head.rest);
  EXPECT_EQ(read.fapus.mns, 4);
  EXPECT_NEAR(read.anchoring[37].outline, 0.35, 0.002);
  EXPECT_NEAR(read.anchoring[37].body, 0.15, 0.002);
  EXPECT_NEAR(read.opacity[37], 0.3, 0.002);
  EXPECT_TRUE(shows(read, 22, kRed) && shows(read, 28, kBlue));
  EXPECT_EQ(read.texture.level(0).at(5, 5) >> 24, 255);
  EXPECT_EQ(read.texture.level(0).at(5, 28), 0);
}

Bytes frozen(const std::string& name) {
  return read_text_file(SNHC_TEST_DATA "/" + name + ".head", "head", 1);
}

TEST(WholeHead, ComesBackAsItWasAndAsItWasFrozen) {
  expect_sheet(head_of_definition(define_whole_head(sheet_head())));
  expect_sheet(head_of_definition(frozen("whole")));
}

TEST(WholeHead, DamageIsRefusedOrLeavesEveryIndexInRange) {
  const Bytes whole = frozen("whole");
  std::mt19937 random(1);
  int refused = 0;
  for (std::size_t at = 0; at < 4 * whole.size(); ++at) {
    Bytes damaged = whole;
    damaged[1 + at % (whole.size() - 1)] ^= 1 + random() % 255;
    try {
      const Head head = head_of_definition(damaged);
      std::vector<int> indices = head.welds;
      indices.insert(indices.end(), head.feature_vertices.begin(), head.feature_vertices.end());
      for (const Triangle& corners : head.triangles)
        indices.insert(indices.end(), corners.begin(), corners.end());
      for (const Turn& turn : head.rig.turns)
        indices.push_back(turn.first_vertex + static_cast<int>(turn.weights.size()) - 1);
      ASSERT_GE(std::ranges::min(indices), 0);
      ASSERT_LT(std::ranges::max(indices), head.vertex_count());
    } catch (const DataError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, whole.size());
}

TEST(WholeHead, OneThatCannotTravelIsRefusedBeforeItIsSent) {
  Head head = sheet_head();
  head.vertices[4].x() = NAN;
  EXPECT_THROW(define_whole_head(head), DataError);
  head = sheet_head();
  head.rig.morphs.resize(2000);
  EXPECT_THROW(define_whole_head(head), DataError);
}

TEST(FaceDefinition, EveryCutAndAByteTooManyAreRefused) {
  for (const char* name : {"points", "textured", "calibration", "whole"}) {
    Bytes bytes = frozen(name);
    EXPECT_TRUE(is_face_definition(bytes));
    for (std::size_t size = 0; size < bytes.size(); size += 1 + size / 100)
      ASSERT_THROW(head_of_definition(ByteSpan(bytes).first(size)), DataError) << name << size;
    bytes.push_back(0);
    EXPECT_THROW(head_of_definition(bytes), DataError);
  }
  EXPECT_FALSE(is_face_definition(Bytes{1}));
  EXPECT_FALSE(is_face_definition(Bytes{7}));
}

class PointHead : public testing::Test {
 protected:
  void SetUp() override { SNHC_SKIP_WITHOUT_MODEL(); }
};

/// An egg that is cut off behind the ears.
Vec3 on_egg(float x, float y) { return {x, y, 6 - x * x / 9 - y * y / 40}; }

/// The face of a person with a wide jaw and a long nose, whose picture is taken from the front.
PointDefinition definition(HeadKind kind) {
  PointDefinition made;
  for (int index = 0; index < kFeaturePointCount; ++index) {
    const FeaturePointSpec& spec = kFeaturePoints[index];
    if (spec.landmark == kNoLandmark) continue;
    Vec3 place = canonical_shape()[spec.landmark];
    if (spec.point.group == 2 && spec.point.index <= 9) place.y() = -4.3F;
    place.x() *= 1 + 0.1F * ease(0, -6, place.y());
    if (spec.point == feature("nose_tip")) place.z() += 0.6F;
    if (kind == HeadKind::calibration_mesh) place = on_egg(place.x(), place.y());
    made.points[index] = {place, Vec2(0.5F + place.x() / 20, 0.5F - place.y() / 24)};
  }
  if (kind != HeadKind::feature_points) made.texture = halves();
  if (kind != HeadKind::calibration_mesh) return made;
  Head egg;
  for (int y = 11; y >= -11; --y) {
    for (int x = -8; x <= 8; ++x)
      egg.add_vertex(on_egg(static_cast<float>(x), static_cast<float>(y)), Part::skin);
  }
  egg.add_grid(0, 17, 23, false);
  made.vertices = egg.vertices;
  made.triangles = egg.triangles;
  return made;
}

TEST_F(PointHead, EachLevelIsReadAsItWasWrittenAndAsItWasFrozen) {
  for (const auto& [kind, name] : {std::pair{HeadKind::feature_points, "points"},
                                   {HeadKind::textured_points, "textured"},
                                   {HeadKind::calibration_mesh, "calibration"}}) {
    const PointDefinition made = definition(kind);
    for (const Bytes& bytes : {write_point_definition(made), frozen(name)}) {
      ByteReader reader(bytes, "the head");
      ASSERT_EQ(HeadKind{reader.byte()}, kind);
      const PointDefinition read = read_point_definition(kind, reader);
      EXPECT_EQ(read.triangles, made.triangles);
      EXPECT_EQ(read.texture.has_value(), made.texture.has_value());
      for (int index = 0; index < kFeaturePointCount; ++index) {
        const auto& point = read.points[index];
        const auto& wanted = made.points[index];
        ASSERT_EQ(point.has_value(), wanted.has_value());
        if (point && wanted) {
          EXPECT_LT((point->place - wanted->place).norm(), kPositionStep);
        }
      }
    }
  }
}

TEST_F(PointHead, TheBuiltinHeadMeetsThePoints) {
  const PointDefinition made = definition(HeadKind::feature_points);
  const Head head = head_of_definition(frozen("points"));
  for (int index = 0; const auto& point : made.points) {
    const FeaturePointSpec& spec = kFeaturePoints[index++];
    if (!point) continue;
    // Eyes keep their own shape, and take the skin next to them along.
    const bool is_by_eye = spec.point.group == 3 || spec.name.starts_with("nose_bone_top");
    EXPECT_LT((head.at(spec.point) - point->place).norm(), is_by_eye ? 0.4 : 0.15) << spec.name;
  }
  const float width =
      made.points[feature_index(feature("outer_left_lip_corner"))].value().place.x();
  EXPECT_NEAR(head.fapus.mw, 2 * width, 0.05);
}

TEST_F(PointHead, ATextureLiesBetweenThePointsAndNotBehindTheHead) {
  const Head head = head_of_definition(frozen("textured"));
  EXPECT_TRUE(shows(head, head.vertex_of(feature("right_cheek_bone")), kRed));
  EXPECT_TRUE(shows(head, head.vertex_of(feature("left_cheek_bone")), kBlue));
  const int back = head.vertex_of(feature("skull_back"));
  EXPECT_FALSE(shows(head, back, kRed) || shows(head, back, kBlue));
}

TEST_F(PointHead, ACalibrationMeshShapesTheSkinBetweenThePoints) {
  const auto roughness = [](const Head& head) {
    // Forehead and cheeks, far from any feature point, against three that are on the egg.
    const Vec3 lift = head.at(feature("chin_boss")) -
                      on_egg(head.at(feature("chin_boss")).x(), head.at(feature("chin_boss")).y());
    float sum = 0;
    for (const int vertex : {151, 108, 337, 187, 411, 123, 352}) {
      const Vec3& at = head.vertices[vertex];
      sum += std::abs(at.z() - lift.z() - on_egg(at.x(), at.y()).z()) / 7;
    }
    return sum;
  };
  PointDefinition points_alone = definition(HeadKind::calibration_mesh);
  points_alone.triangles.clear();
  EXPECT_LT(roughness(head_of_definition(frozen("calibration"))),
            roughness(head_of_points(points_alone)) / 2);
}

TEST_F(PointHead, TooFewOrWildPointsAreRefused) {
  EXPECT_THROW(head_of_points({}), DataError);
  PointDefinition wild = definition(HeadKind::textured_points);
  for (auto& point : wild.points) {
    if (point) point->uv = Vec2::Zero();
  }
  EXPECT_THROW(head_of_points(wild), DataError);
  wild = definition(HeadKind::feature_points);
  wild.points[0] = {{0, 30, 0}, {}};
  EXPECT_THROW(head_of_points(wild), DataError);
}

TEST_F(PointHead, TheBuiltinHeadTravelsWhole) {
  const Head head = builtin_head();
  EXPECT_LT(farthest_in_motion(head, head_of_definition(define_whole_head(head))), 0.01);
}

}  // namespace
}  // namespace snhc
