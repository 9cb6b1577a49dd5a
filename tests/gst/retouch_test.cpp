// The closed loop, from faptrack through fapenc to the picture.

#include <cmath>

#include "include/snhc.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr const char* kTrackedCaps =
    "video/x-fap, width=240, height=180, framerate=25/1, pixel-aspect-ratio=1/1, colorimetry=bt601";

Buffers through(const std::string& description, const std::string& caps, const Buffers& input) {
  Harness harness(description, caps);
  EXPECT_EQ(harness.push(input), GST_FLOW_OK);
  return harness.finish();
}

int frame_count() { return std::min(75, static_cast<int>(sample_clip().size())); }

Buffers tracked() { return through("faptrack", kClipCaps, clip_buffers(0, frame_count())); }

Buffers play(const Track& track) {
  return through("fapdec ! faprender", track.caps, track.packets);
}

double squared_error(const Buffers& pictures) {
  const Buffers source = clip_buffers(0, frame_count());
  EXPECT_EQ(pictures.size(), source.size());
  double sum = 0;
  for (std::size_t i = 0; i < std::min(pictures.size(), source.size()); ++i) {
    const Bytes drawn = bytes_of(pictures[i]);
    const Bytes seen = bytes_of(source[i]);
    for (std::size_t at = 0; at < seen.size(); ++at) sum += std::pow(drawn.at(at) - seen[at], 2);
  }
  return sum;
}

std::size_t retouch_bytes(const Track& track) {
  std::size_t size = 0;
  for (const BufferPtr& frame : through("fapdec", track.caps, track.packets)) {
    size += frame_of(frame).retouch.code.size();
  }
  return size;
}

class Retouching : public testing::Test {
  void SetUp() override {
    SNHC_SKIP_WITHOUT_MODEL();
    SNHC_SKIP_WITHOUT_CLIP();
  }
};

TEST_F(Retouching, MoreBitsGiveABetterPicture) {
  const Buffers frames = tracked();
  double last_error = INFINITY;
  for (const int bitrate : {400, 2000, 8000, 20000, 50000}) {
    const Track track = encode(frames, "bitrate=" + std::to_string(bitrate), kTrackedCaps);
    double bits = 0;
    for (const BufferPtr& packet : std::span(track.packets).subspan(1)) {
      bits += 8.0 * static_cast<double>(bytes_of(packet).size());
    }
    // The tolerance is a tenth of 5 s.
    EXPECT_NEAR(bits / bitrate, (frame_count() - 1) / 25.0, 0.5) << bitrate;
    const double error = squared_error(play(track));
    EXPECT_LT(error, last_error) << bitrate;
    last_error = error;
  }
}

TEST_F(Retouching, NeedsLeaveAndValuesThatAreAsTracked) {
  Buffers frames = tracked();
  EXPECT_GT(retouch_bytes(encode(frames, "quant=2", kTrackedCaps)), 0);
  EXPECT_EQ(retouch_bytes(encode(frames, "quant=2 retouch=false", kTrackedCaps)), 0);
  for (BufferPtr& frame : std::span(frames).subspan(1)) {
    frame.reset(gst_buffer_copy_deep(frame.get()));
    const std::int32_t jaw = 900;
    gst_buffer_fill(frame.get(), offsetof(SnhcFapFrame, values[3]), &jaw, sizeof jaw);
  }
  const Track changed = encode(frames, "quant=2", kTrackedCaps);
  const Buffers decoded = through("fapdec", changed.caps, changed.packets);
  for (const BufferPtr& frame : std::span(decoded).subspan(1)) {
    EXPECT_TRUE(frame_of(frame).retouch.code.empty());
  }
}

TEST_F(Retouching, ASeekToAKeyGivesThePicturesOfPlayingThrough) {
  const Track track = encode(tracked(), "quant=2 key-interval=10", kTrackedCaps);
  Harness harness("fapdec ! faprender", track.caps);
  harness.push(track.packets);
  const Buffers whole = harness.take();
  const int key = keys_of(track.packets).at(1);
  harness.flush();
  for (const BufferPtr& packet : std::span(track.packets).subspan(key)) {
    harness.push(BufferPtr(gst_buffer_copy(packet.get())));
  }
  EXPECT_TRUE(is_tail_of(harness.finish(), whole, key));
}

}  // namespace
}  // namespace snhc::test
