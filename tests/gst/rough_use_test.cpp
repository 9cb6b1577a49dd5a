// Every element in a running pipeline, under an application that does things at any moment.

#include <list>
#include <random>

#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

struct Chain {
  std::string name;
  std::string description;
  bool needs_model = false;
  bool can_seek = true;

  friend void PrintTo(const Chain& chain, std::ostream* out) { *out << chain.description; }
};

const std::string kSpeaker =
    "filesrc location=clip.yuv ! rawvideoparse width=240 height=180 framerate=25/1 ! ";
const std::string kMadePattern =
    "videotestsrc num-buffers=8 horizontal-speed=1 ! "
    "video/x-raw,format=I420,width=96,height=64,framerate=25/1 ! ";
/// A test source gives other noise after a restart, and counts its buffers across seeks.
const std::string kPattern =
    "filesrc location=pattern.yuv ! rawvideoparse width=96 height=64 framerate=25/1 ! ";

class RoughUse : public InTempFolder, public testing::WithParamInterface<Chain> {
 protected:
  void SetUp() override {
    if (GetParam().needs_model) {
      SNHC_SKIP_WITHOUT_MODEL();
      SNHC_SKIP_WITHOUT_CLIP();
      write_file("clip.yuv", joined(clip_buffers(0, 2)));
    }
    if (GetParam().name == "speech" && !has_elements({"fapspeak"})) {
      const ObjectPtr<GstPlugin> plugin(gst_registry_find_plugin(gst_registry_get(), "snhc"));
      const auto file = std::filesystem::path(gst_plugin_get_filename(plugin.get()))
                            .replace_filename("libgstsnhcspeech.so");
      if (!ObjectPtr<GstPlugin>(gst_plugin_load_file(file.c_str(), nullptr)))
        GTEST_SKIP() << "needs the speech plugin";
    }
    const auto write_text = [](const char* name, const std::string& text) {
      write_file(name, Bytes(text.begin(), text.end()));
    };
    ASSERT_EQ(run(kMadePattern + "filesink location=pattern.yuv"), "");
    write_text("talk.pho", "a 400\nm 300\no 500\n");
    write_text("script.txt", "Hello.\n");
    write_text("mesh.jsonl", R"({"time":0,"key":true,"nodes":[[4,4],[60,4],[4,44]],)"
                             R"("triangles":[[0,1,2]],"origins":[[4,4],[60,4],[4,44]]})"
                             "\n"
                             R"({"time":0.04,"key":false,"nodes":[[5,4],[60,5],[4,45]]})"
                             "\n"
                             R"({"time":0.08,"key":false,"nodes":[[6,4],[60,6],[4,46]]})"
                             "\n");
    write_file("face.snhc", joined(encode(fap_buffers(0, 40, 20'000), "key-interval=10").packets));
  }

  static std::string description() { return GetParam().description + " ! fakesink name=out"; }

  /// Where the stream has got to by then is left to chance.
  void wait_a_moment() { g_usleep(random() % 4000); }

  std::mt19937 random{1};
};

/// Gives each number and switch that may change while playing another value.
void change_properties(const GValue* item, gpointer /*data*/) {
  auto* element = G_OBJECT(g_value_get_object(item));
  const std::string type = G_OBJECT_TYPE_NAME(element);
  if (!type.starts_with("GstFap") && !type.starts_with("GstMesh2d")) return;
  guint count = 0;
  const std::unique_ptr<GParamSpec*, FreeWith<g_free>> specs(
      g_object_class_list_properties(G_OBJECT_GET_CLASS(element), &count));
  for (GParamSpec* spec : std::span(specs.get(), count)) {
    if ((spec->flags & GST_PARAM_MUTABLE_PLAYING) == 0) continue;
    if (G_IS_PARAM_SPEC_BOOLEAN(spec)) {
      g_object_set(element, spec->name, g_random_boolean(), nullptr);
    } else if (G_IS_PARAM_SPEC_INT(spec)) {
      const GParamSpecInt* range = G_PARAM_SPEC_INT(spec);
      g_object_set(element, spec->name,
                   g_random_int_range(range->minimum, std::min(range->maximum, 5000)), nullptr);
    } else if (G_IS_PARAM_SPEC_DOUBLE(spec)) {
      const GParamSpecDouble* range = G_PARAM_SPEC_DOUBLE(spec);
      g_object_set(element, spec->name,
                   g_random_double_range(range->minimum, std::min(range->maximum, 2.0)), nullptr);
    }
  }
}

TEST_P(RoughUse, EightAtOnceAndARestartAllGiveTheSame) {
  std::list<Pipeline> pipelines;
  for (int n = 0; n < 8; ++n)
    gst_element_set_state(pipelines.emplace_back(description()).element(), GST_STATE_PLAYING);
  Pipeline& restarted = pipelines.back();
  for (int n = 0; n < 3; ++n) {
    wait_a_moment();
    restarted.stop();
    gst_element_set_state(restarted.element(), GST_STATE_PLAYING);
  }
  for (Pipeline& pipeline : pipelines) {
    ASSERT_EQ(pipeline.play_to_end(), "");
    EXPECT_TRUE(is_tail_of(pipeline.output(), pipelines.front().output(), 0));
  }
}

TEST_P(RoughUse, SurvivesSeeksQueriesAndNewProperties) {
  Pipeline pipeline(description());
  ASSERT_EQ(pipeline.pause(), "");
  const ObjectPtr<GstPad> out = pipeline.pad("out", "sink");
  gst_element_set_state(pipeline.element(), GST_STATE_PLAYING);
  for (int n = 0; n < 12; ++n) {
    wait_a_moment();
    const std::unique_ptr<GstIterator, FreeWith<gst_iterator_free>> elements(
        gst_bin_iterate_recurse(GST_BIN(pipeline.element())));
    gst_iterator_foreach(elements.get(), change_properties, nullptr);
    const QueryPtr latency(gst_query_new_latency());
    EXPECT_TRUE(gst_pad_peer_query(out.get(), latency.get()));
    gst_pad_push_event(out.get(), gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, kFrame, 0));
    gst_pad_push_event(out.get(), gst_event_new_reconfigure());
    const auto time = static_cast<gint64>(n % 2 * kFrame);
    EXPECT_EQ(
        gst_element_seek_simple(pipeline.element(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, time),
        GetParam().can_seek);
  }
  if (GetParam().can_seek) {
    gst_element_set_state(pipeline.element(), GST_STATE_PAUSED);
    gst_element_get_state(pipeline.element(), nullptr, nullptr, 60 * GST_SECOND);
    ASSERT_EQ(pipeline.take_error(), "");
    ASSERT_EQ(pipeline.seek(0), "");
  }
  ASSERT_EQ(pipeline.play_to_end(), "");
  EXPECT_FALSE(pipeline.output().empty());
}

TEST_P(RoughUse, EndsWhenDownstreamHasHadEnough) {
  for (const std::size_t count : {1, 2}) {
    Pipeline pipeline(description() + " num-buffers=" + std::to_string(count));
    ASSERT_EQ(pipeline.play_to_end(), "");
    gst_element_set_state(pipeline.element(), GST_STATE_READY);
    EXPECT_EQ(pipeline.take_error(), "");
    EXPECT_GE(pipeline.output().size(), count);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Chains, RoughUse,
    testing::Values(
        Chain{"face", kSpeaker + "faptrack ! queue ! fapenc ! fapdec ! faprender", true},
        Chain{"paint", kSpeaker + "fapoverlay", true},
        Chain{"stored", "filesrc location=face.snhc ! snhcparse ! fapdec ! faptextenc ! queue"},
        Chain{"phonemes", "filesrc location=talk.pho ! fapphodec ! fapenc ! fapdec ! fapblendenc"},
        Chain{
            "lips",
            "filesrc location=pattern.yuv ! rawaudioparse ! faplipsync ! faptextenc format=jsonl"},
        Chain{"speech", "filesrc location=script.txt ! fapspeak ! fapblendenc", false, false},
        Chain{"mesh",
              kPattern + "mesh2dtrack nodes=16 ! mesh2denc ! queue ! mesh2ddec ! mesh2drender"},
        Chain{"mesh_text", "filesrc location=mesh.jsonl ! mesh2dtextdec ! mesh2dtextenc"},
        Chain{"overlay", kPattern + "tee name=t ! queue ! mesh2dtrack nodes=16 ! overlay.mesh "
                                    "t. ! queue ! mesh2doverlay name=overlay"}),
    [](const auto& test) { return test.param.name; });

using RoughPads = InTempFolder;

TEST_F(RoughPads, AnOverlayGoesOnWhenASilentInputIsReleased) {
  Pipeline pipeline(kMadePattern + "mesh2doverlay name=overlay nodes=16 ! fakesink name=out");
  const ObjectPtr<GstElement> overlay(gst_bin_get_by_name(GST_BIN(pipeline.element()), "overlay"));
  const ObjectPtr<GstPad> texture(gst_element_request_pad_simple(overlay.get(), "texture"));
  gst_element_set_state(pipeline.element(), GST_STATE_PLAYING);
  // All the video has then arrived and waits, so no thread is left to notice.
  const ObjectPtr<GstPad> video = pipeline.pad("overlay", "sink");
  while (!EventPtr(gst_pad_get_sticky_event(video.get(), GST_EVENT_EOS, 0))) g_usleep(1000);
  gst_element_release_request_pad(overlay.get(), texture.get());
  ASSERT_EQ(pipeline.play_to_end(), "");
  EXPECT_EQ(times_of(pipeline.output()), frame_times(0, 8));
}

TEST_F(RoughPads, AnOverlayTakesInputsThatComeAndGo) {
  Harness harness("mesh2doverlay nodes=16",
                  "video/x-raw, format=GRAY8, width=64, height=64, framerate=25/1");
  int frame = 0;
  const auto is_painted = [&] {
    harness.push(timed(buffer_of(Bytes(64 * 64, 0)), frame++ * kFrame));
    return bytes_of(harness.take().at(0))[64 * 29 + 27] > 200;
  };
  for (int round = 0; round < 3; ++round) {
    EXPECT_FALSE(is_painted());
    GstHarness* texture = gst_harness_new_with_element(harness.element(), "texture", nullptr);
    gst_harness_set_src_caps_str(texture,
                                 "video/x-raw, format=GRAY8, width=8, height=8, framerate=25/1");
    gst_harness_push(texture, timed(buffer_of(Bytes(64, 255)), frame * kFrame).release());
    EXPECT_TRUE(is_painted());
    gst_harness_teardown(texture);  // which releases the pad
  }
}

TEST_F(RoughPads, APausedOverlayLetsOneInputSeekAlone) {
  // The late texture completes the first frame, so its thread is the one that waits in the sink.
  Pipeline pipeline(kMadePattern +
                    "mesh2doverlay name=overlay nodes=16 ! fakesink name=out videotestsrc ! "
                    "video/x-raw,width=8,height=8 ! identity sleep-time=20000 ! queue ! "
                    "overlay.texture");
  ASSERT_EQ(pipeline.pause(), "");
  ASSERT_TRUE(
      gst_pad_push_event(pipeline.pad("overlay", "texture").get(),
                         gst_event_new_seek(1, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                            GST_SEEK_TYPE_SET, GST_SECOND, GST_SEEK_TYPE_NONE, 0)));
  ASSERT_EQ(pipeline.play_to_end(), "");
  ASSERT_FALSE(pipeline.output().empty());
  EXPECT_EQ(pipeline.output().back()->pts, 7 * kFrame);
}

TEST_F(RoughPads, ATrackerGoesOnWhenAnOutputIsReleased) {
  SNHC_SKIP_WITHOUT_MODEL();
  Pipeline pipeline(kMadePattern +
                    "faptrack name=faces ! queue ! fakesink name=out "
                    "faces.src_1 ! queue ! fakesink async=false");
  ASSERT_EQ(pipeline.pause(), "");
  const ObjectPtr<GstElement> faces(gst_bin_get_by_name(GST_BIN(pipeline.element()), "faces"));
  EXPECT_FALSE(ObjectPtr<GstPad>(gst_element_request_pad_simple(faces.get(), "src_2")));
  const ObjectPtr<GstPad> second = pipeline.pad("faces", "src_1");
  const ObjectPtr<GstPad> peer(gst_pad_get_peer(second.get()));
  gst_element_release_request_pad(faces.get(), second.get());
  gst_pad_send_event(peer.get(), gst_event_new_eos());
  ASSERT_EQ(pipeline.play_to_end(), "");
  EXPECT_EQ(times_of(pipeline.output()), frame_times(0, 8));
}

TEST_F(RoughPads, CapsThatMeetAFlushAreSentAfterIt) {
  Harness harness("fapdec", encode(fap_buffers(0, 1)).caps);
  const ObjectPtr<GstPad> src(gst_element_get_static_pad(harness.element(), "src"));
  gst_pad_push_event(src.get(), gst_event_new_flush_start());
  EXPECT_EQ(harness.push(encode(fap_buffers(0, 1)).packets), GST_FLOW_FLUSHING);
  harness.flush();
  harness.push(encode(fap_buffers(0, 1)).packets);
  EXPECT_TRUE(harness.order().ends_with("<caps><segment>b")) << harness.order();
}

using RoughEnd = InTempFolder;

/// `gst-launch-1.0 -e` has the source send such an EOS on Ctrl-C.
TEST_F(RoughEnd, ARecordingThatEndsInsideItsHeadPlays) {
  for (const std::string muxer : {"matroskamux", "mp4mux fragment-duration=1000"}) {
    Pipeline recording("appsrc name=in format=time is-live=true ! fapenc ! " + muxer +
                       " ! filesink location=recording");
    recording.feed(kFapCaps, fap_buffers(0, 3, 60'000));
    ASSERT_EQ(recording.play_to_end(), "");
    Pipeline playing("filesrc location=recording ! parsebin ! fapdec ! fakesink name=out");
    ASSERT_EQ(playing.play_to_end(), "") << muxer;
    ASSERT_EQ(times_of(playing.output()), frame_times(0, 3)) << muxer;
    EXPECT_EQ(frame_of(playing.output()[0]).head->size(), 60'000U);
  }
}

}  // namespace
}  // namespace snhc::test
