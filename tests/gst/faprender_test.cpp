#include <cstdlib>

#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

class FapRender : public testing::Test {
  void SetUp() override { SNHC_SKIP_WITHOUT_MODEL(); }
};

Buffers render(const Buffers& frames, const std::string& fields = "format=I420",
               const std::string& input_caps = kFapCaps, const std::string& after = "") {
  Harness harness("faprender ! video/x-raw," + fields + " ! " + after + " identity", input_caps);
  EXPECT_EQ(harness.push(frames), GST_FLOW_OK);
  return harness.finish();
}

double mean_difference(const Bytes& a, const Bytes& b) {
  EXPECT_EQ(a.size(), b.size());
  double sum = 0;
  for (std::size_t n = 0; n < a.size(); ++n) sum += std::abs(a[n] - b.at(n));
  return sum / static_cast<double>(a.size());
}

TEST_F(FapRender, ChoosesTheSourcesVideoOrKeepsItsShape) {
  const char* const wide =
      "video/x-fap, width=100, height=50, pixel-aspect-ratio=2/1, framerate=0/1";
  const struct {
    const char* input;
    const char* asked;
    const char* given;
  } cases[] = {
      {kFapCaps, "ANY", "format=I420, width=64, height=48, framerate=25/1, colorimetry=bt709"},
      {"video/x-fap", "ANY", "width=640, height=480, framerate=0/1, colorimetry=bt601"},
      {kFapCaps, "video/x-raw, format={RGBA, I420}", "format=I420"},
      {kFapCaps, "video/x-raw, width=32, height=24; video/x-raw, format=RGB", "width=64"},
      {kFapCaps, "video/x-raw, width=128", "height=96, pixel-aspect-ratio=1/1"},
      {kFapCaps, "video/x-raw, height=24", "width=32, pixel-aspect-ratio=1/1"},
      {kFapCaps, "video/x-raw, width=[1, 32]", "width=32, height=24"},
      {kFapCaps, "video/x-raw, width=48, height=48", "pixel-aspect-ratio=4/3"},
      {kFapCaps, "video/x-raw, colorimetry=bt601", "colorimetry=bt601"},
      {wide, "ANY", "width=100, height=50, pixel-aspect-ratio=2/1, framerate=0/1"},
      {wide, "video/x-raw, pixel-aspect-ratio=1/1", "width=200, height=50"},
      {wide, "video/x-raw, framerate=[1/1, 60/1]", "framerate=25/1"},
  };
  for (const auto& [input, asked, given] : cases) {
    Harness harness("faprender", input, asked);
    EXPECT_EQ(harness.push(fap_buffer(0)), GST_FLOW_OK) << asked;
    EXPECT_TRUE(harness.caps_have(given)) << asked;
  }
}

TEST_F(FapRender, SubdivisionRefinesTheSameHead) {
  const auto drawn = [](const std::string& level) {
    Harness harness(
        "faprender subdivision=" + level + " ! video/x-raw,format=I420,width=320 ! identity",
        kFapCaps);
    EXPECT_EQ(harness.push(fap_buffer(0)), GST_FLOW_OK);
    return joined(harness.finish());
  };
  const double difference = mean_difference(drawn("0"), drawn("1"));
  EXPECT_GT(difference, 0.02);
  EXPECT_LT(difference, 2);
}

TEST_F(FapRender, MusclesFollowContractionsWhilePlayingAndComeToRest) {
  Harness harness("faprender skin=muscles", kFapCaps, "video/x-raw, width=160");
  int index = 0;
  const auto next = [&](const char* contractions) {
    g_object_set(harness.element(), "contractions", contractions, nullptr);
    EXPECT_EQ(harness.push(timed(fap_buffer(0), index++ * kFrame)), GST_FLOW_OK);
    return joined(harness.take());
  };
  const auto held = [&](const char* contractions) {
    for (int frame = 0; frame < 6; ++frame) next(contractions);
    return next(contractions);
  };
  const Bytes relaxed = next("");
  const Bytes moving = next("jaw=1");
  const Bytes open = held("jaw=1");
  EXPECT_GT(mean_difference(relaxed, open), 0.1);
  EXPECT_NE(moving, open);
  EXPECT_EQ(next("jaw=1"), open);
  EXPECT_LT(mean_difference(held(nullptr), relaxed), 0.001);
  harness.flush();
  EXPECT_LT(mean_difference(next("jaw=1"), open), 0.001);
}

TEST_F(FapRender, RefusesWrongContractions) {
  for (const auto& [settings, words] :
       {std::pair{"skin=muscles contractions=smile=1", "names no muscle"},
        {"contractions=jaw=1", "needs skin=muscles"}}) {
    const std::string error =
        run(std::string("fakesrc num-buffers=0 ! faprender ") + settings + " ! fakesink");
    EXPECT_NE(error.find(words), std::string::npos) << error;
  }
}

TEST_F(FapRender, FollowsNewWishesAndNewInput) {
  Harness harness("faprender", kFapCaps);
  harness.push(fap_buffer(0));
  harness.set_caps("video/x-fap, width=33, height=17");
  harness.push(fap_buffer(1));
  EXPECT_TRUE(harness.caps_have("width=33, height=17"));
  gst_harness_set_sink_caps_str(harness.get(), "video/x-raw, format=RGBA, width=8, height=8");
  harness.push(fap_buffer(2));
  EXPECT_EQ(bytes_of(harness.take().at(2)).size(), 8U * 8 * 4);
  gst_harness_set_sink_caps_str(harness.get(), "audio/x-raw");
  EXPECT_EQ(harness.push(fap_buffer(3)), GST_FLOW_NOT_NEGOTIATED);
}

TEST_F(FapRender, ShowsTheSameColoursInEachFormat) {
  const Buffers frames = fap_buffers(0, 1);
  const std::string to_rgb = "videoconvert ! video/x-raw,format=RGB !";
  const Bytes expected = joined(render(frames, "format=I420", kFapCaps, to_rgb));
  for (const char* fields :
       {"format=RGBA", "format=BGRx", "format=NV12", "format=YUY2", "format=I420,colorimetry=bt601",
        "format=I420,colorimetry=1:3:5:1", "format=Y444,colorimetry=1:4:5:1"}) {
    EXPECT_LT(mean_difference(joined(render(frames, fields, kFapCaps, to_rgb)), expected), 3)
        << fields;
  }
}

TEST_F(FapRender, DrawsIntoDownstreamsPoolWithItsStrides) {
  const ObjectPtr<GstBufferPool> pool(gst_video_buffer_pool_new());
  Harness harness("faprender", kFapCaps);
  const auto offer = [](GstPad*, GstPadProbeInfo* info, gpointer data) {
    GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION) return GST_PAD_PROBE_OK;
    GstCaps* caps = nullptr;
    gst_query_parse_allocation(query, &caps, nullptr);
    GstVideoAlignment alignment{};
    alignment.padding_right = 32;
    GstStructure* config = gst_buffer_pool_get_config(GST_BUFFER_POOL(data));
    gst_buffer_pool_config_set_params(config, caps, 64 * 48 * 3 / 2, 0, 0);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
    gst_buffer_pool_config_set_video_alignment(config, &alignment);
    gst_buffer_pool_set_config(GST_BUFFER_POOL(data), config);
    gst_query_add_allocation_pool(query, GST_BUFFER_POOL(data), 0, 0, 0);
    gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
    return GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(harness.get()->sinkpad, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, offer, pool.get(),
                    nullptr);
  harness.push(fap_buffer(0));
  const Buffers output = harness.take();
  ASSERT_EQ(output.at(0)->pool, pool.get());
  ASSERT_EQ(gst_buffer_get_video_meta(output[0].get())->stride[0], 96);
  const Bytes padded = bytes_of(output[0]);
  const Bytes plain = joined(render(fap_buffers(0, 1)));
  for (int y = 0; y < 48; ++y) {
    EXPECT_TRUE(std::equal(&plain[y * 64], &plain[y * 64 + 64], &padded[y * 96])) << y;
  }
}

TEST_F(FapRender, RepeatsAndDropsForAnotherRate) {
  const Buffers frames = fap_buffers(3, 10);
  const Buffers plain = render(frames);
  ASSERT_NE(bytes_of(plain.at(0)), bytes_of(plain.at(1)));
  for (const int rate : {5, 10, 50, 60}) {
    const Buffers output = render(frames, "framerate=" + std::to_string(rate) + "/1");
    ASSERT_EQ(std::ssize(output), rate * 10 / 25);
    for (int n = 0; n < std::ssize(output); ++n) {
      EXPECT_EQ(GST_BUFFER_PTS(output[n].get()), 3 * kFrame + n * GST_SECOND / rate);
      EXPECT_EQ(bytes_of(output[n]), bytes_of(plain[n * 25 / rate])) << rate << " " << n;
    }
  }
}

TEST_F(FapRender, SteadiesAVariableRateButLeavesALongHole) {
  const Buffers plain = render(fap_buffers(0, 3));
  Buffers frames;
  for (const int index : {0, 3, 90'000}) {
    frames.push_back(timed(fap_buffer(frames.size()), index * kFrame, GST_CLOCK_TIME_NONE));
  }
  const Buffers output =
      render(frames, "framerate=25/1", "video/x-fap, width=64, height=48, colorimetry=bt709");
  ASSERT_EQ(times_of(output),
            (std::vector{0 * kFrame, kFrame, 2 * kFrame, 3 * kFrame, 90'000 * kFrame}));
  EXPECT_EQ(bytes_of(output[2]), bytes_of(plain[0]));
  EXPECT_EQ(bytes_of(output[3]), bytes_of(plain[1]));
}

TEST_F(FapRender, ClipsToTheSegment) {
  Harness harness("faprender", kFapCaps);
  harness.flush(2 * kFrame + 5, 4 * kFrame);
  harness.push(fap_buffers(0, 6));
  const Buffers output = harness.finish();
  ASSERT_EQ(times_of(output), (std::vector{2 * kFrame + 5, 3 * kFrame}));
  EXPECT_EQ(GST_BUFFER_DURATION(output[0].get()), kFrame - 5);
}

TEST_F(FapRender, SkipsLateFramesButNotTheHeadInThem) {
  SNHC_SKIP_WITHOUT_CLIP();
  Harness tracker("faptrack", kClipCaps);
  tracker.push(clip_buffers(0, 6));
  const Buffers frames = tracker.finish();
  const std::string caps = to_string(tracker.caps());

  Harness harness("faprender", caps);
  harness.send_upstream(gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, 2 * kFrame, 1));
  harness.push(frames);
  const Buffers output = harness.finish();
  EXPECT_TRUE(is_tail_of(output, render(frames, "format=I420", caps), 4));
  EXPECT_TRUE(MessagePtr(gst_bus_pop_filtered(harness.bus(), GST_MESSAGE_QOS)));
  harness.flush();
  harness.push(frames);
  EXPECT_EQ(harness.finish().size(), frames.size());
}

TEST_F(FapRender, ReportsADamagedHead) {
  Harness harness("faprender", kFapCaps);
  EXPECT_EQ(harness.push(fap_buffer(0, 500)), GST_FLOW_ERROR);
  EXPECT_TRUE(harness.has_one_error(GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, "head"));
}

}  // namespace
}  // namespace snhc::test
