// Mesh tracks through the coding elements, containers and stock players.

#include "mesh2d/mesh_buffer.h"
#include "tests/gst/pipeline.h"
#include "tests/mesh2d/made_mesh.h"

namespace snhc::test {
namespace {

constexpr int kMeshFrames = 12;
constexpr const char* kCaps = "video/x-mesh2d, width=448, height=352, framerate=25/1";

Buffers meshes(bool textured = false) {
  auto frames = made_motion(made_grid(4, {}, 110), kMeshFrames);
  if (textured) frames[0].texture = made_texture({0, 0, 336, 336});
  Buffers buffers;
  for (const MeshFrame& frame : frames) {
    buffers.push_back(timed(buffer_of(write_mesh_buffer(frame)), buffers.size() * kFrame));
  }
  return buffers;
}

std::vector<Point> nodes_of(const BufferPtr& buffer) {
  return read_mesh_buffer(bytes_of(buffer)).nodes;
}

class MeshCodec : public InTempFolder, public testing::WithParamInterface<std::string> {
 protected:
  static std::string encoder() { return "mesh2denc key-interval=5 syntax=" + GetParam(); }
};

TEST_P(MeshCodec, GoesThroughFilesAndPlayers) {
  Harness harness(encoder(), kCaps);
  const Buffers source = meshes(true);
  harness.push(source);
  write_file("mesh.bare", joined(harness.finish()));
  const std::string parse = "filesrc location=mesh.bare ! snhcparse ! ";
  ASSERT_EQ(run(parse + "mp4mux ! filesink location=mesh.mp4"), "");
  ASSERT_EQ(run(parse + "matroskamux ! filesink location=mesh.mkv"), "");
  ASSERT_EQ(run("filesrc location=mesh.mp4 ! qtdemux ! snhcparse ! filesink location=again"), "");
  EXPECT_EQ(read_file("again"), read_file("mesh.bare"));

  for (const std::string& start : {parse, std::string("filesrc location=mesh.mp4 ! qtdemux ! "),
                                   std::string("filesrc location=mesh.mkv ! matroskademux ! ")}) {
    Pipeline pipeline(start + "mesh2ddec ! fakesink name=out");
    ASSERT_EQ(pipeline.play_to_end(), "") << start;
    ASSERT_EQ(times_of(pipeline.output()), frame_times(0, kMeshFrames)) << start;
    for (int n = 0; n < kMeshFrames; ++n) {
      EXPECT_LE(distance(nodes_of(pipeline.output()[n]), nodes_of(source[n])), 0.25F) << n;
      if (GetParam() == "iso" && n == 4) break;  // The next key renumbers the nodes.
    }
  }

  Pipeline direct(parse + "mesh2ddec ! video/x-raw ! fakesink name=out");
  ASSERT_EQ(direct.play_to_end(), "");
  ASSERT_EQ(times_of(direct.output()), frame_times(0, kMeshFrames));
  for (const std::string player : {"playbin", "playbin3"}) {
    for (const char* file : {"mesh.bare", "mesh.mp4", "mesh.mkv"}) {
      SCOPED_TRACE(player + " " + file);
      Pipeline pipeline(playing(player, file));
      ASSERT_EQ(pipeline.pause(), "");
      ASSERT_EQ(pipeline.seek(7 * kFrame, GST_SEEK_FLAG_ACCURATE), "");
      ASSERT_EQ(pipeline.play_to_end(), "");
      EXPECT_TRUE(is_tail_of(pipeline.output(), direct.output(), 7));
    }
  }
  EXPECT_EQ(run("filesrc location=mesh.mp4 ! qtdemux ! fapdec ! fakesink"),
            "this is a mesh track, not a face track");
  Bytes cut = read_file("mesh.bare");
  cut.pop_back();
  write_file("mesh.bare", cut);
  EXPECT_EQ(run(parse + "mesh2ddec ! fakesink"), "the mesh track is cut short");
}

TEST_P(MeshCodec, TracksRawVideoAndLiesBesideIt) {
  if (!has_elements({"jpegenc", "avdec_mpeg4"})) GTEST_SKIP() << "needs jpegenc and gst-libav";
  ASSERT_EQ(
      run("videotestsrc num-buffers=4 ! video/x-raw,format=I420,framerate=25/1 ! tee name=t ! "
          "queue ! jpegenc ! qtmux name=m ! filesink location=both.mov t. ! queue ! " +
          encoder() + " region=\"40,40 200,40 200,160 40,160\" ! m."),
      "");
  const std::string track = "filesrc location=both.mov ! qtdemux name=d d.video_1 ! ";
  Pipeline drawn(track + "mesh2ddec ! videoconvert ! video/x-raw ! fakesink name=out");
  ASSERT_EQ(drawn.play_to_end(), "");
  EXPECT_EQ(times_of(drawn.output()), frame_times(0, 4));
  EXPECT_EQ(run(track + "avdec_mpeg4 ! fakesink"), "") << "a stock decoder must survive the track";
}

TEST_P(MeshCodec, GivesKeysOnRequestAndAfterAFlush) {
  Harness harness("mesh2denc syntax=" + GetParam(), kCaps, "video/mpeg");
  Buffers frames = meshes();
  for (int n = 0; n < 8; ++n) {
    if (n == 3) {
      harness.send_upstream(
          gst_video_event_new_upstream_force_key_unit(GST_CLOCK_TIME_NONE, FALSE, 1));
    }
    if (n == 6) harness.flush(6 * kFrame);
    ASSERT_EQ(harness.push(std::move(frames[n])), GST_FLOW_OK);
  }
  EXPECT_EQ(keys_of(harness.finish()), (std::vector{0, 3, 6}));
}

TEST_P(MeshCodec, HoldsAfterALossAndRecoversFromDamageAfterAFlush) {
  Harness coder(encoder(), kCaps, "video/mpeg");
  coder.push(meshes());
  Buffers packets = coder.finish();
  packets.erase(packets.begin() + 2);
  GST_BUFFER_FLAG_SET(packets[2].get(), GST_BUFFER_FLAG_DISCONT);
  Harness harness("mesh2ddec", to_string(coder.caps()));
  ASSERT_EQ(harness.push(packets), GST_FLOW_OK);
  const Buffers output = harness.take();
  ASSERT_EQ(times_of(output), times_of(packets));
  EXPECT_EQ(nodes_of(output[3]), nodes_of(output[1]));
  EXPECT_NE(nodes_of(output[4]), nodes_of(output[1]));

  EXPECT_EQ(harness.push(buffer_of(Bytes{9, 9})), GST_FLOW_ERROR);
  harness.finish();
  EXPECT_TRUE(harness.has_one_error(GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, "cut short"));
  harness.flush();
  ASSERT_EQ(harness.push(packets), GST_FLOW_OK);
  EXPECT_TRUE(is_tail_of(harness.finish(), output, 0));
}

TEST_P(MeshCodec, PassesEosBeforeData) {
  Harness harness(encoder() + " ! mesh2ddec", kCaps);
  EXPECT_TRUE(harness.finish().empty());
  EXPECT_TRUE(harness.order().ends_with("<eos>")) << harness.order();
}

INSTANTIATE_TEST_SUITE_P(Syntaxes, MeshCodec, testing::Values("extended", "iso"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace snhc::test
