#include <random>

#include "mesh2d/mesh_buffer.h"
#include "mesh2d/resample.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr int kWidth = 160;
constexpr int kHeight = 120;
constexpr Box kObject{40, 30, 80, 60};
constexpr const char* kTracker = R"(mesh2dtrack region="40,30 120,30 120,90 40,90")";

std::string caps(const std::string& format = "GRAY8", int scale = 1) {
  return "video/x-raw, framerate=25/1, format=" + format +
         ", width=" + std::to_string(kWidth * scale) +
         ", height=" + std::to_string(kHeight * scale);
}

Bytes blotches(int scale = 1) {
  std::mt19937 random(1);
  Plane<std::uint8_t> coarse(kWidth / 4, kHeight / 4);
  std::generate(coarse.row(0), coarse.row(coarse.height()), random);
  Plane<std::uint8_t> fine(kWidth * scale, kHeight * scale);
  resample(coarse.view(), whole(coarse.view()), fine.span());
  return {fine.row(0), fine.row(fine.height())};
}

MeshFrame track(Harness& harness, const Bytes& pixels, int index = 0) {
  EXPECT_EQ(harness.push(timed(buffer_of(pixels), index * kFrame)), GST_FLOW_OK);
  return read_mesh_buffer(bytes_of(harness.take().at(0)));
}

void expect_extent(const MeshFrame& frame, const Box& box, float tolerance = 2) {
  ASSERT_FALSE(frame.nodes.empty());
  const auto [left, right] = std::ranges::minmax(frame.nodes, {}, &Point::x);
  const auto [top, bottom] = std::ranges::minmax(frame.nodes, {}, &Point::y);
  EXPECT_NEAR(left.x, box.left, tolerance);
  EXPECT_NEAR(right.x, box.right(), tolerance);
  EXPECT_NEAR(top.y, box.top, tolerance);
  EXPECT_NEAR(bottom.y, box.bottom(), tolerance);
}

/// As in "key@0 lost@3", by frame number.
std::string events_of(const Harness& harness) {
  std::string events;
  while (const MessagePtr message{gst_bus_pop_filtered(harness.bus(), GST_MESSAGE_ELEMENT)}) {
    const GstStructure* fields = gst_message_get_structure(message.get());
    EXPECT_TRUE(gst_structure_has_name(fields, "snhc-mesh"));
    guint64 time = 0;
    EXPECT_TRUE(gst_structure_get_uint64(fields, "timestamp", &time));
    EXPECT_TRUE(gst_structure_has_field_typed(fields, "confidence", G_TYPE_DOUBLE));
    events += std::string(events.empty() ? "" : " ") + gst_structure_get_string(fields, "event") +
              "@" + std::to_string(time / kFrame);
  }
  return events;
}

class Mesh2dTrack : public InTempFolder {
 protected:
  static void write(const std::string& path, const std::string& bytes) {
    write_file(path, Bytes(bytes.begin(), bytes.end()));
  }
};

TEST_F(Mesh2dTrack, TakesARegionOrTheWholeFrame) {
  Harness region(kTracker, caps());
  expect_extent(track(region, blotches()), kObject, 0);
  EXPECT_TRUE(region.caps_have("width=160, height=120, framerate=25/1"));
  Harness whole("mesh2dtrack topology=uniform split=rising nodes=20", caps());
  const MeshFrame frame = track(whole, blotches());
  expect_extent(frame, {0, 0, kWidth, kHeight});
  EXPECT_EQ(frame.topology->grid.value().split, Split::rising);
  EXPECT_NEAR(frame.nodes.size(), 20, 6);
}

TEST_F(Mesh2dTrack, TakesAMaskOfAnySizeOrTheAlphaChannel) {
  std::string mask = "P5 80 60 255\n";
  Bytes rgba;
  for (int i = 0; const std::uint8_t grey : blotches()) {
    const auto [y, x] = std::div(i++, kWidth);
    const std::uint8_t alpha = kObject.contains(x, y) ? 255 : 0;
    rgba.insert(rgba.end(), {grey, grey, grey, alpha});
    if (x % 2 == 0 && y % 2 == 0) mask += static_cast<char>(alpha);
  }
  write("mask.pgm", mask);
  Harness masked("mesh2dtrack mask=mask.pgm", caps());
  expect_extent(track(masked, blotches()), kObject);
  Harness transparent("mesh2dtrack", caps("RGBA"));
  expect_extent(track(transparent, rgba), kObject);
}

TEST_F(Mesh2dTrack, TurnsAPictureAsItsExifSays) {
  // Bright above and dark below, and then to be turned a quarter clockwise.
  write("flat.grey", std::string(64UL * 32, '\xFF') + std::string(64UL * 32, '\0'));
  ASSERT_EQ(run("filesrc location=flat.grey ! rawvideoparse format=gray8 width=64 height=64 ! "
                "jpegenc ! filesink location=flat.jpg"),
            "");
  Bytes jpeg = read_file("flat.jpg");
  const Bytes exif{0xFF, 0xE1, 0, 34, 'E', 'x', 'i', 'f', 0, 0, 'M', 'M', 0, 42, 0, 0, 0, 8,
                   0,    1,    1, 18, 0,   3,   0,   0,   0, 1, 0,   6,   0, 0,  0, 0, 0, 0};
  jpeg.insert(jpeg.begin() + 2, exif.begin(), exif.end());
  write_file("turned.jpg", jpeg);
  Harness harness("mesh2dtrack mask=turned.jpg", caps());
  expect_extent(track(harness, blotches()), {kWidth / 2, 0, kWidth / 2, kHeight});
}

TEST_F(Mesh2dTrack, NamesTheFaultOfARegionOrMask) {
  write("empty.png", "");
  write("text.png", "This is no picture.");
  write("black.pgm", "P5 1 1 255\n" + std::string(1, '\0'));
  for (const std::string format : {"png", "jpeg"}) {
    const std::string end = " ! " + format + "enc ! filesink location=";
    const std::string start = "videotestsrc num-buffers=1 ! video/x-raw,height=16,width=";
    ASSERT_EQ(run(start + "9000" + end + "wide." + format), "");
    ASSERT_EQ(run(start + "2000" + end + "whole." + format), "");
    EXPECT_EQ(run(start + "160 ! mesh2dtrack mask=whole." + format + " ! fakesink"), "");
    const Bytes whole = read_file("whole." + format);
    write_file("cut." + format, ByteSpan(whole).first(whole.size() - 40));
  }
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"(region="1,1 9,x 5,5")", "malformed"},
      {R"(region="0,0 90,70 90,0 0,90")", "crosses itself"},
      {R"(region="900,0 990,0 990,90")", "outside"},
      {R"(region="0,0 10,10 20,20")", "no area"},
      {R"(region="0,0 90,0 0,90" mask=black.pgm)", "both"},
      {"mask=absent.png", "absent.png cannot be read"},
      {"mask=empty.png", "empty.png is empty"},
      {"mask=text.png", "text.png cannot be decoded"},
      {"mask=wide.png", "wide.png is 9000x16"},
      {"mask=wide.jpeg", "wide.jpeg is 9000x16"},
      {"mask=cut.png", "cut.png is cut short"},
      {"mask=cut.jpeg", "cut.jpeg is cut short"},
      {"mask=black.pgm", "black.pgm: "}};
  for (const auto& [properties, words] : cases) {
    EXPECT_PRED_FORMAT2(
        testing::IsSubstring, words,
        run("videotestsrc num-buffers=1 ! mesh2dtrack " + properties + " ! fakesink"));
  }
}

TEST_F(Mesh2dTrack, TellsTheBusWhenTheObjectGoesAndReturns) {
  Harness harness(kTracker, caps());
  track(harness, blotches());
  EXPECT_EQ(events_of(harness), "key@0");
  EXPECT_TRUE(track(harness, Bytes(blotches().size()), 1).nodes.empty());
  const std::string gone = events_of(harness);
  EXPECT_TRUE(gone == "lost@1" || gone == "scene-cut@1") << gone;
  for (int index = 2; index < 12; ++index) track(harness, blotches(), index);
  EXPECT_TRUE(events_of(harness).starts_with("found@"));
}

TEST_F(Mesh2dTrack, KeepsTheObjectThroughAFlushAndANewSize) {
  Harness harness(kTracker, caps());
  const MeshFrame first = track(harness, blotches());
  EXPECT_FALSE(track(harness, blotches(), 1).topology);
  harness.flush();
  const MeshFrame flushed = track(harness, blotches());
  ASSERT_TRUE(flushed.topology && flushed.texture);
  EXPECT_EQ(*flushed.topology, *first.topology);

  harness.set_caps(caps("GRAY8", 2));
  const MeshFrame doubled = track(harness, blotches(2), 1);
  expect_extent(doubled, {80, 60, 160, 120});
  ASSERT_TRUE(doubled.topology && doubled.texture);
  EXPECT_EQ(doubled.topology->origins, first.topology->origins);
  EXPECT_GE(doubled.texture->window.right(), 240);
}

TEST_F(Mesh2dTrack, TakesANewRegionWhilePlayingUnlessItIsBad) {
  Harness harness(kTracker, caps());
  track(harness, blotches());
  g_object_set(harness.element(), "region", "10,10", nullptr);
  expect_extent(track(harness, blotches(), 1), kObject);
  EXPECT_TRUE(MessagePtr(gst_bus_pop_filtered(harness.bus(), GST_MESSAGE_WARNING)));
  g_object_set(harness.element(), "region", "10,10 70,10 70,60 10,60", nullptr);
  const MeshFrame frame = track(harness, blotches(), 2);
  EXPECT_TRUE(frame.topology);
  expect_extent(frame, {10, 10, 60, 50}, 0);
}

}  // namespace
}  // namespace snhc::test
