#include <sstream>

#include "face/model_reader.h"
#include "tests/face/made_scan.h"
#include "tests/support/sample_clip.h"
#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

using test::MadeScan;

class Adapt : public Command {
 protected:
  void SetUp() override {
    Command::SetUp();
    SNHC_SKIP_WITHOUT_MODEL();
    const MadeScan scan(test::is_off_holes, {}, 0.01F);
    std::ostringstream mesh;
    for (const Vec3& at : scan.model.vertices)
      mesh << "v " << at.x() << ' ' << at.y() << ' ' << at.z() << '\n';
    for (const auto& [a, b, c] : scan.model.triangles)
      mesh << "f " << a + 1 << ' ' << b + 1 << ' ' << c + 1 << '\n';
    write("scan.obj", mesh.str());
    nose = MadeScan::warped(scan.head.at(feature("nose_tip")));
  }

  Vec3 nose;
};

TEST_F(Adapt, FindsThePointsAndWritesAHeadInTheScansCoordinates) {
  const nlohmann::json report = figures({"adapt", "scan.obj", "-o", "head.glb"});
  const double last = report["steps"][report["best_step"].get<int>()]["distance_error"];
  EXPECT_LT(last, report["steps"][0]["distance_error"].get<double>() / 6);
  EXPECT_LT(report["face_distance"], 0.005);
  const Model head =
      read_model(path("head.glb"),
                 {[](ByteSpan, const std::string&) { return Plane<Rgba>(2, 2); }, false, {}});
  EXPECT_TRUE(head.tables);
  const Vec3 tip = head.feature_points[feature_index(feature("nose_tip"))].value_or(Vec3::Zero());
  EXPECT_LT((tip - nose).norm(), 0.006);
}

TEST_F(Adapt, TakesPointsByVertexOrByPlace) {
  std::ostringstream points;
  points << "3.7 264\n3.12 34  # an eye\n8.3 292\nouter_right_lip_corner 62\nnose_tip " << nose.x()
         << ' ' << nose.y() << ' ' << nose.z() << '\n';
  write("scan.points", points.str());
  const nlohmann::json report =
      figures({"adapt", "scan.obj", "-o", "head.obj", "--points", "scan.points"});
  EXPECT_EQ(report["steps"][0]["points"], 5);
  EXPECT_LT(report["face_distance"], 0.005);
  EXPECT_TRUE(listing().contains("head.obj.mtl"));
}

TEST_F(Adapt, RefusesWhatItCannotUse) {
  const Words words{"adapt", "scan.obj", "-o", "head.glb", "--points", "scan.points"};
  write("scan.points", "nose 1\n");
  expect_refusal(words, "scan.points", "names no feature point");
  write("scan.points", "nose_tip 9999999\n");
  expect_refusal(words, "scan.points", "no vertex");
  write("scan.points", "nose_tip 5\n");
  expect_refusal(words, "scan.obj", "4 are needed");
  expect_refusal({"adapt", "scan.obj", "-o", "head.stl"}, "head.stl", "must end in");
  write("flat.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  expect_refusal({"adapt", "flat.obj", "-o", "head.glb"}, "flat.obj", "no face");
}

}  // namespace
}  // namespace snhc
