#include <algorithm>

#include "codec/carriage.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr std::size_t kHead = 2000;

TEST(FapEnc, GivesTheCapsThatMuxersNeedAndKeepsThem) {
  Harness harness("fapenc", kFapCaps);
  harness.push(fap_buffers(0, 2));
  EXPECT_TRUE(harness.caps_have("mpegversion=4, width=16, height=16, framerate=25/1"));
  const std::string before = to_string(harness.caps());
  harness.set_caps("video/x-fap, width=320, height=200, framerate=30/1");
  harness.push(fap_buffers(2, 2));
  EXPECT_EQ(to_string(harness.caps()), before);
  EXPECT_EQ(keys_of(harness.finish()), (std::vector{0, 2}));
}

TEST(FapEnc, ObeysKeyInterval) {
  EXPECT_EQ(keys_of(encode(fap_buffers(0, 260)).packets), (std::vector{0, 250}));
  EXPECT_EQ(keys_of(encode(fap_buffers(0, 12), "key-interval=5").packets), (std::vector{0, 5, 10}));
  EXPECT_EQ(keys_of(encode(fap_buffers(0, 260), "key-interval=0").packets), std::vector{0});
}

TEST(FapEnc, ObeysHeadInterval) {
  const Buffers packets = encode(fap_buffers(0, 30, kHead), "head-interval=1").packets;
  for (int n = 0; n < 30; ++n) EXPECT_EQ(bytes_of(packets.at(n)).size() > kHead, n % 25 == 0) << n;
}

TEST(FapEnc, ObeysAChangeOfQuantWhilePlaying) {
  Harness harness("fapenc name=encoder quant=1 ! fapdec", kFapCaps);
  harness.push(fap_buffer(1));
  const ObjectPtr<GstElement> encoder(gst_bin_get_by_name(GST_BIN(harness.element()), "encoder"));
  g_object_set(encoder.get(), "quant", 31, nullptr);
  harness.push(fap_buffer(1 + 17));
  const Buffers frames = harness.finish();
  EXPECT_NEAR(frame_of(frames.at(0)).faps.values[fap("open_jaw")], 32, 4);
  EXPECT_GT(std::abs(frame_of(frames.at(1)).faps.values[fap("open_jaw")] - 32), 4);
}

TEST(FapEnc, ForcesKeysFromBothSidesAndAnnouncesThem) {
  constexpr GstClockTime kNone = GST_CLOCK_TIME_NONE;
  Harness harness("fapenc", kFapCaps);
  harness.push(fap_buffers(0, 2, kHead));
  harness.send(gst_video_event_new_downstream_force_key_unit(kNone, kNone, kNone, FALSE, 1));
  harness.send_upstream(gst_video_event_new_upstream_force_key_unit(5 * kFrame, TRUE, 2));
  harness.push(fap_buffers(2, 5));
  const Buffers packets = harness.finish();
  ASSERT_EQ(keys_of(packets), (std::vector{0, 2, 5}));
  EXPECT_LT(bytes_of(packets[2]).size(), kHead);
  EXPECT_GT(bytes_of(packets[5]).size(), kHead);
  EXPECT_TRUE(harness.order().ends_with("bb<custom-downstream>bbb<custom-downstream>bb<eos>"))
      << harness.order();
}

TEST(FapEnc, StartsAWholeStreamAfterAFlush) {
  Harness harness("fapenc", kFapCaps);
  harness.push(fap_buffers(0, 3, kHead));
  harness.take();
  harness.flush();
  harness.push(fap_buffers(0, 2));
  const Buffers packets = harness.finish();
  EXPECT_EQ(keys_of(packets), std::vector{0});
  EXPECT_GT(bytes_of(packets.at(0)).size(), kHead);
}

TEST(FapEnc, FitsAHeadThatOutlastsItsFramesIntoTheirTime) {
  const Buffers packets = encode(fap_buffers(0, 1, 30'000)).packets;
  ASSERT_EQ(packets.size(), 4U);
  const auto times = times_of(packets);
  EXPECT_EQ(std::ranges::adjacent_find(times, std::greater_equal{}), times.end());
  EXPECT_LT(times.back(), kFrame);
  for (const BufferPtr& packet : packets) EXPECT_LE(bytes_of(packet).size(), kMaxSampleSize);
}

TEST(FapEnc, DoesNotPassADroppedPictureOffAsALostPacket) {
  Buffers frames = fap_buffers(0, 3);
  GST_BUFFER_FLAG_SET(frames[1].get(), GST_BUFFER_FLAG_DISCONT);
  EXPECT_FALSE(GST_BUFFER_IS_DISCONT(encode(frames).packets.at(1).get()));
}

TEST(FapEnc, NamesCapsThatMakeNoSense) {
  for (const auto& [fields, words] : {std::pair{"width=64", "width and height"},
                                      {"width=-2, height=2", "width: -2"},
                                      {"framerate=fast", "framerate: fast"},
                                      {"pixel-aspect-ratio=0/1", "pixel-aspect-ratio"},
                                      {"colorimetry=blue", "colorimetry: blue"}}) {
    Harness harness("fapenc", "");
    harness.set_caps(std::string("video/x-fap, ") + fields);
    EXPECT_TRUE(harness.has_one_error(GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE, words));
  }
}

}  // namespace
}  // namespace snhc::test
