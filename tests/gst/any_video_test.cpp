// Each element that takes or gives raw video must show, for any ordinary video, what it shows for
// plain I420.

#include <cmath>
#include <map>

#include "face/formats/writers.h"
#include "tests/gst/pipeline.h"
#include "tests/gst/raw_clip.h"

namespace snhc::test {
namespace {

/// A way from video to video. An overlay has no second half.
struct VideoRoute {
  const char* name;
  const char* reader;
  const char* drawer;
  bool has_region;
};

constexpr VideoRoute kVideoRoutes[] = {
    {"Face", "faptrack", "faprender", false},
    {"CodedFace", "faptrack method=landmarks ! fapenc retouch=false", "snhcparse ! fapvideodec",
     false},
    {"FacePaint", "fapoverlay location=colours.png", nullptr, false},
    {"Mesh", "mesh2dtrack", "mesh2drender background=0xff20c040", true},
    {"CodedMesh", "mesh2denc", "mesh2ddec ! video/x-raw ! identity", true},
    {"MeshOverlay", "mesh2doverlay location=colours.png", nullptr, true}};

constexpr int kRouteFrames = 2;

/// Fields in which a video differs from the plain one.
constexpr const char* kOtherVideos[] = {
    "format=NV12, colorimetry=bt709",
    "format=YUY2, width=239, height=179, pixel-aspect-ratio=716/717",
    "format=RGB, colorimetry=sRGB, width=239, height=179, pixel-aspect-ratio=716/717",
    "format=GRAY8, colorimetry=1:4:0:0",
    "colorimetry=1:4:0:0",  // full range
    "colorimetry=1:3:5:1, width=241, height=181, pixel-aspect-ratio=724/723",
    "width=176, height=144, pixel-aspect-ratio=12/11",
    "width=480, pixel-aspect-ratio=1/2"};

constexpr const char* kOrientations[] = {"rotate-90",       "rotate-180",     "rotate-270",
                                         "flip-rotate-0",   "flip-rotate-90", "flip-rotate-180",
                                         "flip-rotate-270", "rotate-0"};

class AnyVideo : public InTempFolder, public testing::WithParamInterface<VideoRoute> {
 protected:
  void SetUp() override {
    SNHC_SKIP_WITHOUT_CLIP();
    if (!GetParam().has_region) SNHC_SKIP_WITHOUT_MODEL();
    // Strong colours show a wrong matrix, and their halves a wrong turn.
    Plane<Rgba> colours(64, 64, Rgba{20, 220, 30, 255});
    for (int y = 0; y < 24; ++y) std::fill_n(colours.row(y), 40, Rgba{230, 20, 40, 255});
    write_file("colours.png", png_of(colours));
  }

  /// With a region round the speaker's face, in a picture of these caps.
  static std::string reader(const std::string& caps) {
    if (!GetParam().has_region) return GetParam().reader;
    const GstVideoInfo video = info_of_caps(caps);
    std::string region;
    for (const auto& [x, y] : {std::pair{70, 30}, {150, 30}, {150, 140}, {70, 140}}) {
      region += std::to_string(std::lround(x * video.width / 240.0)) + "," +
                std::to_string(std::lround(y * video.height / 180.0)) + " ";
    }
    return GetParam().reader + (" region=\"" + region + "\"");
  }

  static std::string route(const std::string& caps) {
    return reader(caps) + (GetParam().drawer ? std::string(" ! ") + GetParam().drawer : "");
  }

  static RawClip shown(const RawClip& input) { return through(route(input.caps), input); }

  static const RawClip& plain_result() {
    static std::map<std::string, RawClip> results;
    const auto [place, is_new] = results.try_emplace(GetParam().name);
    if (is_new) place->second = shown(plain_clip(kRouteFrames));
    return place->second;
  }
};

TEST_P(AnyVideo, ShowsTheSameFromAnyFormatColoursAndShape) {
  for (const char* fields : kOtherVideos) {
    SCOPED_TRACE(fields);
    const RawClip input = converted(plain_clip(kRouteFrames), fields);
    const RawClip output = shown(padded(input));
    const GstVideoInfo given = info_of_caps(input.caps);
    const GstVideoInfo made = info_of_caps(output.caps);
    EXPECT_EQ(std::tie(made.width, made.height, made.par_n, made.par_d),
              std::tie(given.width, given.height, given.par_n, given.par_d));
    EXPECT_TRUE(looks_like(output, plain_result(), GST_VIDEO_INFO_IS_GRAY(&given)));
  }
}

TEST_P(AnyVideo, ShowsTheSameAt2160p) {
  const RawClip output =
      shown(converted(plain_clip(1), "width=3840, height=2160, pixel-aspect-ratio=3/4"));
  EXPECT_EQ(info_of_caps(output.caps).height, 2160);
  EXPECT_TRUE(looks_like(output, plain_result()));
}

TEST_P(AnyVideo, GivesPlainRowsWhateverTheStrides) {
  EXPECT_TRUE(is_tail_of(shown(padded(plain_clip(kRouteFrames))).frames, plain_result().frames, 0));
}

TEST_P(AnyVideo, GivesAnyFormatColoursAndShapeThatDownstreamAsksFor) {
  if (!GetParam().drawer) {
    // An overlay gives what it gets, so upstream must hear of the wish.
    Pipeline pipeline("videotestsrc num-buffers=1 ! " + reader(kPlainClipCaps) +
                      " ! video/x-raw,format=BGRx,width=322 ! fakesink name=out");
    ASSERT_EQ(pipeline.play_to_end(), "");
    EXPECT_EQ(gst_buffer_get_size(pipeline.output().at(0).get()), 322 * 240 * 4);
    return;
  }
  const RawClip track = through(reader(kPlainClipCaps), plain_clip(kRouteFrames));
  for (const char* fields : kOtherVideos) {
    SCOPED_TRACE(fields);
    const std::string caps = plain_caps_with(fields);
    Harness drawer(GetParam().drawer, track.caps, caps);
    offer_padded_pool(drawer);
    ASSERT_EQ(drawer.push(track.frames), GST_FLOW_OK);
    const RawClip output{caps, drawer.finish()};
    const GstVideoInfo wanted = info_of_caps(caps);
    EXPECT_GT(gst_buffer_get_video_meta(output.frames.at(0).get())->stride[0], wanted.stride[0]);
    if (GST_VIDEO_INFO_IS_RGB(&wanted)) {
      // GStreamer's quick way to RGB is a few levels dark.
      EXPECT_TRUE(looks_like(
          output, through("videoconvert ! video/x-raw,format=RGB ! identity", plain_result())));
    } else {
      EXPECT_TRUE(looks_like(output, plain_result(), GST_VIDEO_INFO_IS_GRAY(&wanted)));
    }
  }
}

TEST_P(AnyVideo, TurnsATaggedVideoUprightOnce) {
  for (const char* orientation : kOrientations) {
    SCOPED_TRACE(orientation);
    const RawClip stored = stored_as(plain_clip(kRouteFrames), orientation);
    Harness harness(route(kPlainClipCaps), stored.caps);
    harness.send(orientation_tag(orientation));
    ASSERT_EQ(harness.push(stored.frames), GST_FLOW_OK);
    EXPECT_TRUE(is_tail_of(harness.finish(), plain_result().frames, 0));
    EXPECT_TRUE(harness.caps_have("width=240, height=180"));

    const EventPtr event(gst_pad_get_sticky_event(harness.get()->sinkpad, GST_EVENT_TAG, 0));
    ASSERT_TRUE(event);
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event.get(), &tags);
    EXPECT_EQ(gst_tag_list_get_tag_size(tags, GST_TAG_IMAGE_ORIENTATION), 0U);
    EXPECT_EQ(gst_tag_list_get_tag_size(tags, GST_TAG_TITLE), 1U);
  }
}

TEST_P(AnyVideo, KeepsUnevenTimesThatStartLate) {
  constexpr GstClockTime kStart = 3600 * GST_SECOND;
  const std::vector<GstClockTime> times{kStart, kStart + 7 * GST_MSECOND, kStart + GST_SECOND};
  for (const GstClockTime duration : {kFrame / 8, GST_CLOCK_TIME_NONE}) {
    Harness harness(route(kPlainClipCaps), plain_caps_with("framerate=0/1"));
    harness.new_segment(kStart);
    RawClip input = plain_clip(3);
    for (std::size_t n = 0; n < times.size(); ++n) {
      ASSERT_EQ(harness.push(timed(std::move(input.frames[n]), times[n], duration)), GST_FLOW_OK);
    }
    RawClip output{kPlainClipCaps, harness.finish()};
    EXPECT_EQ(times_of(output.frames), times);
    EXPECT_TRUE(harness.caps_have("framerate=0/1"));
    output.frames.resize(kRouteFrames);
    EXPECT_TRUE(looks_like(output, plain_result()));
  }
}

TEST_P(AnyVideo, FollowsANewSizeAndFormat) {
  Harness harness(route(kPlainClipCaps), kPlainClipCaps);
  ASSERT_EQ(harness.push(plain_clip(kRouteFrames).frames), GST_FLOW_OK);
  RawClip larger =
      converted(plain_clip(kRouteFrames), "format=NV12, width=360, height=270, colorimetry=bt709");
  harness.set_caps(larger.caps);
  for (int n = 0; n < kRouteFrames; ++n) {
    ASSERT_EQ(harness.push(timed(std::move(larger.frames[n]), (kRouteFrames + n) * kFrame)),
              GST_FLOW_OK);
  }
  Buffers frames = harness.finish();
  ASSERT_EQ(times_of(frames), frame_times(0, 2 * kRouteFrames));
  ASSERT_TRUE(harness.caps_have("width=360, height=270"));
  frames.erase(frames.begin(), frames.begin() + kRouteFrames);
  EXPECT_TRUE(looks_like({to_string(harness.caps()), std::move(frames)}, plain_result()));
}

TEST_P(AnyVideo, TakesOneFrameOrNone) {
  RawClip one = shown(plain_clip(1));
  ASSERT_EQ(times_of(one.frames), frame_times(0, 1));
  EXPECT_TRUE(looks_like(one, plain_result()));
  EXPECT_EQ(run("videotestsrc num-buffers=0 ! " + route(kPlainClipCaps) + " ! fakesink"), "");
  EXPECT_TRUE(shown(plain_clip(0)).frames.empty());
}

INSTANTIATE_TEST_SUITE_P(Routes, AnyVideo, testing::ValuesIn(kVideoRoutes),
                         [](const auto& route) { return route.param.name; });

TEST(LooksLike, TellsAWrongMatrixRangeOrTurn) {
  SNHC_SKIP_WITHOUT_CLIP();
  for (const char* fields : {"colorimetry=bt709", "colorimetry=1:4:0:0"}) {
    EXPECT_FALSE(looks_like({plain_caps_with(fields), plain_clip(1).frames}, plain_clip(1)))
        << fields;
  }
  EXPECT_FALSE(looks_like(stored_as(plain_clip(1), "flip-rotate-0"), plain_clip(1)));
}

class TaggedVideo : public testing::Test {
  void SetUp() override { SNHC_SKIP_WITHOUT_CLIP(); }
};

TEST_F(TaggedVideo, IsTurnedInItsOwnFormat) {
  for (const char* format : {"I420", "NV21", "Y42B", "Y444", "UYVY", "xRGB", "BGR", "GRAY8"}) {
    for (const char* orientation : {"rotate-90", "flip-rotate-0"}) {
      SCOPED_TRACE(std::string(format) + " " + orientation);
      const bool sideways = orientation == std::string("rotate-90");
      std::string fields = std::string("format=") + format;
      const GstVideoFormatInfo* kind =
          gst_video_format_get_info(gst_video_format_from_string(format));
      const bool grey = GST_VIDEO_FORMAT_INFO_IS_GRAY(kind);
      if (!GST_VIDEO_FORMAT_INFO_IS_YUV(kind))
        fields += grey ? ", colorimetry=1:4:0:0" : ", colorimetry=sRGB";
      fields += sideways ? ", width=181, height=481, pixel-aspect-ratio=2/1"
                         : ", width=481, height=181, pixel-aspect-ratio=1/2";
      const RawClip stored = padded(converted(stored_as(plain_clip(1), orientation), fields));
      Harness harness("mesh2doverlay alpha=0 nodes=4", stored.caps);
      harness.send(orientation_tag(orientation));
      ASSERT_EQ(harness.push(stored.frames), GST_FLOW_OK);
      EXPECT_TRUE(harness.caps_have(std::string("width=481, height=181, pixel-aspect-ratio=1/2, ") +
                                    "format=" + format));
      EXPECT_TRUE(looks_like({to_string(harness.caps()), harness.take()}, plain_clip(1), grey));
    }
  }
}

TEST_F(TaggedVideo, KeepsItsTurnUntilATagOrANewStreamChangesIt) {
  const RawClip stored = stored_as(plain_clip(1), "rotate-90");
  Harness harness("mesh2dtrack nodes=4", stored.caps);
  const auto width_after = [&](GstEvent* event) {
    harness.send(event);
    if (!EventPtr(gst_pad_get_sticky_event(harness.get()->srcpad, GST_EVENT_SEGMENT, 0))) {
      harness.new_segment(0);
    }
    EXPECT_EQ(harness.push(stored.frames), GST_FLOW_OK);
    int width = 0;
    gst_structure_get_int(gst_caps_get_structure(harness.caps().get(), 0), "width", &width);
    return width;
  };
  EXPECT_EQ(width_after(orientation_tag("rotate-90")), 240);
  EXPECT_EQ(width_after(gst_event_new_tag(gst_tag_list_new(GST_TAG_BITRATE, 9U, nullptr))), 240);
  EXPECT_EQ(width_after(orientation_tag("rotate-180")), 180);
  EXPECT_EQ(width_after(orientation_tag("rotate-270")), 240);
  EXPECT_EQ(width_after(gst_event_new_stream_start("next")), 180);
}

TEST_F(TaggedVideo, IsUprightAsAnOverlaysTexture) {
  const auto with_texture = [](const std::string& storing) {
    Pipeline pipeline(
        "videotestsrc num-buffers=1 pattern=ball ! mesh2doverlay name=o nodes=4 ! fakesink "
        "name=out videotestsrc num-buffers=1 ! video/x-raw,format=RGBA ! " +
        storing + " ! o.texture");
    EXPECT_EQ(pipeline.play_to_end(), "");
    return joined(pipeline.output());
  };
  EXPECT_TRUE(with_texture("videoflip video-direction=90l ! taginject "
                           "tags=image-orientation=rotate-90") == with_texture("identity"));
}

}  // namespace
}  // namespace snhc::test
