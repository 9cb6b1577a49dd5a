#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr std::size_t kLargeHead = 20'000;  // three packets
constexpr int kJawStep = 32;

int jaw_of(const BufferPtr& buffer) { return frame_of(buffer).faps.values[fap("open_jaw")]; }

/// For each force-key-unit event that went upstream, whether it asked for all headers.
std::vector<bool> key_requests(Harness& harness) {
  std::vector<bool> requests;
  while (const EventPtr event{gst_harness_try_pull_upstream_event(harness.get())}) {
    gboolean all_headers = FALSE;
    if (gst_video_event_parse_upstream_force_key_unit(event.get(), nullptr, &all_headers,
                                                      nullptr)) {
      requests.push_back(all_headers);
    }
  }
  return requests;
}

TEST(FapDec, GivesBackFramesHeadAndCapsAlsoThroughRtp) {
  const std::string fields =
      "width=175, height=143, framerate=25/1, pixel-aspect-ratio=12/11, colorimetry=1:4:7:1";
  const Buffers frames = fap_buffers(0, 20, kLargeHead);
  for (const std::string between : {"", "rtpmp4gpay ! rtpmp4gdepay !", "snhcparse !"}) {
    Harness harness("fapenc quant=1 ! " + between + " fapdec", "video/x-fap, " + fields);
    ASSERT_EQ(harness.push(frames), GST_FLOW_OK);
    const Buffers output = harness.finish();
    ASSERT_EQ(times_of(output), times_of(frames)) << between;
    EXPECT_TRUE(harness.caps_have(fields));
    EXPECT_EQ(*frame_of(output[0]).head, *frame_of(frames[0]).head);
    for (std::size_t n = 0; n < frames.size(); ++n) {
      EXPECT_EQ(jaw_of(output[n]), jaw_of(frames[n]));
      EXPECT_EQ(GST_BUFFER_DURATION(output[n].get()), kFrame);
    }
  }
}

TEST(FapDec, FollowsAChangeOfSize) {
  Harness harness("fapenc ! fapdec", "video/x-fap");
  harness.push(fap_buffers(0, 2, kLargeHead));
  EXPECT_EQ(harness.take().size(), 0U);
  harness.set_caps(kFapCaps);
  EXPECT_EQ(to_string(harness.caps()), "video/x-fap, framerate=(fraction)0/1");
  harness.push(fap_buffers(2, 1, kLargeHead + 1));
  EXPECT_EQ(times_of(harness.finish()), frame_times(0, 3));
  EXPECT_TRUE(harness.order().ends_with("<segment>bb<caps>b<eos>")) << harness.order();
  EXPECT_TRUE(harness.caps_have("width=64, height=48"));
}

TEST(FapDec, KeepsTheHeadOverASeek) {
  Track track = encode(fap_buffers(0, 12, kLargeHead), "key-interval=10");
  Harness harness("fapdec", track.caps);
  harness.push(track.packets);
  harness.take();
  harness.flush(10 * kFrame);
  harness.push(std::move(track.packets.at(10)));
  EXPECT_EQ(frame_of(harness.take().at(0)).head->size(), kLargeHead);
}

TEST(FapDec, HoldsTheFaceAfterALossAndAsksForAKey) {
  Track track = encode(fap_buffers(0, 12), "key-interval=10");
  track.packets.erase(track.packets.begin() + 4);
  GST_BUFFER_FLAG_SET(track.packets[4].get(), GST_BUFFER_FLAG_DISCONT);
  Harness harness("fapdec", track.caps);
  ASSERT_EQ(harness.push(track.packets), GST_FLOW_OK);
  const Buffers output = harness.finish();
  ASSERT_EQ(times_of(output), times_of(track.packets));
  EXPECT_EQ(jaw_of(output[8]), jaw_of(output[3]));
  EXPECT_NEAR(jaw_of(output[9]), jaw_of(fap_buffer(10)), kJawStep - 1);
  EXPECT_EQ(key_requests(harness), std::vector{false});
}

TEST(FapDec, JoinsLateAndAsksForTheHead) {
  Track track = encode(fap_buffers(0, 13, 100), "key-interval=10");
  track.packets.erase(track.packets.begin(), track.packets.begin() + 5);
  Harness harness("fapdec", track.caps);
  ASSERT_EQ(harness.push(track.packets), GST_FLOW_OK);
  EXPECT_EQ(times_of(harness.finish()), frame_times(10, 3));
  EXPECT_EQ(key_requests(harness), std::vector{true});
}

TEST(FapDec, ReportsATrackThatEndsInsideItsHead) {
  Track track = encode(fap_buffers(0, 5, kLargeHead));
  track.packets.resize(2);
  Harness harness("fapdec", track.caps);
  harness.push(track.packets);
  EXPECT_TRUE(harness.finish().empty());
  EXPECT_TRUE(harness.has_one_error(GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, "head"));
}

TEST(FapDec, RefusesOrdinaryVideo) {
  for (const std::string more : {"", ", codec_data=(buffer)000001b001000001b509"}) {
    Harness harness("fapdec", "");
    harness.set_caps("video/mpeg, mpegversion=4, systemstream=false" + more);
    EXPECT_TRUE(harness.has_one_error(GST_STREAM_ERROR, GST_STREAM_ERROR_WRONG_TYPE, "ordinary"));
  }
}

TEST(FapDec, NamesALaterKindOfTrack) {
  // The carrier's headers, and the tag FBA2.
  for (const char* decoder : {"fapdec", "mesh2ddec"}) {
    Harness harness(decoder, "");
    harness.set_caps(
        "video/mpeg, mpegversion=4, systemstream=false, codec_data=(buffer)000001b001000001b509"
        "00000100000001208086c40066804201"
        "0a31000001b246424132");
    EXPECT_TRUE(harness.has_one_error(GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, "kind FBA2"));
  }
}

TEST(FapDec, RefusesToPlayBackwards) {
  Harness harness("fapdec", encode(fap_buffers(0, 1)).caps);
  for (const double rate : {2.0, -1.0}) {
    EXPECT_EQ(harness.send_upstream(gst_event_new_seek(rate, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                                       GST_SEEK_TYPE_SET, 0, GST_SEEK_TYPE_SET, 9)),
              rate > 0);
  }
}

}  // namespace
}  // namespace snhc::test
