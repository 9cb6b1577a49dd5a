#include "face/subdivision.h"

#include <gtest/gtest.h>

#include <Eigen/Geometry>

#include "codec/error.h"
#include "face/builtin_head.h"
#include "face/mesh_links.h"
#include "face/portrait_head.h"
#include "tests/face/made_portrait.h"
#include "tests/support/sample_clip.h"

namespace snhc {
namespace {

MeshLinks outside_of(const Head& head) {
  std::vector<Triangle> triangles = head.triangles;
  std::erase_if(triangles, [&](const Triangle& one) { return is_inner(head.parts[one[0]]); });
  return {triangles, head.vertex_count()};
}

std::vector<Vec3> deformed(const Head& head, const FapAmounts& amounts) {
  std::vector<Vec3> vertices = head.vertices;
  head.rig.deform(amounts, vertices);
  return vertices;
}

/// How far apart the two sides of a hole are at most, on the way from one of its corners.
float widest_gap(const Head& head, const FapAmounts& amounts, int corner) {
  const MeshLinks mesh = outside_of(head);
  const std::vector<Vec3> vertices = deformed(head, amounts);
  float widest = 0;
  for (int one = mesh.vertices[corner].after, other = mesh.vertices[corner].before; one != other;
       one = mesh.vertices[one].after, other = mesh.vertices[other].before) {
    widest = std::max(widest, (vertices[one] - vertices[other]).norm());
  }
  return widest;
}

/// Parameter: whether the head is the built-in one.
class Subdivision : public testing::TestWithParam<bool> {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    plain = GetParam() ? builtin_head() : portrait_head(test::made_portrait().likeness.value());
  }

  Head plain;
};

TEST_P(Subdivision, OpensNoCrackAndKeepsEveryOldVertexAndItsMotion) {
  const Head fine = subdivided(plain, 2);
  const auto border_length = [](const MeshLinks& mesh) {
    return std::count_if(mesh.vertices.begin(), mesh.vertices.end(),
                         [](const MeshLinks::Vertex& vertex) { return vertex.is_on_border(); });
  };
  EXPECT_EQ(outside_of(fine).triangles.size(), 16 * outside_of(plain).triangles.size());
  EXPECT_EQ(border_length(outside_of(fine)), 4 * border_length(outside_of(plain)));
  FapAmounts amounts{};
  amounts.fill(0.1F);
  const std::vector<Vec3> old = deformed(plain, amounts);
  EXPECT_TRUE(std::equal(old.begin(), old.end(), deformed(fine, amounts).begin()));
}

TEST_P(Subdivision, LipsAndLidsStillMeet) {
  const Head fine = subdivided(plain, 2);
  FapAmounts amounts{};
  EXPECT_LT(widest_gap(fine, amounts, kInnerUpperLip.front()), 0.002F);
  for (const Side side : kSides) {
    EXPECT_GT(widest_gap(fine, amounts, kUpperLid[side].front()), 0.5F);
    amounts[fap("close_t_l_eyelid") + side] = eye_opening(plain.vertices, side);
    EXPECT_LT(widest_gap(fine, amounts, kUpperLid[side].front()), 0.01F);
  }
}

TEST_P(Subdivision, TheSkinConvergesAndItsCreasesFade) {
  double last_area = 0;
  double last_change = 0;
  double last_crease = 0;
  for (int level = 0; level <= kMostSubdivision; ++level) {
    const Head head = subdivided(plain, level);
    const MeshLinks mesh = outside_of(head);
    std::vector<Vec3> first_normal(mesh.edges.size(), Vec3::Zero());
    double area = 0;
    double crease = 0;
    for (std::size_t index = 0; index < mesh.triangles.size(); ++index) {
      const auto& [a, b, c] = mesh.triangles[index];
      if (std::max({head.parts[a], head.parts[b], head.parts[c]}) != Part::skin) continue;
      const Vec3 normal =
          (head.vertices[b] - head.vertices[a]).cross(head.vertices[c] - head.vertices[a]);
      area += normal.norm();
      for (const int edge : mesh.sides[index]) {
        const Vec3 other = std::exchange(first_normal[edge], normal.normalized());
        if (!other.isZero()) crease += (other - first_normal[edge]).norm() / (1 << (2 * level));
      }
    }
    const double change = std::abs(area - last_area);
    EXPECT_TRUE(level < 1 || crease < 0.85 * last_crease) << crease << " after " << last_crease;
    EXPECT_TRUE(level < 2 || change < 0.6 * last_change) << change << " after " << last_change;
    last_area = area;
    last_change = change;
    last_crease = crease;
  }
}

TEST_P(Subdivision, LevelsOutOfRangeAreRefused) {
  EXPECT_THROW(subdivided(plain, -1), DataError);
  EXPECT_THROW(subdivided(plain, kMostSubdivision + 1), DataError);
}

INSTANTIATE_TEST_SUITE_P(PortraitAndBuiltIn, Subdivision, testing::Bool());

}  // namespace
}  // namespace snhc
