// fapenc's `model` and `send-head`, faptrack's `model` and `camera`, and the .face files they take.

#include <sstream>

#include "face/builtin_head.h"
#include "face/face_definition.h"
#include "tests/gst/pipeline.h"
#include "tests/support/written_model.h"

namespace snhc::test {
namespace {

void write_text(const std::string& path, const std::string& text) {
  write_file(path, Bytes(text.begin(), text.end()));
}

std::string example() {
  const Bytes bytes = read_file(SNHC_DOCS "/example.face");
  return {bytes.begin(), bytes.end()};
}

/// The built-in head's points, as seen from the front in a square picture.
std::string points_with_uv(const Head& head) {
  std::ostringstream text;
  for (const FeaturePointSpec& spec : kFeaturePoints) {
    const Vec3& at = head.at(spec.point);
    text << spec.name << ' ' << at.x() << ' ' << at.y() << ' ' << at.z() << ' ' << 0.5 + at.x() / 40
         << ' ' << 0.5 - at.y() / 40 << '\n';
  }
  return text.str();
}

class HeadChoice : public InTempFolder {
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    write_text("jaw.csv", "time,open_jaw\n0,0\n0.04,400\n0.08,800\n");
  }
};

constexpr const char* kFaps = "filesrc location=jaw.csv ! faptextdec format=csv ! ";

Buffers decoded(const Track& track) {
  Harness decoder("fapdec", track.caps);
  decoder.push(track.packets);
  return decoder.finish();
}

/// What the FAPs look like after `elements`, in MP4.
Buffers played(const std::string& encoder, const std::string& renderer) {
  EXPECT_EQ(run(kFaps + encoder + " ! mp4mux ! filesink location=sent.mp4"), "");
  Pipeline player("filesrc location=sent.mp4 ! qtdemux ! fapdec ! " + renderer +
                  " ! video/x-raw,format=I420,width=160,height=160 ! fakesink name=out");
  EXPECT_EQ(player.play_to_end(), "");
  Buffers pictures;
  for (const BufferPtr& each : player.output()) pictures.emplace_back(gst_buffer_ref(each.get()));
  return pictures;
}

double mean_difference(const BufferPtr& one, const BufferPtr& other) {
  const Bytes these = bytes_of(one);
  const Bytes those = bytes_of(other);
  double sum = 0;
  for (std::size_t at = 0; at < these.size(); ++at) sum += std::abs(these[at] - those.at(at));
  return sum / static_cast<double>(these.size());
}

TEST_F(HeadChoice, EachLevelPlaysFromMp4AsFromItsFileThoughTheTrackIsShorterThanItsHead) {
  const Head head = builtin_head();
  write_model(model_of(head), "whole.glb");
  ASSERT_EQ(run("videotestsrc num-buffers=1 ! pngenc ! filesink location=bars.png"), "");
  write_text("points.face", example());
  write_text("textured.face", "texture bars.png\n" + points_with_uv(head));
  write_text("mesh.face", "mesh whole.glb\ntexture bars.png\n" + points_with_uv(head));
  for (int kind = 2;
       const std::string file : {"points.face", "textured.face", "mesh.face", "whole.glb"}) {
    SCOPED_TRACE(file);
    const Buffers sent = played("fapenc model=" + file, "faprender");
    Pipeline frames("filesrc location=sent.mp4 ! qtdemux ! fapdec ! fakesink name=out");
    ASSERT_EQ(frames.play_to_end(), "");
    const Bytes coded = *frame_of(frames.output().at(0)).head;
    EXPECT_EQ(coded[0], kind);
    if (kind++ == 5) {
      EXPECT_GT(coded.size(), 3 * 8191);
    }
    const Buffers local = played("fapenc", "faprender model=" + file);
    ASSERT_EQ(times_of(sent), frame_times(0, 3));
    EXPECT_LT(mean_difference(sent[2], local.at(2)), 0.6);
    EXPECT_GT(mean_difference(sent[2], sent[0]), 0);
  }
}

TEST_F(HeadChoice, TheInputsHeadGoesWithItsSceneValues) {
  SNHC_SKIP_WITHOUT_CLIP();
  write_text("me.face", example());
  Harness tracker("faptrack method=landmarks model=me.face camera=\"300,300,120,90\"", kClipCaps);
  tracker.push(clip_buffers(0, 14));
  const Buffers tracked = tracker.finish();
  ASSERT_FALSE(frame_of(tracked.at(5)).scene.empty());
  for (const std::string choice : {"model=me.face", "send-head=false"}) {
    const Track track = encode(tracked, choice, to_string(tracker.caps()));
    EXPECT_LT(joined(track.packets).size(), 1000);
    const Buffers frames = decoded(track);
    ASSERT_EQ(frames.size(), 14);
    const auto head = frame_of(frames[0]).head;
    EXPECT_EQ(head && is_face_definition(*head), choice == "model=me.face");
    for (const BufferPtr& frame : frames) {
      EXPECT_TRUE(frame_of(frame).scene.empty());
      EXPECT_TRUE(frame_of(frame).retouch.code.empty());
    }
  }
}

TEST_F(HeadChoice, FaultsAreNamed) {
  const auto expect_error = [](const std::string& pipeline, const std::string& words) {
    const std::string error = run(pipeline + " ! fakesink");
    EXPECT_NE(error.find(words), std::string::npos) << error;
  };
  std::filesystem::create_directory("in");
  write_text("far.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  std::string mirrored = example();
  for (std::size_t at = 0; (at = mirrored.find("   43\n", at)) != std::string::npos;)
    mirrored.replace(at, 5, "  -43");
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "in/a.face: it gives 0 feature points"},
           {"2.15 1 2 3\n", "in/a.face: line 1: \"2.15\" is not"},
           {"2.1 1 2\n", "line 1: a feature point needs x, y and z"},
           {"2.1 1 nan 3\n", "line 1"},
           {"2.1 1 2 3 100 200\n", "outside 0 to 1"},
           {example() + "2.1 1 2 3\n", "given twice"},
           {mirrored, "do not lie as a face's do"},
           {example() + "texture none.png\n", "in/a.face: the texture none.png is missing"},
           {example() + "mesh ../far.obj\n", "outside the model's folder"}}) {
    write_text("in/a.face", text);
    expect_error(std::string(kFaps) + "fapenc model=in/a.face", words);
  }
  expect_error(std::string(kFaps) + "fapenc model=a.face syntax=iso", "needs syntax=extended");
  expect_error(std::string(kFaps) + "fapenc model=a.face send-head=false", "send-head is false");
  const std::string video = "videotestsrc num-buffers=1 ! faptrack ";
  expect_error(video + "camera=600", "FX,FY,CX,CY");
  expect_error(video + "camera=\"35,35,160,120\"", "does not suit pictures of 320x240");
  expect_error(video + "model=far.obj", "far.obj");
}

}  // namespace
}  // namespace snhc::test
