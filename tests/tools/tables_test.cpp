#include <sstream>

#include "face/model_reader.h"
#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

/// A square whose last corner is lifted, and a tetrahedron that is turned about the z axis.
std::string obj(float lift, float angle) {
  std::ostringstream text;
  text << "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 " << lift << '\n';
  for (const Vec3& at : {Vec3(3, 0, 0), Vec3(4, 0, 0), Vec3(3, 1, 0), Vec3(3, 0, 1)}) {
    text << "v " << at.x() * std::cos(angle) - at.y() * std::sin(angle) << ' '
         << at.x() * std::sin(angle) + at.y() * std::cos(angle) << ' ' << at.z() << '\n';
  }
  return text.str() + "f 1 2 3 4\nf 5 7 6\nf 5 6 8\nf 5 8 7\nf 6 7 8\n";
}

class Tables : public Command {
  void SetUp() override {
    Command::SetUp();
    write("neutral.obj", obj(0, 0));
    write("half.obj", obj(0.1F, 0.1F));
    write("wide.obj", obj(0.5F, 0.2F));
    write("eyeBlink_L.obj", obj(0.2F, 0));
  }
};

TEST_F(Tables, TravelInTheGlb) {
  const auto made =
      figures({"tables", "neutral.obj", "-o", "head.glb", "--pose", "open_jaw=300:half.obj",
               "--pose", "3=600:wide.obj", "eyeBlink_L.obj"});
  EXPECT_EQ(made["meshes"], 1);
  EXPECT_EQ(made["transforms"], 1);
  EXPECT_EQ(made["blend_shapes"], 1);
  const Model model = read_model(path("head.glb"), {});
  const Rig rig = model.tables.value();
  EXPECT_EQ(rig.morphs.at(2).terms.at(0).fap, fap("close_t_l_eyelid"));
  ASSERT_EQ(rig.turns.size(), 1);
  FapAmounts values{};
  values[3] = 450;
  std::vector<Vec3> posed = model.vertices;
  rig.deform(values, posed);
  for (const Vec3& wanted : {Vec3(0, 1, 0.3F), Vec3(4 * std::cos(0.15F), 4 * std::sin(0.15F), 0)}) {
    EXPECT_TRUE(
        std::ranges::any_of(posed, [&](const Vec3& at) { return (at - wanted).norm() < 1e-3; }));
  }
}

TEST_F(Tables, APoseMayLieInAFolderOfAnyName) {
  create_directory(path("a=b:c"));
  write("a=b:c/jawOpen.obj", read("wide.obj"));
  EXPECT_EQ(figures({"tables", "neutral.obj", "-o", "head.glb", "--pose",
                     "./a=b:c/jawOpen.obj"})["blend_shapes"],
            1);
}

TEST_F(Tables, OtherTopologyAndUnknownPosesAreRefused) {
  write("other.obj", obj(1, 0) + "f 1 2 5\n");
  const auto with = [](const std::string& pose) {
    return Words{"tables", "neutral.obj", "-o", "head.glb", "--pose", pose};
  };
  expect_refusal(with("3=600:other.obj"), "other.obj", "no posed copy of neutral.obj");
  expect_refusal(with("3=600:none.obj"), "none.obj", "No such file");
  for (const char* pose : {"half.obj", "jaw=1:half.obj", "3=0:half.obj", "head_yaw=9:half.obj"})
    EXPECT_EQ(snhc(with(pose)).status, 2) << pose;
}

}  // namespace
}  // namespace snhc
