#include <algorithm>
#include <cstdlib>

#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr int kIsoFrames = 90;
const std::string kParse = "filesrc location=face.fba ! snhcparse ! ";
const std::string kFrames = "fapdec ! fakesink name=out";

class IsoElements : public InTempFolder {
 protected:
  IsoElements() {
    Buffers frames = fap_buffers(0, kIsoFrames);
    frames.erase(frames.begin() + 20, frames.begin() + 25);
    write_file("face.fba", joined(encode(frames, "syntax=iso key-interval=20").packets));
  }
};

std::string without_first_line(const Bytes& text) {
  return {std::ranges::find(text, '\n'), text.end()};
}

TEST_F(IsoElements, GiveABufferForEachFrameAndSeek) {
  Pipeline through(kParse + kFrames);
  ASSERT_EQ(through.play_to_end(), "");
  ASSERT_EQ(times_of(through.output()), frame_times(0, kIsoFrames));
  EXPECT_EQ(frame_of(through.output()[24]).faps, frame_of(through.output()[19]).faps);
  EXPECT_EQ(frame_of(through.output()[25]).faps.values[3], frame_of(fap_buffer(25)).faps.values[3]);
  for (const std::string source : {"! ", "blocksize=7 ! queue ! "}) {
    Pipeline pipeline("filesrc location=face.fba " + source + "snhcparse ! " + kFrames);
    ASSERT_EQ(pipeline.pause(), "");
    for (const int target : {70, 30, 89, 0}) {
      ASSERT_EQ(pipeline.seek(target * kFrame), "");
      ASSERT_EQ(pipeline.play_to_end(), "");
      const int first = kIsoFrames - static_cast<int>(pipeline.output().size());
      ASSERT_LE(first, target);
      EXPECT_EQ(times_of(pipeline.output()), frame_times(first, kIsoFrames - first));
      EXPECT_TRUE(is_tail_of(pipeline.output(), through.output(), first)) << source << target;
      gst_element_set_state(pipeline.element(), GST_STATE_PAUSED);
      gst_element_get_state(pipeline.element(), nullptr, nullptr, GST_CLOCK_TIME_NONE);
    }
  }
}

TEST_F(IsoElements, ComeBackFromContainersAndRtpToTheByte) {
  const std::string back = " ! snhcparse ! filesink location=back.fba";
  for (const auto& [mux, demux] :
       {std::pair{"mp4mux", "qtdemux"}, {"matroskamux", "matroskademux"}}) {
    ASSERT_EQ(run(kParse + mux + " ! filesink location=track"), "");
    ASSERT_EQ(run(std::string("filesrc location=track ! ") + demux + back), "");
    EXPECT_EQ(read_file("back.fba"), read_file("face.fba")) << mux;
  }
  ASSERT_EQ(run(kParse + "rtpmp4gpay ! rtpmp4gdepay" + back), "");
  EXPECT_EQ(read_file("back.fba"), read_file("face.fba"));
  ASSERT_EQ(run(kParse + "fapdec ! fapenc syntax=iso ! mp4mux ! filesink location=track"), "");
  Pipeline pipeline("filesrc location=track ! qtdemux ! " + kFrames);
  ASSERT_EQ(pipeline.play_to_end(), "");
  EXPECT_EQ(times_of(pipeline.output()), frame_times(0, kIsoFrames));
}

TEST_F(IsoElements, PlayInPlayers) {
  SNHC_SKIP_WITHOUT_MODEL();
  write_file("face.fba", joined(encode(fap_buffers(0, 3), "syntax=iso").packets));
  for (const std::string player : {"playbin", "playbin3"}) {
    Pipeline pipeline(playing(player, "face.fba"));
    ASSERT_EQ(pipeline.play_to_end(), "") << player;
    EXPECT_EQ(pipeline.output().size(), 3U) << player;
  }
}

TEST_F(IsoElements, NameACutFileAndAToolThatTheSyntaxLacks) {
  EXPECT_NE(run(kParse + "fapdec ! fapenc syntax=iso transform=dct ! fakesink").find("extended"),
            std::string::npos);
  Bytes file = read_file("face.fba");
  file.resize(file.size() - 5);
  write_file("face.fba", file);
  EXPECT_NE(run(kParse + kFrames).find("cut short"), std::string::npos);
}

TEST_F(IsoElements, CompleteGivesAllLowLevelFaps) {
  Pipeline pipeline(kParse + "fapdec complete=true ! fakesink name=out");
  ASSERT_EQ(pipeline.play_to_end(), "");
  EXPECT_EQ(frame_of(pipeline.output().at(0)).faps.sent.count(), 66U);
}

TEST_F(IsoElements, ReadRealStreamsAsAnIndependentDecoderDoes) {
  const char* given = std::getenv("SNHC_SHARED");
  const std::filesystem::path shared = given != nullptr ? given : SNHC_SHARED_FOLDER;
  if (!exists(shared / "data/fba")) GTEST_SKIP() << "needs the real streams in " << shared;
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(shared / "data/fba")) {
    if (entry.path().extension() != ".fba") continue;
    SCOPED_TRACE(entry.path());
    ++count;
    write_file("face.fba", read_file(entry.path()));
    ASSERT_EQ(run(kParse + "fapdec ! faptextenc ! filesink location=ours.fap"), "");
    const std::string dump = "'" + (shared / "tools/fba-dump").string() + "' face.fba > theirs.fap";
    ASSERT_EQ(std::system(dump.c_str()), 0);
    const std::string ours = without_first_line(read_file("ours.fap"));
    const std::string theirs = without_first_line(read_file("theirs.fap"));
    // For a stream with only a body it gives no frames, and we give frames with no FAP.
    EXPECT_TRUE(theirs == "\n" ? ours.find(" 1") == std::string::npos : ours == theirs);
  }
  EXPECT_EQ(count, 60);
}

}  // namespace
}  // namespace snhc::test
