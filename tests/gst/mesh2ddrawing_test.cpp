// mesh2drender, mesh2doverlay, and the pipelines of docs/meshes.md.

#include <algorithm>
#include <fstream>

#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

const std::string kOut = " ! fakesink name=out ";
const std::string kTrack = " filesrc location=track.jsonl ! mesh2dtextdec ";
const std::string kOverlay = " mesh2doverlay name=o location=red.png sizing=stretch ";

std::string video(const std::string& pattern, int count, const std::string& format = "I420") {
  return " videotestsrc pattern=" + pattern + " num-buffers=" + std::to_string(count) +
         " ! video/x-raw,width=64,height=48,framerate=25/1,format=" + format + " ";
}

/// The first column of a row of I420 that is not black; -1 if none is.
std::vector<int> left_edges(const Buffers& frames) {
  std::vector<int> edges;
  for (const BufferPtr& frame : frames) {
    const Bytes bytes = bytes_of(frame);
    const auto row = std::span(bytes).subspan(std::size_t{64} * 20, 64);
    const auto found = std::ranges::find_if(row, [](int luma) { return luma != 16; });
    edges.push_back(found == row.end() ? -1 : static_cast<int>(found - row.begin()));
  }
  return edges;
}

Buffers output_of(const std::string& description) {
  Pipeline pipeline(description);
  EXPECT_EQ(pipeline.play_to_end(), "") << description;
  Buffers output;
  for (const BufferPtr& buffer : pipeline.output())
    output.emplace_back(gst_buffer_ref(buffer.get()));
  return output;
}

class MeshDrawing : public InTempFolder {
  /// The track has three frames of a square that moves 8 pixels right in each.
  void SetUp() override {
    if (!has_elements({"pngenc"})) GTEST_SKIP() << "needs pngenc";
    ASSERT_EQ(run(video("red", 1, "RGB") + "! pngenc ! filesink location=red.png"), "");
    std::ofstream("track.jsonl") << R"({"time": 0, "nodes": [[8,8], [32,8], [32,32], [8,32]]}
        {"time": 0.04, "nodes": [[16,8], [40,8], [40,32], [16,32]]}
        {"time": 0.08, "nodes": [[24,8], [48,8], [48,32], [24,32]]})";
  }
};

TEST_F(MeshDrawing, RendersBetweenFramesAtThePicturesSize) {
  const Buffers frames =
      output_of(kTrack + "! mesh2drender texture=red.png ! video/x-raw,framerate=50/1" + kOut);
  EXPECT_EQ(left_edges(frames), (std::vector{8, 12, 16, 20, 24, 24}));
}

TEST_F(MeshDrawing, RendersOverTransparencyOrAColour) {
  const std::string render = kTrack + "! mesh2drender texture=red.png ";
  const Bytes clear = bytes_of(output_of(render + "! video/x-raw,format=RGBA" + kOut).at(0));
  EXPECT_EQ(clear[3], 0);
  EXPECT_EQ(clear[4 * (64 * 20 + 20) + 3], 255);
  EXPECT_NEAR(clear[4 * (64 * 20 + 20)], 255, 3);
  EXPECT_EQ(bytes_of(output_of(render + "background=0xFFFFFF" + kOut).at(0))[0], 235);
}

TEST_F(MeshDrawing, OverlaysAStoredTrackWhicheverEndsFirst) {
  const auto edges = [](int count) {
    return left_edges(
        output_of(video("black", count) + "!" + kOverlay + kOut + kTrack + "! o.mesh"));
  };
  EXPECT_EQ(edges(5), (std::vector{8, 16, 24, -1, -1}));
  EXPECT_EQ(edges(2), (std::vector{8, 16}));
}

TEST_F(MeshDrawing, OverlaysASecondVideoWhicheverEndsFirst) {
  for (const int count : {1, -1}) {
    const Buffers frames = output_of(video("black", 3) + "!" + kOverlay + kOut + kTrack +
                                     "! o.mesh" + video("white", count) + "! o.texture");
    EXPECT_EQ(left_edges(frames), (std::vector{8, 16, 24}));
    EXPECT_NEAR(bytes_of(frames.at(2))[64 * 20 + 30], 235, 2);
  }
}

TEST_F(MeshDrawing, OverlaysBehindATeeWithNoQueuesWhicheverIsAhead) {
  for (const char* offset : {"0", "500000000", "-500000000"}) {
    Pipeline pipeline(video("smpte", 30) + "! tee name=t ! " + kOverlay + kOut +
                      "t. ! mesh2dtrack name=track ! o.mesh");
    const ObjectPtr<GstElement> track(gst_bin_get_by_name(GST_BIN(pipeline.element()), "track"));
    gst_pad_set_offset(ObjectPtr<GstPad>(gst_element_get_static_pad(track.get(), "src")).get(),
                       std::stoll(offset));
    ASSERT_EQ(pipeline.play_to_end(), "");
    EXPECT_EQ(times_of(pipeline.output()), frame_times(0, 30));
  }
}

TEST_F(MeshDrawing, OverlaysBehindOneDemuxerWithNoQueues) {
  ASSERT_EQ(
      run(video("smpte", 30) + "! tee name=t ! queue ! matroskamux name=mux ! filesink "
                               "location=both.mkv t. ! queue ! mesh2dtrack ! mesh2denc ! mux."),
      "");
  const Buffers frames =
      output_of("filesrc location=both.mkv ! matroskademux name=in ! video/x-raw !" + kOverlay +
                kOut + "in. ! mesh2ddec ! o.mesh");
  ASSERT_EQ(times_of(frames), frame_times(0, 30));
  for (const BufferPtr& frame : frames) EXPECT_NEAR(bytes_of(frame)[64 * 20 + 4], 81, 2);
}

TEST_F(MeshDrawing, SeeksInBothInputs) {
  Pipeline pipeline(video("black", 50) + "!" + kOverlay + kOut + kTrack + "! o.mesh");
  ASSERT_EQ(pipeline.pause(), "");
  for (const int frame : {2, 0, 1}) {
    ASSERT_EQ(pipeline.seek(frame * kFrame, GST_SEEK_FLAG_ACCURATE), "");
    EXPECT_EQ(left_edges(pipeline.output()).at(0), 8 + 8 * frame);
  }
}

TEST_F(MeshDrawing, OverlaysInOtherFormats) {
  for (const char* format : {"YV12", "NV12", "YUY2", "Y444", "BGRx", "RGB", "ARGB"}) {
    const Bytes rgb = bytes_of(
        output_of(video("blue", 1, format) + "!" + kOverlay +
                  "region=\"8,8 40,8 40,40 8,40\" ! videoconvert ! video/x-raw,format=RGB" + kOut)
            .at(0));
    for (int channel = 0; channel < 3; ++channel) {
      EXPECT_NEAR(rgb[3 * (64 * 20 + 20) + channel], channel == 0 ? 255 : 0, 4) << format;
      EXPECT_NEAR(rgb[3 * (64 * 20 + 50) + channel], channel == 2 ? 255 : 0, 4) << format;
    }
  }
}

TEST_F(MeshDrawing, NamesAMissingPicture) {
  EXPECT_NE(run(video("black", 1) + "! mesh2doverlay location=none.png" + kOut).find("none.png"),
            std::string::npos);
}

TEST_F(MeshDrawing, RecipesAllWork) {
  if (!has_elements({"x264enc", "avdec_h264"})) GTEST_SKIP() << "needs x264enc and gst-libav";
  constexpr std::size_t kCount = 10;
  for (const std::string name : {"in.mp4", "other.mp4"}) {
    ASSERT_EQ(run("videotestsrc num-buffers=10 ! video/x-raw,format=I420,width=640,height=480,"
                  "framerate=30/1 ! x264enc speed-preset=ultrafast ! mp4mux ! filesink location=" +
                  name),
              "");
  }
  std::filesystem::copy("red.png", "logo.png");
  std::filesystem::copy("red.png", "flag.png");
  std::filesystem::copy("track.jsonl", "wave.jsonl");
  const std::vector<std::string> recipes = read_recipes("meshes.md", kCount);
  ASSERT_FALSE(recipes.empty());
  for (const std::string& recipe : recipes) {
    const auto has = [&recipe](const char* word) { return recipe.find(word) != std::string::npos; };
    const std::size_t frames = has("wave.jsonl") ? 3 : has("60/1") ? 2 * kCount : kCount;
    EXPECT_EQ(output_of(recipe).size(), has("filesink") ? 0 : frames) << recipe;
  }
}

}  // namespace
}  // namespace snhc::test
