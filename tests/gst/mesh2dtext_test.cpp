#include "mesh2d/mesh_buffer.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

class Mesh2dText : public InTempFolder {
 protected:
  static void write(const std::string& text) {
    write_file("in.jsonl", Bytes(text.begin(), text.end()));
  }

  const std::string source = "filesrc location=in.jsonl blocksize=7 ! mesh2dtextdec ! ";
  const std::string poses =
      R"({"time": 0, "key": true, "nodes": [[0, 0], [9, 0], [0, 9]], )"
      R"("triangles": [[0, 1, 2]], "origins": [[0, 0], [9, 0], [0, 9]]})"
      "\n"
      R"({"time": 0.5, "key": false, "nodes": [[1, 0], [9, 0], [0, 9]]})"
      "\n"
      R"({"time": 2.25, "key": false, "nodes": [[2.5, 0], [9, 0], [0, 9]], "hidden": [0]})"
      "\n";
};

TEST_F(Mesh2dText, GivesTheTextBack) {
  write(poses);
  ASSERT_EQ(run(source + "mesh2dtextenc ! filesink location=out.jsonl"), "");
  EXPECT_EQ(read_file("out.jsonl"), read_file("in.jsonl"));
}

TEST_F(Mesh2dText, StartsWithAKeyAfterASeek) {
  write(poses);
  Pipeline pipeline(source + "fakesink name=out");
  ASSERT_EQ(pipeline.pause(), "");
  ASSERT_EQ(pipeline.seek(GST_SECOND), "");
  ASSERT_EQ(pipeline.play_to_end(), "");
  const Buffers& frames = pipeline.output();
  ASSERT_EQ(times_of(frames), (std::vector<GstClockTime>{500 * GST_MSECOND, 2250 * GST_MSECOND}));
  EXPECT_EQ(GST_BUFFER_DURATION(frames[0].get()), 1750 * GST_MSECOND);
  EXPECT_EQ(GST_BUFFER_DURATION(frames[1].get()), kFrame);
  const MeshFrame first = read_mesh_buffer(bytes_of(frames[0]));
  ASSERT_TRUE(first.topology);
  EXPECT_EQ(first.nodes[0], (Point{1, 0}));
  EXPECT_EQ(first.topology->origins[0], (Point{0, 0}));
}

TEST_F(Mesh2dText, ReportsAFaultOrAnEmptyText) {
  write(poses + "{");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "line 4", run(source + "fakesink"));
  write("\n");
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "no mesh", run(source + "fakesink"));
}

}  // namespace
}  // namespace snhc::test
