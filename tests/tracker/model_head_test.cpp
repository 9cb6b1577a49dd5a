#include "tracker/model_head.h"

#include <gtest/gtest.h>

#include <filesystem>

#include "codec/error.h"
#include "face/blend_shapes.h"
#include "face/builtin_head.h"
#include "face/figure_openings.h"
#include "face/model_reader.h"
#include "face/model_view.h"
#include "face/posing.h"
#include "tests/support/sample_clip.h"
#include "tracker/model_face.h"

namespace snhc {
namespace {

Model model_of(const std::vector<Vec3>& vertices, const std::vector<Triangle>& triangles) {
  Model model;
  model.source = "made.obj";
  model.vertices = vertices;
  model.triangles = triangles;
  model.materials.emplace_back();
  model.parts.push_back(
      {"", 0, 0, static_cast<int>(vertices.size()), 0, static_cast<int>(triangles.size())});
  return model;
}

const Head& builtin() {
  static const Head head = builtin_head();
  return head;
}

Model clay_head() { return model_of(builtin().vertices, builtin().triangles); }

/// One surface with eyes and mouth covered over, as a scan has.
Model sealed_mask() {
  std::vector<Triangle> triangles = skin_triangles();
  for (int opening = 0; opening < kOpeningCount; ++opening) {
    const Rims rims(canonical_shape(), opening);
    const std::vector<int>& upper = rims.line(true);
    const std::vector<int>& lower = rims.line(false);
    for (std::size_t place = 1; place + 1 < upper.size(); ++place) {
      triangles.push_back({upper[place - 1], lower[place], upper[place]});
      triangles.push_back({upper[place], lower[place], lower[place + 1]});
    }
  }
  Model model = model_of(canonical_shape(), triangles);
  for (int index = 0; index < kFeaturePointCount; ++index) {
    const int landmark = kFeaturePoints[index].landmark;
    if (landmark != kNoLandmark) model.feature_points[index] = canonical_shape()[landmark];
  }
  return model;
}

void add_ball(const Vec3& centre, const Vec3& radii, Head& head) {
  constexpr int kSteps = 24;
  const int first = head.vertex_count();
  for (int index = 0; index < kSteps * kSteps; ++index) {
    const float down = kPi * share_of(index / kSteps, kSteps - 1);
    const float round = 2 * kPi * share_of(index % kSteps, kSteps);
    const Vec3 unit(std::sin(down) * std::sin(round), std::cos(down),
                    std::sin(down) * std::cos(round));
    head.add_vertex(centre + radii.cwiseProduct(unit), Part::surround);
  }
  head.add_grid(first, kSteps, kSteps, true);
}

Model whole_body() {
  Head body = builtin();
  add_ball({0, -90, -4}, {22, 75, 12}, body);
  return model_of(body.vertices, body.triangles);
}

std::vector<Vec3> moved(const Head& head, const std::vector<std::pair<int, float>>& values) {
  FapAmounts amounts{};
  for (const auto& [number, value] : values) amounts[number] = value * head.fapus.unit_of(number);
  std::vector<Vec3> vertices = head.vertices;
  head.rig.deform(amounts, vertices);
  return vertices;
}

/// The square centimetres of the parts from `first` to `last` that show from the front.
float area_shown(const Head& head, const std::vector<Vec3>& vertices, Part first, Part last) {
  constexpr int kPixels = 320;
  const DepthView view(vertices, head.triangles, Eigen::Affine3f(Eigen::Scaling(1 / 8.0F)),
                       kPixels);
  int count = 0;
  for (int pixel = 0; pixel < kPixels * kPixels; ++pixel) {
    const int index = view.triangle_at(pixel % kPixels, pixel / kPixels);
    if (index == kNoTriangle) continue;
    const Part part = head.parts[head.triangles[index][0]];
    if (part >= first && part <= last) ++count;
  }
  return share_of(count, 20 * 20);
}

void expect_working_face(const Head& head) {
  const auto eyes = [&](float closing) {
    return area_shown(head, moved(head, {{19, closing}, {20, closing}}), Part::left_eye,
                      Part::right_eye);
  };
  const auto mouth = [&](float drop) {
    return area_shown(head,
                      moved(head, {{3, drop},
                                   {5, -drop},
                                   {10, -drop},
                                   {11, -drop},
                                   {52, -drop},
                                   {57, -drop},
                                   {58, -drop}}),
                      Part::upper_teeth, Part::cavity);
  };
  EXPECT_GT(eyes(0), 1.5F);
  EXPECT_LT(eyes(512), 0.7F * eyes(0));
  EXPECT_LT(eyes(1024), 0.08F * eyes(0));
  EXPECT_LT(mouth(0), 0.15F);
  EXPECT_GT(mouth(600), 2);
}

float mean_miss(const Model& model, const ModelFace& face) {
  float sum = 0;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    sum += (face.to_head * model.vertices[vertex] - face.shape[vertex]).norm();
  }
  return sum / kFaceVertexCount;
}

TEST(ModelFace, IsFoundInAnyUnitAxesAndWinding) {
  SNHC_SKIP_WITHOUT_MODEL();
  for (const float angle : {0.0F, 1.3F, 2.9F}) {
    Model model = clay_head();
    for (Vec3& vertex : model.vertices) {
      vertex = std::pow(0.1F, angle) *
               (Eigen::AngleAxisf(angle, Vec3(1, 2, -1).normalized()) * vertex + Vec3(40, 0, 9));
    }
    for (std::size_t index = 0; index < model.triangles.size(); index += 2) {
      std::swap(model.triangles[index][0], model.triangles[index][1]);
    }
    EXPECT_LT(mean_miss(model, find_model_face(model)), 0.6F) << angle;
  }
}

TEST(ModelFace, IsNotFoundOnABallAPotOrAPoint) {
  SNHC_SKIP_WITHOUT_MODEL();
  Head pot;
  add_ball(Vec3::Zero(), {5, 5, 5}, pot);
  EXPECT_THROW(find_model_face(model_of(pot.vertices, pot.triangles)), DataError);
  add_ball({0, 5, 0}, {1, 1, 1}, pot);
  add_ball({0, 1, 6}, {0.8F, 0.8F, 3}, pot);
  EXPECT_THROW(find_model_face(model_of(pot.vertices, pot.triangles)), DataError);
  EXPECT_THROW(find_model_face(model_of({Vec3::Ones()}, {{0, 0, 0}})), DataError);
}

TEST(ModelHead, MovesAModelsOwnEyesAndTeeth) {
  SNHC_SKIP_WITHOUT_MODEL();
  expect_working_face(head_of_model(clay_head()));
}

TEST(ModelHead, CutsSealedEyesAndLipsOpenAndMendsWinding) {
  SNHC_SKIP_WITHOUT_MODEL();
  Model model = sealed_mask();
  for (auto& [a, b, c] : model.triangles) std::swap(a, b);
  const Head head = head_of_model(model);
  expect_working_face(head);
  EXPECT_TRUE(head.needs_lamp);
  float facing = 0;
  for (const auto& [a, b, c] : head.triangles) {
    if (head.parts[a] == Part::skin)
      facing +=
          (head.vertices[b] - head.vertices[a]).cross(head.vertices[c] - head.vertices[a]).z() / 2;
  }
  EXPECT_GT(facing, 150);
}

TEST(ModelHead, TurnsOnlyTheHeadOfABody) {
  SNHC_SKIP_WITHOUT_MODEL();
  const Model model = whole_body();
  const Head head = head_of_model(model);
  Pose turned;
  turned.faps[fap("head_roll")] = 0.5F;
  std::vector<Vec3> before;
  std::vector<Vec3> after;
  pose_vertices(head, {}, before);
  pose_vertices(head, turned, after);
  const std::size_t foot = model.vertices.size() - 1;
  EXPECT_LT((after[foot] - before[foot]).norm(), 0.01F);
  EXPECT_GT((after[kOval[0]] - before[kOval[0]]).norm(), 4);
}

TEST(ModelHead, KeepsVertexColours) {
  SNHC_SKIP_WITHOUT_MODEL();
  Model model = sealed_mask();
  model.materials[0].colour = {255, 255, 255, 255};
  for (const Vec3& point : model.vertices) {
    const Eigen::Array3<std::uint8_t> colour = (128 + 12 * point.array()).cast<std::uint8_t>();
    model.colours.push_back({colour[0], colour[1], colour[2], 255});
  }
  const Head head = head_of_model(model);
  float worst = 0;
  for (const Triangle& corners : head.triangles) {
    const Vec3& point = head.vertices[corners[0]];
    if (head.parts[corners[0]] != Part::skin || point.y() < 5) continue;
    const Vec3 colour = 128 + 12 * point.array();
    const Eigen::Vector2i texel = head.uv[corners[0]].cast<int>();
    worst = std::max(worst, std::abs(colour_of(head.texture.level(0).at(texel.x(), texel.y())).y -
                                     rgb(colour[0], colour[1], colour[2]).y));
  }
  EXPECT_GT(worst, 0);
  EXPECT_LT(worst, 15);
}

TEST(ModelHead, ObeysTablesInTheirOwnUnits) {
  SNHC_SKIP_WITHOUT_MODEL();
  Model model = sealed_mask();
  for (Vec3& vertex : model.vertices) vertex *= 10;
  for (auto& point : model.feature_points) {
    if (point) *point *= 10;
  }
  model.tables.emplace().shifts[fap("raise_nose")] = {{4, {0, 0.1F, 0}}};
  const Head head = head_of_model(model);
  const std::vector<Vec3> raised = moved(head, {{fap("raise_nose"), 100}});
  EXPECT_NEAR(raised[4].y() - head.vertices[4].y(), 1, 0.1F);
  EXPECT_EQ(raised[5], head.vertices[5]);
}

TEST(ModelHead, AddsMorphTargetsAndKeepsLipsShutOverAnOpenJaw) {
  SNHC_SKIP_WITHOUT_MODEL();
  constexpr int kForehead = 151;
  Model model = clay_head();
  MorphTarget& jaw =
      model.targets.emplace_back(MorphTarget{"shapes.JawOpen", {{kForehead, {0, 0, 1}}}});
  const std::vector<Vec3> open = moved(
      builtin(),
      {{3, 1400}, {5, -1400}, {10, -1200}, {11, -1200}, {52, -1400}, {57, -1200}, {58, -1200}});
  for (int vertex = 0; vertex < std::ssize(open); ++vertex)
    jaw.shifts.push_back({vertex, open[vertex] - model.vertices[vertex]});
  const Head head = head_of_model(model);
  const std::vector<Vec3> dropped = moved(head, {{fap("open_jaw"), 350}});
  EXPECT_NEAR(dropped[kForehead].z() - head.vertices[kForehead].z(), 0.25F, 0.05F);
  EXPECT_LT(area_shown(head, dropped, Part::upper_teeth, Part::cavity), 0.4F);
}

TEST(ModelHead, RigsRealHeads) {
  SNHC_SKIP_WITHOUT_MODEL();
  const std::filesystem::path heads = SNHC_SHARED_HEADS;
  if (!std::filesystem::exists(heads)) GTEST_SKIP() << "needs " << heads;
  for (const char* name : {"leeperrysmith/LeePerrySmith.glb", "ict/generic_neutral_mesh.obj"}) {
    SCOPED_TRACE(name);
    expect_working_face(head_of_model(read_model(heads / name, {})));
  }
}

TEST(ModelHead, OpensASymmetricMouthAlikeOnBothSides) {
  SNHC_SKIP_WITHOUT_MODEL();
  constexpr int kPixels = 640;
  constexpr float kHalfView = 8;
  const std::filesystem::path heads = SNHC_SHARED_HEADS;
  if (!std::filesystem::exists(heads)) GTEST_SKIP() << "needs " << heads;
  // The teeth of this head show through the slit between its lips.
  const Head head = head_of_model(read_model(heads / "ict/generic_neutral_mesh.obj", {}));
  const std::vector<Vec3> open = moved(
      head, {{3, 450}, {5, -500}, {10, -425}, {11, -425}, {52, -500}, {57, -425}, {58, -425}});
  const DepthView view(open, head.triangles, Eigen::Affine3f(Eigen::Scaling(1 / kHalfView)),
                       kPixels);
  const auto gap_at = [&](int x) {
    int count = 0;
    for (int y = 0; y < kPixels; ++y) {
      const int index = view.triangle_at(x, y);
      if (index == kNoTriangle) continue;
      const Part part = head.parts[head.triangles[index][0]];
      if (part >= Part::upper_teeth && part <= Part::cavity) ++count;
    }
    return 2 * kHalfView * share_of(count, kPixels);
  };
  float worst = 0;
  for (int x = 0; x < kPixels / 2; ++x)
    worst = std::max(worst, std::abs(gap_at(x) - gap_at(kPixels - 1 - x)));
  EXPECT_GT(gap_at(kPixels / 2), 0.5F);
  EXPECT_LT(worst, 0.15F);
}

TEST(BlendShapes, AreKnownByTheirCommonSpellings) {
  for (int shape = 0; shape < kBlendShapeCount; ++shape) {
    EXPECT_EQ(find_blend_shape(kBlendShapeNames[shape]), shape);
    EXPECT_FALSE(blend_shape_terms(shape).empty()) << kBlendShapeNames[shape];
  }
  EXPECT_EQ(find_blend_shape("blendShape1.EYEBLINK_R"), find_blend_shape("eyeBlinkRight"));
  EXPECT_EQ(find_blend_shape("browInnerUp_L"), find_blend_shape("browInnerUp"));
  EXPECT_FALSE(find_blend_shape("viseme_aa"));
}

TEST(BlendShapes, FollowTheFaps) {
  FapAmounts values{};
  const auto weight = [&](std::string_view name) {
    return blend_shape_weights(values)[find_blend_shape(name).value()];
  };
  EXPECT_EQ(std::ranges::max(blend_shape_weights(values)), 0);
  values[fap("close_t_r_eyelid")] = 1024;
  values[fap("yaw_l_eyeball")] = values[fap("yaw_r_eyeball")] = 30000;
  values[fap("open_jaw")] = 700;
  EXPECT_FLOAT_EQ(weight("eyeBlinkRight"), 1);
  EXPECT_EQ(weight("eyeBlinkLeft"), 0);
  EXPECT_GT(weight("eyeLookOutLeft"), 0.5F);
  EXPECT_EQ(weight("eyeLookInRight"), weight("eyeLookOutLeft"));
  EXPECT_FLOAT_EQ(weight("mouthClose"), 0.5F);
  values[fap("raise_b_midlip")] = -700;
  EXPECT_FLOAT_EQ(weight("jawOpen"), 0.5F);
  EXPECT_NEAR(weight("mouthClose"), 0, 1e-6F);
}

}  // namespace
}  // namespace snhc
