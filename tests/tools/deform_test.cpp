#include <sstream>

#include "face/volume_lattice.h"
#include "tests/face/plain_head.h"
#include "tests/support/sample_clip.h"
#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

class Deform : public Command {
 protected:
  void SetUp() override {
    Command::SetUp();
    SNHC_SKIP_WITHOUT_MODEL();
    std::ostringstream mesh;
    for (const Vec3& at : head.vertices)
      mesh << "v " << at.x() << ' ' << at.y() << ' ' << at.z() << " 1 0 0\n";
    mesh << "vt 0 0\no skin\n";
    for (const auto& [a, b, c] : head.triangles)
      mesh << "f " << a + 1 << "/1 " << b + 1 << "/1 " << c + 1 << "/1\n";
    write("head.obj", mesh.str());
    std::ostringstream points;
    for (const FeaturePoint point : lattice_features())
      points << kFeaturePoints[feature_index(point)].name << ' ' << head.vertex_of(point) + 1
             << '\n';
    write("head.points", points.str());
  }

  [[nodiscard]] float rise_of(FeaturePoint point) const {
    std::istringstream text(read("out.obj"));
    std::string line;
    for (int vertex = 0; vertex <= head.vertex_of(point); ++vertex) std::getline(text, line);
    EXPECT_TRUE(line.ends_with(" 1 0 0"));
    Vec2 place;
    std::istringstream(line.substr(1)) >> place.x() >> place.y();
    return place.y() - head.at(point).y();
  }

  static Words with(const Words& more) {
    Words words{"deform", "head.obj", "-o", "out.obj", "--points", "head.points"};
    words.insert(words.end(), more.begin(), more.end());
    return words;
  }

  Head head = test::plain_head();
};

TEST_F(Deform, OpensTheMouthAndShutsAnEyeOfAMeshInMetres) {
  EXPECT_GT(figures(with({"--set", "lower_lip_drop=0.5", "left_blink=1"}))["moved"], 1000);
  EXPECT_NEAR(rise_of(feature("inner_bottom_midlip")), -0.012F, 0.001F);
  EXPECT_NEAR(rise_of(feature("inner_top_midlip")), 0, 0.001F);
  EXPECT_NEAR(rise_of(feature("left_top_eyelid")), -0.01F, 0.0015F);
  EXPECT_NEAR(rise_of(feature("right_top_eyelid")), 0, 0.001F);
  const std::string before = read("head.obj");
  EXPECT_TRUE(read("out.obj").ends_with(before.substr(before.find("vt"))));
  EXPECT_EQ(figures(with({"--set", "jaw_drop=1", "--still", "skin"}))["moved"], 0);
}

TEST_F(Deform, NamesTheFileAtFault) {
  const Words words = with({"--set", "jaw_drop=1"});
  EXPECT_EQ(snhc(with({"--set", "grin=1"})).status, 2);
  write("my.units", "unit a\nfap 3\n");
  expect_refusal(with({"--set", "a=1", "--units", "my.units"}), "my.units", "line 2");
  write("head.points", "chin_bottom 1\n");
  expect_refusal(words, "head.points", "has no line for hairline_middle");
  write("head.obj", "v 0 0 0\nf 1 1 2\n");
  expect_refusal(words, "head.obj", "line 2: \"2\" names no vertex");
}

}  // namespace
}  // namespace snhc
