#include "codec/fap_text_writer.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

using FapTextEnc = InTempFolder;

std::string as_text(const Bytes& bytes) { return {bytes.begin(), bytes.end()}; }

std::string text_of(const Buffers& frames) {
  std::string text;
  for (std::size_t n = 0; n < frames.size(); ++n)
    text += fap_text_frame(n, frame_of(frames[n]).faps);
  return text;
}

/// Writes the frames to a file, after `before_flush` others.
std::string written(const Buffers& frames, const char* caps, const Buffers& before_flush = {}) {
  GstHarness* harness = gst_harness_new_parse("faptextenc ! filesink async=false location=out.fap");
  gst_harness_set_src_caps_str(harness, caps);
  for (const auto& frame : before_flush) gst_harness_push(harness, gst_buffer_ref(frame.get()));
  gst_harness_push_event(harness, gst_event_new_flush_start());
  gst_harness_push_event(harness, gst_event_new_flush_stop(TRUE));
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_harness_push_event(harness, gst_event_new_segment(&segment));
  for (const auto& frame : frames) gst_harness_push(harness, gst_buffer_ref(frame.get()));
  gst_harness_push_event(harness, gst_event_new_eos());
  gst_harness_teardown(harness);
  return as_text(read_file("out.fap"));
}

TEST_F(FapTextEnc, MendsTheCountInAFile) {
  const Buffers frames = fap_buffers(5, 120);
  EXPECT_EQ(written(frames, kFapCaps), fap_text_header(25, 120) + text_of(frames));
}

TEST_F(FapTextEnc, LeavesTheCountZeroInAStream) {
  const Buffers frames = fap_buffers(0, 3);
  Harness harness("faptextenc", "video/x-fap, framerate=30000/1001");
  harness.push(frames);
  EXPECT_EQ(as_text(joined(harness.finish())), fap_text_header(29.97, 0) + text_of(frames));
}

TEST_F(FapTextEnc, GivesTheMeanOfAVariableRate) {
  Buffers frames;
  for (const int index : {10, 11, 15}) frames.push_back(fap_buffer(index));
  EXPECT_EQ(written(frames, "video/x-fap"), fap_text_header(10, 3) + text_of(frames));
}

TEST_F(FapTextEnc, WritesAHeaderForNoFrames) {
  EXPECT_EQ(written({}, kFapCaps), fap_text_header(25, 0));
}

TEST_F(FapTextEnc, StartsTheFileAgainAfterAFlush) {
  const Buffers frames = fap_buffers(50, 2);
  EXPECT_EQ(written(frames, kFapCaps, fap_buffers(0, 900)),
            fap_text_header(25, 2) + text_of(frames));
}

}  // namespace
}  // namespace snhc::test
