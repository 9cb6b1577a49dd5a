// A seek in a stored track gives the very buffers that playing through does.

#include <map>

#include "codec/fap_buffer.h"
#include "mesh2d/mesh_buffer.h"
#include "tests/gst/pipeline.h"
#include "tests/mesh2d/made_mesh.h"

namespace snhc::test {
namespace {

const std::string kFromBare = "filesrc location=track.snhc ! snhcparse ! ";
const std::string kFromMp4 = "filesrc location=track.mp4 ! qtdemux ! ";
const std::string kFromMatroska = "filesrc location=track.mkv ! matroskademux ! ";
const std::string kPushedBare = "filesrc location=track.snhc ! queue ! snhcparse ! ";

/// What is shown, by the time at which it ends, since a seek may clip its start.
std::map<GstClockTime, Bytes> shown_by_end(const Buffers& buffers) {
  std::map<GstClockTime, Bytes> shown;
  for (const BufferPtr& buffer : buffers) {
    if (GST_BUFFER_FLAG_IS_SET(buffer.get(), GST_BUFFER_FLAG_DECODE_ONLY)) continue;
    shown[buffer->pts + buffer->duration] = bytes_of(buffer);
  }
  return shown;
}

class Seek : public InTempFolder {
 protected:
  /// Writes the packets with their own times, in all three forms.
  static void store(const Track& track) {
    write_file("track.snhc", joined(track.packets));
    for (const char* end :
         {"mp4mux ! filesink location=track.mp4", "matroskamux ! filesink location=track.mkv"}) {
      Pipeline pipeline("appsrc name=in format=time ! video/mpeg ! " + std::string(end));
      pipeline.feed(track.caps, track.packets);
      ASSERT_EQ(pipeline.play_to_end(), "");
    }
  }

  /// Visits the frames in turn, from a pause at the start, and plays on from the last.
  static void expect_exact(const std::string& description, std::initializer_list<int> frames) {
    SCOPED_TRACE(description);
    Pipeline through(description + " ! fakesink name=out");
    ASSERT_EQ(through.play_to_end(), "");
    const auto wanted = shown_by_end(through.output());
    Pipeline seeking(description + " ! fakesink name=out");
    const auto expect_same = [&] {
      for (const auto& [end, bytes] : shown_by_end(seeking.output()))
        ASSERT_TRUE(wanted.contains(end) && wanted.at(end) == bytes) << "at " << end;
    };
    ASSERT_EQ(seeking.pause(), "");
    for (const int frame : frames) {
      for (const GstSeekFlags flags : {GST_SEEK_FLAG_KEY_UNIT, GST_SEEK_FLAG_ACCURATE}) {
        SCOPED_TRACE("frame " + std::to_string(frame) + ", flags " + std::to_string(flags));
        ASSERT_EQ(seeking.seek(frame * kFrame, flags), "");
        ASSERT_FALSE(seeking.output().empty());
        EXPECT_LE(seeking.output()[0]->pts, frame * kFrame + GST_MSECOND);
        expect_same();
      }
    }
    ASSERT_EQ(seeking.play_to_end(), "");
    expect_same();
    EXPECT_EQ(shown_by_end(seeking.output()).rbegin()->first, wanted.rbegin()->first);
  }
};

/// The head changes every 40 frames, and takes three packets.
Buffers frames_with_heads(int count) {
  Buffers frames;
  for (int n = 0; n < count; ++n) frames.push_back(fap_buffer(n, n % 40 == 0 ? 20'000 + n : 0));
  return frames;
}

/// FAPs that are sent once, released, and used to define a viseme, all long before they show.
Buffers frames_that_leave_things_standing() {
  Buffers frames;
  for (int n = 0; n < 120; ++n) {
    FaceFrame frame;
    FapFrame& faps = frame.faps;
    faps.set(fap("head_roll"), n * 340);
    if (n == 13) faps.set(fap("raise_l_i_eyebrow"), 200);
    if (n == 14) faps.set(fap("close_t_l_eyelid"), 800);
    if (n == 65) faps.released.set(fap("close_t_l_eyelid"));
    if (n == 35) faps.set(fap("open_jaw"), 900);
    if (n == 35 || n == 36 || n == 47) faps.set(fap("viseme"), 0);
    if (n == 35 || n == 47) faps.viseme = {2, 0, 63, n == 35};
    if (n == 105) faps.set(fap("head_yaw"), 20'000);
    frames.push_back(timed(buffer_of(write_fap_buffer(frame)), n * kFrame));
  }
  return frames;
}

Track textured_mesh_track() {
  auto frames = made_motion(made_grid(4, {8, 8}, 30), 50);
  frames[0].texture = made_texture({0, 0, 112, 112});
  frames[23].topology = frames[0].topology;
  frames[23].texture = made_texture({4, 4, 96, 96});
  Harness harness("mesh2denc key-interval=10",
                  "video/x-mesh2d, width=128, height=128, framerate=25/1");
  for (int n = 0; n < std::ssize(frames); ++n)
    harness.push(timed(buffer_of(write_mesh_buffer(frames[n])), n * kFrame));
  Buffers packets = harness.finish();
  return {to_string(harness.caps()), std::move(packets)};
}

TEST_F(Seek, ShowsALaterHeadWithItsRetouches) {
  SNHC_SKIP_WITHOUT_MODEL();
  SNHC_SKIP_WITHOUT_CLIP();
  Buffers frames;
  for (const char* flip : {"none", "horizontal-flip"}) {
    Harness tracker("videoflip method=" + std::string(flip) + " ! faptrack method=landmarks",
                    kClipCaps);
    tracker.push(clip_buffers(static_cast<int>(frames.size()), 14));
    std::ranges::move(tracker.finish(), std::back_inserter(frames));
  }
  ASSERT_NE(*frame_of(frames[0]).head, *frame_of(frames[14]).head);
  store(encode(frames, "key-interval=5", "video/x-fap, width=240, height=180, framerate=25/1"));
  for (const std::string& source : {kFromBare, kFromMp4, kFromMatroska})
    expect_exact(source + "fapdec ! faprender", {26, 8, 21});
  expect_exact(kFromMp4 + "fapdec ! faprender interpolate=true ! video/x-raw,framerate=30/1", {22});
  expect_exact(kFromMp4 + "fapdec ! faprender ! video/x-raw,framerate=30/1", {22});
}

TEST_F(Seek, FindsTheHeadAtAVaryingRateAndInJoinedFiles) {
  Buffers frames = frames_with_heads(160);
  const auto time_of = [](GstClockTime n) { return n * n * GST_MSECOND + n * kFrame; };
  for (int n = 0; n < 160; ++n)
    frames[n] = timed(std::move(frames[n]), time_of(n), time_of(n + 1) - time_of(n));
  const Track track = encode(frames, "key-interval=10", "video/x-fap, framerate=0/1");
  store(track);
  const auto expect_head = [](const std::string& source, GstClockTime time, std::size_t size) {
    Pipeline pipeline(source + "fapdec ! fakesink name=out");
    ASSERT_EQ(pipeline.pause(), "");
    ASSERT_EQ(pipeline.seek(time, GST_SEEK_FLAG_ACCURATE), "");
    const FaceFrame first = frame_of(pipeline.output().at(0));
    ASSERT_TRUE(first.head) << source;
    EXPECT_EQ(first.head->size(), size) << source;
  };
  for (const std::string& source : {kFromMp4, kFromMatroska}) {
    expect_head(source, time_of(115), 20'080);
    expect_head(source, time_of(155), 20'120);
  }
  Bytes both = joined(encode(fap_buffers(0, 35, 100), "key-interval=10").packets);
  std::ranges::copy(joined(track.packets), std::back_inserter(both));
  write_file("track.snhc", both);
  for (const std::string& source : {kFromBare, kPushedBare})
    expect_head(source, (35 + 115) * kFrame, 20'080);
}

TEST_F(Seek, KeepsWhatEarlierFramesLeftStanding) {
  for (const std::string tools : {"", "fit=symmetry transform=dct"}) {
    store(encode(frames_that_leave_things_standing(), "key-interval=10 " + tools));
    for (const std::string& source : {kFromBare, kPushedBare, kFromMp4, kFromMatroska}) {
      expect_exact(source + "fapdec complete=true", {112, 3, 55, 83});
      expect_exact(source + "fapdec ! fapblendenc", {112, 3, 83});
    }
  }
  SNHC_SKIP_WITHOUT_MODEL();
  expect_exact(kFromMp4 + "fapdec ! faprender", {112, 3, 103});
}

TEST_F(Seek, KeepsWhatEarlierLinesOfATextLeftStanding) {
  Harness writer("faptextenc format=jsonl", kFapCaps);
  writer.push(frames_that_leave_things_standing());
  write_file("face.jsonl", joined(writer.finish()));
  expect_exact("filesrc location=face.jsonl ! faptextdec format=jsonl ! fapblendenc",
               {112, 3, 35, 83});
}

TEST_F(Seek, ShowsAMeshWithTheTextureOfThatTime) {
  store(textured_mesh_track());
  for (const std::string& source : {kFromBare, kPushedBare, kFromMp4, kFromMatroska}) {
    expect_exact(source + "mesh2ddec ! video/x-raw", {45, 12, 25, 36});
    expect_exact(source + "mesh2ddec ! mesh2drender", {45, 12, 36});
  }
}

TEST_F(Seek, GoesBackToTheKeyWhereAnotherTrackLeadsTheSeek) {
  if (!has_elements({"jpegenc"})) GTEST_SKIP() << "needs jpegenc";
  store(encode(frames_with_heads(120), "key-interval=15"));
  ASSERT_EQ(run("matroskamux name=mux min-cluster-duration=0 ! filesink location=both.mkv "
                "videotestsrc num-buffers=120 ! video/x-raw,width=32,height=32,framerate=25/1 ! "
                "jpegenc ! mux. " +
                kFromBare + "mux."),
            "");
  Pipeline pipeline(
      "filesrc location=both.mkv ! matroskademux name=in in.video_0 ! queue max-size-time=0 ! "
      "fakesink name=video in.video_1 ! queue ! fapdec ! fakesink name=out");
  ASSERT_EQ(pipeline.pause(), "");
  const ObjectPtr<GstElement> video(gst_bin_get_by_name(GST_BIN(pipeline.element()), "video"));
  ASSERT_TRUE(
      gst_element_seek_simple(video.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, 102 * kFrame));
  ASSERT_EQ(pipeline.play_to_end(), "");
  ASSERT_EQ(times_of(pipeline.output()), frame_times(95, 25));
  EXPECT_EQ(frame_of(pipeline.output().at(0)).head->size(), 20'080U);
}

TEST_F(Seek, InABareFileStartsAtTheKeyAndKnowsTheDuration) {
  constexpr int kCount = 3000;
  write_file("track.snhc", joined(encode(frames_with_heads(kCount), "key-interval=25").packets));
  for (const std::string& source : {kFromBare, kPushedBare}) {
    Pipeline pipeline(source + "fakesink name=out");
    ASSERT_EQ(pipeline.pause(), "");
    gint64 time = 0;
    ASSERT_TRUE(gst_element_query_duration(pipeline.element(), GST_FORMAT_TIME, &time));
    EXPECT_EQ(time, kCount * kFrame);
    ASSERT_EQ(pipeline.seek(2910 * kFrame, GST_SEEK_FLAG_ACCURATE), "");
    EXPECT_EQ(times_of(pipeline.output()), frame_times(2905, 6));
    const auto after = GstSeekFlags(GST_SEEK_FLAG_KEY_UNIT | GST_SEEK_FLAG_SNAP_AFTER);
    ASSERT_EQ(pipeline.seek(2910 * kFrame, after), "");
    EXPECT_EQ(times_of(pipeline.output()), frame_times(2920, 1));
  }
}

/// Notes the running times of the frames within their segments, and the seqnums at their ends.
struct Laps {
  GstSegment segment{};
  std::vector<GstClockTime> times;
  std::vector<Bytes> frames;
  std::vector<guint32> seqnums;

  static GstPadProbeReturn note(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    auto& laps = *static_cast<Laps*>(data);
    if (GST_IS_BUFFER(info->data)) {
      const BufferPtr buffer(gst_buffer_ref(GST_BUFFER(info->data)));
      if (buffer->pts < laps.segment.start || buffer->pts >= laps.segment.stop ||
          GST_BUFFER_FLAG_IS_SET(buffer.get(), GST_BUFFER_FLAG_DECODE_ONLY)) {
        return GST_PAD_PROBE_OK;
      }
      laps.times.push_back(
          gst_segment_to_running_time(&laps.segment, GST_FORMAT_TIME, buffer->pts));
      laps.frames.push_back(bytes_of(buffer));
    } else if (GST_EVENT_TYPE(info->data) == GST_EVENT_SEGMENT) {
      gst_event_copy_segment(GST_EVENT(info->data), &laps.segment);
      laps.seqnums.push_back(GST_EVENT_SEQNUM(info->data));
    } else if (GST_EVENT_TYPE(info->data) == GST_EVENT_EOS) {
      laps.seqnums.push_back(GST_EVENT_SEQNUM(info->data));
    }
    return GST_PAD_PROBE_OK;
  }
};

/// Plays ten frames from `first` three times by segment seeks, of which only the first flushes.
void expect_loops(const std::string& description, int first) {
  SCOPED_TRACE(description);
  Pipeline through(description + " ! fakesink name=out");
  ASSERT_EQ(through.play_to_end(), "");
  Laps laps;
  Pipeline pipeline(description + " ! fakesink name=out");
  ASSERT_EQ(pipeline.pause(), "");
  gst_pad_add_probe(pipeline.pad("out", "sink").get(), GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM,
                    Laps::note, &laps, nullptr);
  std::vector<guint32> seqnums;
  for (const int flags : {GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_SEGMENT, +GST_SEEK_FLAG_SEGMENT, 0}) {
    GstEvent* seek =
        gst_event_new_seek(1, GST_FORMAT_TIME, GstSeekFlags(flags | GST_SEEK_FLAG_ACCURATE),
                           GST_SEEK_TYPE_SET, static_cast<gint64>(first * kFrame),
                           GST_SEEK_TYPE_SET, static_cast<gint64>((first + 10) * kFrame));
    seqnums.push_back(gst_event_get_seqnum(seek));
    ASSERT_TRUE(gst_element_send_event(pipeline.element(), seek));
    gst_element_set_state(pipeline.element(), GST_STATE_PLAYING);
    ASSERT_EQ(pipeline.wait_for(flags != 0 ? GST_MESSAGE_SEGMENT_DONE : GST_MESSAGE_EOS), "");
  }
  seqnums.push_back(seqnums.back());
  EXPECT_EQ(laps.seqnums, seqnums);
  ASSERT_EQ(laps.times, frame_times(0, 30));
  for (int n = 0; n < 30; ++n)
    ASSERT_TRUE(laps.frames[n] == bytes_of(through.output().at(first + n % 10))) << n;
}

TEST_F(Seek, LoopsAFace) {
  store(encode(frames_that_leave_things_standing(), "key-interval=10"));
  Harness writer("faptextenc format=jsonl", kFapCaps);
  writer.push(frames_that_leave_things_standing());
  write_file("face.jsonl", joined(writer.finish()));
  for (const std::string& source : {kFromBare, kFromMp4, kFromMatroska})
    expect_loops(source + "fapdec ! fapblendenc", 102);
  expect_loops("filesrc location=face.jsonl ! faptextdec format=jsonl ! fapblendenc", 102);
  const std::string phonemes = "a 400\nm 300\no 500\n";
  write_file("talk.pho", Bytes(phonemes.begin(), phonemes.end()));
  expect_loops("filesrc location=talk.pho ! fapphodec", 5);
}

TEST_F(Seek, LoopsAMeshAndAnOverlayThatTakesIt) {
  store(textured_mesh_track());
  for (const std::string& source : {kFromBare, kFromMp4, kFromMatroska})
    expect_loops(source + "mesh2ddec ! video/x-raw", 17);
  ASSERT_EQ(run("videotestsrc num-buffers=50 ! video/x-raw,format=UYVY,width=128,height=128,"
                "framerate=25/1 ! qtmux name=mux ! filesink location=both.mov " +
                kFromBare + "mux."),
            "");
  expect_loops(
      "filesrc location=both.mov ! qtdemux name=in in.video_1 ! mesh2ddec ! "
      "video/x-mesh2d ! overlay.mesh in.video_0 ! mesh2doverlay name=overlay",
      17);
}

}  // namespace
}  // namespace snhc::test
