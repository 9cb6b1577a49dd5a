#include "face/animation_tables.h"

#include <gtest/gtest.h>

#include <Eigen/Geometry>

#include "codec/error.h"
#include "face/table_generator.h"

namespace snhc {
namespace {

using Field = FaceDefTransform::Field;
using Vertices = std::vector<Vec3>;

Vertices at_value(const FaceDefTables& tables, Vertices vertices, int number, float value) {
  FapAmounts values{};
  values[number] = value;
  rig_of_tables(tables, vertices).deform(values, vertices);
  return vertices;
}

float farthest(const Vertices& these, const Vertices& those) {
  float most = 0;
  for (std::size_t at = 0; at < these.size(); ++at)
    most = std::max(most, (these[at] - those[at]).norm());
  return most;
}

/// Table 5 of Tekalp and Ostermann, "Face and 2-D Mesh Animation in MPEG-4".
TEST(AnimationTables, FollowThePapersExample) {
  const FaceDefTables tables{
      {{6,
        {-1000, 0, 500, 1000},
        {{50, {{1, 0, 0}, {0.9F, 0, 0}, {1.5F, 0, 4}}},
         {51, {{0.8F, 0, 0}, {0.7F, 0, 0}, {2, 0, 0}}}}}},
      {{23, Field::rotation, {3}, Vec3::Zero(), Vec3(0, -1, 0) * kAngleUnit}}};
  Vertices neutral(52, Vec3::Zero());
  neutral[3] = {0, 0, 1};
  const auto miss = [&](int number, float value, int vertex, const Vec3& wanted) {
    return (at_value(tables, neutral, number, value)[vertex] - wanted).norm();
  };
  EXPECT_LT(miss(6, 600, 50, {600, 0, 400}), 1e-3);
  EXPECT_LT(miss(6, 600, 51, {550, 0, 0}), 1e-3);
  EXPECT_LT(miss(6, 200, 50, {180, 0, 0}), 1e-3);
  EXPECT_LT(miss(6, 1100, 50, {1350, 0, 2400}), 1e-3);
  EXPECT_LT(miss(6, -1200, 50, {1200, 0, 0}), 1e-3);
  EXPECT_LT(miss(23, 50000, 3, {-std::sin(0.5F), 0, std::cos(0.5F)}), 1e-5);
  EXPECT_EQ(at_value(tables, neutral, 6, 0), neutral);
}

TEST(AnimationTables, OneIntervalIsLinearAndTransformsScaleAndMove) {
  const Vertices neutral{{1, 2, 3}, {1, 2, 3}, {1, 2, 3}};
  const FaceDefTables tables{{{3, {0, 100}, {{0, {{0, 1, 0}}}}}},
                             {{3, Field::scale, {1}, {0, 1, 0}, {0.5F, 0.25F, 0}},
                              {3, Field::translation, {2}, Vec3::Zero(), {0, 0, 2}}}};
  EXPECT_EQ(at_value(tables, neutral, 3, -4), (Vertices{{1, -2, 3}, {-1, 1, 3}, {1, 2, -5}}));
}

TEST(AnimationTables, BrokenOnesAreRefused) {
  const Vertices neutral(2, Vec3::Zero());
  const Vec3 way(1, 0, 0);
  for (const FaceDefMesh& mesh : std::vector<FaceDefMesh>{{3, {0}, {}},
                                                          {3, {0, 0}, {}},
                                                          {3, {-1, 1, 2}, {}},
                                                          {48, {0, 1}, {}},
                                                          {69, {0, 1}, {}},
                                                          {3, {0, 1}, {{2, {way}}}},
                                                          {3, {0, 1}, {{0, {way * NAN}}}},
                                                          {3, {0, 1, 2}, {{0, {way}}}}}) {
    EXPECT_THROW(rig_of_tables({{mesh}, {}}, neutral), DataError);
  }
  EXPECT_THROW(rig_of_tables({{}, {{23, Field::rotation, {-1}, way, way}}}, neutral), DataError);
}

/// Four tetrahedra side by side.
Model pieces() {
  Model model;
  for (int first = 0; first < 16; first += 4) {
    for (const Vec3& corner : Vertices{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}})
      model.vertices.emplace_back(corner + Vec3(static_cast<float>(first), 0, 0));
    for (const auto& [a, b, c] : {Triangle{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}})
      model.triangles.push_back({first + a, first + b, first + c});
  }
  return model;
}

/// The first piece bends, and the others turn, grow and slide.
FapPose pose_at(float value) {
  FapPose pose{3, value, pieces().vertices};
  pose.vertices[1].y() += value * value * 1e-6F;
  const Vec3 hinge(2, 3, -1);
  const Eigen::AngleAxisf turn(value * 5e-4F, Vec3(1, 2, 2) / 3);
  for (int corner = 0; corner < 4; ++corner) {
    pose.vertices[4 + corner] = hinge + turn * (pose.vertices[4 + corner] - hinge);
    pose.vertices[8 + corner].y() += value * 1e-3F * (pose.vertices[8 + corner].y() - 3);
    pose.vertices[12 + corner].z() += value * 2e-3F;
  }
  return pose;
}

TEST(TableGenerator, PosesGiveIntervalsAndWholeMotionsGiveTransforms) {
  const Model model = pieces();
  const std::vector poses{pose_at(900), pose_at(-400), pose_at(300)};
  const FaceDefTables tables = generate_tables(model, poses);
  ASSERT_EQ(tables.meshes.size(), 1);
  EXPECT_EQ(tables.meshes[0].borders, (std::vector<float>{-400, 0, 300, 900}));
  EXPECT_EQ(tables.meshes[0].rows.size(), 1);
  std::vector<Field> fields;
  for (const FaceDefTransform& transform : tables.transforms) fields.push_back(transform.field);
  EXPECT_EQ(fields, (std::vector{Field::rotation, Field::scale, Field::translation}));
  for (const FapPose& pose : poses)
    EXPECT_LT(farthest(at_value(tables, model.vertices, 3, pose.value), pose.vertices), 1e-4);
  Vertices between = pose_at(600).vertices;
  between[1].y() = (0.09F + 0.81F) / 2;
  EXPECT_LT(farthest(at_value(tables, model.vertices, 3, 600), between), 1e-4);
}

TEST(TableGenerator, PosesOnOneSideOfZeroAreMetToo) {
  for (const auto& poses : {std::vector{pose_at(-400)}, std::vector{pose_at(-400), pose_at(-100)},
                            std::vector{pose_at(400), pose_at(100)}}) {
    const FaceDefTables tables = generate_tables(pieces(), poses);
    for (const FapPose& pose : poses)
      EXPECT_LT(farthest(at_value(tables, pieces().vertices, 3, pose.value), pose.vertices), 1e-4);
  }
  EXPECT_THROW(generate_tables(pieces(), std::vector{pose_at(0)}), DataError);
  EXPECT_THROW(generate_tables(pieces(), std::vector{pose_at(5), pose_at(5)}), DataError);
}

TEST(TableGenerator, CopiesArePairedByTheirFilesPositions) {
  const Model neutral = pieces();
  Model copy = neutral;
  EXPECT_THROW(posed_vertices(neutral, copy), DataError);
  const Vertices posed = pose_at(500).vertices;
  copy.vertices.assign(posed.rbegin(), posed.rend());
  for (int vertex = 15; vertex >= 0; --vertex) copy.file_positions.push_back(vertex);
  for (Triangle& triangle : copy.triangles) {
    for (int& corner : triangle) corner = 15 - corner;
  }
  EXPECT_EQ(posed_vertices(neutral, copy), posed);
  copy.triangles[0] = {0, 5, 10};
  EXPECT_THROW(posed_vertices(neutral, copy), DataError);
  copy.triangles.erase(copy.triangles.begin());
  EXPECT_THROW(posed_vertices(neutral, copy), DataError);
}

}  // namespace
}  // namespace snhc
