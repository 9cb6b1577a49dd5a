#include "face/portrait.h"
#include "tests/gst/pipeline.h"
#include "tracker/face_tracker.h"

namespace snhc::test {
namespace {

constexpr int kHeld = FaceTracker::kHeldPictures;

class FapTrack : public testing::Test {
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
  }
};

Buffers track(const std::string& description, const Buffers& pictures) {
  Harness harness(description, kClipCaps);
  EXPECT_EQ(harness.push(pictures), GST_FLOW_OK);
  return harness.finish();
}

TEST_F(FapTrack, HoldsOnlyTheFirstFramesAndReportsThatUnlessLive) {
  Harness harness("faptrack", kClipCaps);
  EXPECT_EQ(gst_harness_query_latency(harness.get()), 0U);
  gst_harness_set_live(harness.get(), FALSE);
  EXPECT_EQ(gst_harness_query_latency(harness.get()), kHeld * kFrame);
  harness.push(clip_buffers(0, kHeld + 1));
  const Buffers first = harness.take();
  ASSERT_EQ(times_of(first), frame_times(0, kHeld + 1));
  EXPECT_TRUE(frame_of(first[0]).head);
  EXPECT_TRUE(frame_of(first[0]).face_present);
  harness.push(clip_buffers(kHeld + 1, 1));
  EXPECT_EQ(harness.take().size(), 1U);
  EXPECT_TRUE(harness.caps_have(
      "width=240, height=180, framerate=25/1, pixel-aspect-ratio=1/1, colorimetry=bt601"));
}

TEST_F(FapTrack, ReadsAnyStridesAndLayoutsAlike) {
  const Buffers plain = track("faptrack", clip_buffers(0, 3));
  EXPECT_TRUE(is_tail_of(track("faptrack", clip_buffers(0, 3, 13)), plain, 0));
  EXPECT_TRUE(is_tail_of(
      track("videoconvert ! video/x-raw,format=YV12 ! faptrack", clip_buffers(0, 3)), plain, 0));
}

TEST_F(FapTrack, FindsTheFaceInOtherFormats) {
  for (const std::string format : {"NV12", "YUY2", "RGB", "BGRx", "GRAY8"}) {
    const Buffers frames =
        track("videoconvert ! video/x-raw,format=" + format + " ! faptrack method=landmarks",
              clip_buffers(0, 1));
    ASSERT_EQ(frames.size(), 1U) << format;
    EXPECT_TRUE(frame_of(frames[0]).face_present) << format;
  }
}

TEST_F(FapTrack, ObeysTheMethodAndGivesTheSameOnTwoThreads) {
  const Buffers dense = track("faptrack", clip_buffers(0, 3));
  EXPECT_TRUE(is_tail_of(track("faptrack threads=2", clip_buffers(0, 3)), dense, 0));
  EXPECT_FALSE(is_tail_of(track("faptrack method=landmarks", clip_buffers(0, 3)), dense, 0));
}

TEST_F(FapTrack, GivesAFrameForEachPictureWithNoFace) {
  for (const std::string size : {"width=1,height=1", "width=65,height=47"}) {
    Pipeline pipeline("videotestsrc num-buffers=15 pattern=black ! video/x-raw,framerate=25/1," +
                      size + " ! faptrack ! fakesink name=out");
    ASSERT_EQ(pipeline.play_to_end(), "") << size;
    ASSERT_EQ(times_of(pipeline.output()), frame_times(0, 15));
    EXPECT_FALSE(frame_of(pipeline.output().back()).face_present);
  }
}

TEST_F(FapTrack, SendsTheHeadAgainAfterAFlush) {
  for (const int count : {3, kHeld + 1}) {
    Harness harness("faptrack", kClipCaps);
    harness.push(clip_buffers(0, count));
    harness.take();
    harness.flush(20 * kFrame);
    harness.push(clip_buffers(20, 2));
    const Buffers frames = harness.finish();
    ASSERT_EQ(frames.size(), 2U);
    EXPECT_TRUE(frame_of(frames[0]).head);
    EXPECT_FALSE(frame_of(frames[1]).head);
  }
}

TEST_F(FapTrack, KeepsItsHeadForANewRateAndMakesOneForANewSize) {
  Harness harness("faptrack", kClipCaps);
  harness.push(clip_buffers(0, 2));
  harness.set_caps("video/x-raw, format=I420, width=240, height=180, framerate=0/1");
  harness.push(clip_buffers(2, 1));
  // The metas keep the rows in place, so this crops.
  harness.set_caps("video/x-raw, format=I420, width=221, height=175, framerate=0/1");
  harness.push(clip_buffers(3, 2, 4));
  const Buffers frames = harness.finish();
  ASSERT_EQ(times_of(frames), frame_times(0, 5));
  EXPECT_FALSE(frame_of(frames[2]).head);
  EXPECT_TRUE(frame_of(frames[3]).head);
  EXPECT_TRUE(harness.order().ends_with("bb<caps>b<caps>bb<eos>")) << harness.order();
  EXPECT_TRUE(harness.caps_have("width=221, height=175, framerate=0/1"));
}

/// The speaker at two sizes side by side, 14 times: the larger is on the right.
constexpr const char* kTwoFaces =
    "compositor name=mix sink_0::width=360 sink_0::height=270 sink_0::xpos=240 ! "
    "video/x-raw,format=I420 ! tee name=video "
    "filesrc location=clip.yuv ! rawvideoparse width=240 height=180 ! tee name=clip "
    "clip. ! queue ! mix.sink_0 clip. ! queue ! mix.sink_1 ";

class FapTrackFaces : public InTempFolder {
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
    if (!has_elements({"compositor", "rawvideoparse"})) GTEST_SKIP() << "needs compositor";
    write_file("clip.yuv", joined(clip_buffers(0, kHeld + 2)));
  }
};

TEST_F(FapTrackFaces, RequestPadsGiveWhatTrackersAfterATeeGive) {
  const std::string tracker = " video. ! queue ! faptrack method=landmarks ";
  const auto into = [](const std::string& file) { return " ! queue ! filesink location=" + file; };
  ASSERT_EQ(run(kTwoFaces + tracker + into("tee0") + tracker + "face=1" + into("tee1")), "");
  // The always pad is left unlinked.
  ASSERT_EQ(run(kTwoFaces + tracker + "name=t t.src_0" + into("pad0") + " t.src_1" + into("pad1")),
            "");
  EXPECT_EQ(read_file("pad0"), read_file("tee0"));
  EXPECT_EQ(read_file("pad1"), read_file("tee1"));
  EXPECT_NE(read_file("pad0"), read_file("pad1"));

  Pipeline second(kTwoFaces + tracker + "name=t t.src_1 ! fakesink name=out");
  ASSERT_EQ(second.play_to_end(), "");
  ASSERT_EQ(times_of(second.output()), frame_times(0, kHeld + 2));
  EXPECT_TRUE(frame_of(second.output().back()).face_present);
  EXPECT_LT(read_portrait(*frame_of(second.output()[0]).head).likeness.value().camera.centre.x(),
            240);
  EXPECT_TRUE(second.output_caps().find("width=(int)600") != std::string::npos)
      << second.output_caps();
}

TEST_F(FapTrack, GivesEachRequestPadOnceAndOnlyBeforeTheStart) {
  Pipeline pipeline("videotestsrc num-buffers=1 ! faptrack name=t ! fakesink");
  const ObjectPtr<GstElement> tracker(gst_bin_get_by_name(GST_BIN(pipeline.element()), "t"));
  const auto request = [&](const char* name) {
    return ObjectPtr<GstPad>(gst_element_request_pad_simple(tracker.get(), name));
  };
  const ObjectPtr<GstPad> first = request("src_%u");
  EXPECT_STREQ(GST_PAD_NAME(first.get()), "src_1");
  EXPECT_FALSE(request("src_4"));
  EXPECT_TRUE(request("src_3"));
  ASSERT_EQ(pipeline.pause(), "");
  EXPECT_FALSE(request("src_2"));
  gst_element_release_request_pad(tracker.get(), first.get());
  EXPECT_EQ(pipeline.play_to_end(), "");
}

/// The speaker, then three flat pictures.
Buffers face_then_none() {
  Buffers pictures = clip_buffers(0, kHeld + 3);
  for (int index = kHeld; index < kHeld + 3; ++index)
    gst_buffer_memset(pictures[index].get(), 0, 128, gst_buffer_get_size(pictures[index].get()));
  return pictures;
}

TEST_F(FapTrack, PostsAMessageWhenTheFaceIsFoundAndWhenItIsLost) {
  Harness harness("faptrack method=landmarks", kClipCaps);
  harness.push(face_then_none());
  for (const bool is_found : {true, false}) {
    GstMessage* message = gst_bus_pop_filtered(harness.bus(), GST_MESSAGE_ELEMENT);
    ASSERT_NE(message, nullptr);
    int face = -1;
    gboolean found = FALSE;
    GstClockTime time = 1;
    int x = 0;
    int width = 0;
    EXPECT_TRUE(gst_message_has_name(message, "snhc-face"));
    gst_structure_get(gst_message_get_structure(message), "face", G_TYPE_INT, &face, "found",
                      G_TYPE_BOOLEAN, &found, "running-time", G_TYPE_UINT64, &time, "x", G_TYPE_INT,
                      &x, "width", G_TYPE_INT, &width, nullptr);
    gst_message_unref(message);
    EXPECT_EQ(face, 0);
    EXPECT_EQ(found != FALSE, is_found);
    EXPECT_EQ(time, is_found ? 0 : kHeld * kFrame);
    EXPECT_NEAR(x + width / 2.0, 109, 8);
  }
  EXPECT_EQ(gst_bus_pop_filtered(harness.bus(), GST_MESSAGE_ELEMENT), nullptr);
}

TEST_F(FapTrack, TheRendererShowsTheSourceWithNoFaceAndUnderTheWireframe) {
  const Buffers pictures = face_then_none();
  const std::string tracker = "faptrack method=landmarks ! ";
  EXPECT_EQ(bytes_of(track(tracker + "faprender", pictures).back()), bytes_of(pictures.back()));

  const Bytes source = bytes_of(pictures[3]);
  const Bytes wired = bytes_of(track(tracker + "faprender view=wireframe", pictures).at(3));
  int on_face = 0;
  int elsewhere = 0;
  for (int at = 0; at < 240 * 180; ++at) {
    if (wired[at] != source[at])
      ++(Box{65, 30, 90, 110}.contains(at % 240, at / 240) ? on_face : elsewhere);
  }
  EXPECT_GT(on_face, 800);
  EXPECT_EQ(elsewhere, 0);

  const std::string coded = tracker + "fapenc ! fapdec ! faprender";
  EXPECT_NE(bytes_of(track(coded + " view=wireframe", pictures).at(3)),
            bytes_of(track(coded, pictures).at(3)));
}

}  // namespace
}  // namespace snhc::test
