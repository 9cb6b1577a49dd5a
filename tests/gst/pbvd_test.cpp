#include <fstream>

#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr int kPbvdFrames = 14;

class Pbvd : public InTempFolder {
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
    std::ofstream("my.units") << "unit grin 0 1\nfap raise_l_cornerlip 300\ninclude mouth\n";
  }
};

TEST_F(Pbvd, NamesTheUnitsInItsCapsAndGivesIntensitiesBesideFaps) {
  Harness harness("faptrack method=pbvd units=my.units", kClipCaps);
  harness.push(clip_buffers(0, kPbvdFrames));
  const Buffers frames = harness.finish();
  ASSERT_EQ(frames.size(), std::size_t{kPbvdFrames});
  EXPECT_NE(to_string(harness.caps()).find("grin\\,upper_lip_raise\\,"), std::string::npos);
  for (const BufferPtr& buffer : frames) {
    const FaceFrame frame = frame_of(buffer);
    ASSERT_EQ(frame.intensities.size(), 7U);
    EXPECT_GE(frame.intensities[0], 0);
    EXPECT_TRUE(frame.faps.sent[fap("head_yaw")]);
    EXPECT_FALSE(frame.sensitivity.channels.empty());
  }
}

TEST_F(Pbvd, IntensitiesAreSavedAsTextThatStillPlays) {
  for (const std::string format : {"csv", "jsonl"}) {
    Harness harness("faptrack method=pbvd units=my.units ! faptextenc format=" + format, kClipCaps);
    harness.push(clip_buffers(0, kPbvdFrames));
    std::string text;
    for (const BufferPtr& buffer : harness.finish()) {
      const Bytes bytes = bytes_of(buffer);
      text.append(bytes.begin(), bytes.end());
    }
    EXPECT_NE(text.find(format == "csv" ? ",unit.grin,unit.upper" : ", \"unit.grin\": "),
              std::string::npos);
    std::ofstream("saved") << text;
    Pipeline reader("filesrc location=saved ! faptextdec format=" + format +
                    " ! fakesink name=out");
    ASSERT_EQ(reader.play_to_end(), "");
    EXPECT_EQ(reader.output().size(), std::size_t{kPbvdFrames});
  }
}

TEST_F(Pbvd, RefusesFaultyUnitsAndUnitsWithAnotherMethod) {
  std::ofstream("bad.units") << "unit a\nfap open_jaws 1\n";
  const auto fault = [](const std::string& properties) {
    return run("videotestsrc num-buffers=1 ! faptrack " + properties + " ! fakesink");
  };
  EXPECT_NE(fault("method=pbvd units=bad.units").find("bad.units: line 2: "), std::string::npos);
  EXPECT_NE(fault("units=my.units").find("only with method=pbvd"), std::string::npos);
}

}  // namespace
}  // namespace snhc::test
