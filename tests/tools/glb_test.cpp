#include "tests/support/sample_clip.h"
#include "tests/tools/command_fixture.h"

namespace snhc {
namespace {

using Glb = Command;

constexpr const char* kValidate = R"(
  require('gltf-validator').validateBytes(new Uint8Array(require('fs').readFileSync('out.glb')))
    .then(report => console.log(JSON.stringify(report))))";

TEST_F(Glb, PassesTheKhronosValidator) {
  SNHC_SKIP_WITHOUT_MODEL();
  const auto node = [&](const std::string& script) {
    return run({"/usr/bin/env", "node", "-e", script});
  };
  if (node("require('gltf-validator')").status != 0)
    GTEST_SKIP() << "needs node, with the npm package gltf-validator in NODE_PATH";
  provide("face.mp4");
  figures({"convert", "face.mp4", "-o", "faps.csv"});
  for (const char* track : {"face.mp4", "faps.csv"}) {
    // The clip skips a frame, which reading the text fills in.
    const int frames = figures({"convert", track, "-o", "faps.jsonl"})["frames"];
    EXPECT_EQ(figures({"convert", track, "-o", "out.glb"})["frames"], frames);
    const auto report = nlohmann::json::parse(node(kValidate).out);
    EXPECT_EQ(report["issues"]["numErrors"], 0) << report["issues"];
    EXPECT_EQ(report["info"]["animationCount"], 1);
  }
}

}  // namespace
}  // namespace snhc
