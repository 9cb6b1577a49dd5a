// These get a process of their own, since a process keeps what it has once read from the model.

#include "face/model_file.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

class WithoutModel : public InTempFolder {
  void SetUp() override {
    if (has_model()) GTEST_SKIP() << "needs SNHC_LANDMARK_MODEL to name a file that is absent";
  }
};

testing::AssertionResult names_the_model(const std::string& error) {
  return testing::AssertionResult(error.find(model_path()) != std::string::npos) << error;
}

TEST_F(WithoutModel, TheTrackerDoesNotStart) {
  EXPECT_TRUE(names_the_model(run("videotestsrc num-buffers=1 ! faptrack ! fakesink")));
}

TEST_F(WithoutModel, TheRendererPostsOneError) {
  Harness harness("faprender", kFapCaps);
  EXPECT_EQ(harness.push(fap_buffer(0)), GST_FLOW_ERROR);
  EXPECT_TRUE(
      harness.has_one_error(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND, model_path()));
}

TEST_F(WithoutModel, TheCodecWorksAndPlayersSayWhatIsMissing) {
  write_file("face.snhc", joined(encode(fap_buffers(0, 5)).packets));
  const std::string parse = "filesrc location=face.snhc ! snhcparse ! ";
  EXPECT_EQ(run(parse + "fapdec ! faptextenc ! fakesink"), "");
  ASSERT_EQ(run(parse + "mp4mux ! filesink location=face.mp4"), "");
  for (const char* player : {"playbin", "playbin3"}) {
    EXPECT_TRUE(names_the_model(run(playing(player, "face.mp4")))) << player;
  }
}

}  // namespace
}  // namespace snhc::test
