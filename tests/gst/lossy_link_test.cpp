// The face track over RTP with seeded loss, frame by frame and with no clock.

#include <algorithm>
#include <optional>
#include <random>

#include "codec/bundle.h"
#include "tests/gst/pipeline.h"

namespace snhc::test {
namespace {

constexpr std::size_t kCallHead = 6000;

/// A sender and a receiver. Packets go one way, and requests for keys the other.
class LossyLink {
 public:
  explicit LossyLink(const std::string& properties, std::size_t head_size = kCallHead)
      : sender_("fapenc quant=1 " + properties + " ! rtpmp4gpay", kFapCaps),
        head_size_(head_size) {}

  /// `is_lost` is asked for each packet, with the frame that let it go.
  void send(int count, bool has_feedback, auto&& is_lost) {
    for (int end = sent_ + count; sent_ < end; ++sent_) {
      ASSERT_EQ(sender_.push(fap_buffer(sent_, sent_ == 0 ? head_size_ : 0)), GST_FLOW_OK);
      for (BufferPtr& packet : sender_.take()) {
        if (!is_lost(sent_)) deliver(std::move(packet));
      }
      while (receiver_ && has_feedback) {
        EventPtr event(gst_harness_try_pull_upstream_event(receiver_->get()));
        if (!event) break;
        if (gst_video_event_is_force_key_unit(event.get())) sender_.send_upstream(event.release());
      }
    }
  }

  /// The numbers of the frames that came out as they went in. Any other must repeat the last.
  std::vector<int> finish() {
    for (BufferPtr& packet : sender_.finish()) deliver(std::move(packet));
    std::vector<int> moving;
    FapFrame last;
    for (const BufferPtr& buffer : receiver_->finish()) {
      const int number = static_cast<int>(GST_BUFFER_PTS(buffer.get()) / kFrame);
      const FaceFrame frame = frame_of(buffer);
      if (frame.head && head_at < 0) {
        head_at = number;
        EXPECT_EQ(*frame.head, *frame_of(fap_buffer(0, head_size_)).head);
      }
      if (frame.faps.values == frame_of(fap_buffer(number)).faps.values) {
        moving.push_back(number);
      } else {
        EXPECT_EQ(frame.faps.values, last.values) << "garbage at frame " << number;
      }
      last = frame.faps;
    }
    EXPECT_FALSE(gst_bus_pop_filtered(receiver_->bus(), GST_MESSAGE_ERROR));
    return moving;
  }

  int head_at = -1;  ///< the frame that brought the head

 private:
  void deliver(BufferPtr packet) {
    if (!receiver_)
      receiver_.emplace("rtpmp4gdepay ! snhcparse ! fapdec", to_string(sender_.caps()));
    ASSERT_EQ(receiver_->push(std::move(packet)), GST_FLOW_OK);
  }

  Harness sender_;
  std::optional<Harness> receiver_;
  std::size_t head_size_;
  int sent_ = 0;
};

auto losing_percent(unsigned percent, unsigned seed) {
  return [percent, random = std::mt19937(seed)](int) mutable { return random() % 100 < percent; };
}

std::vector<int> numbers_from(int first, int end) {
  std::vector<int> numbers;
  for (int number = first; number < end; ++number) numbers.push_back(number);
  return numbers;
}

TEST(LossyLink, FramesShareAPacketAndKeepTheirTimes) {
  for (const std::string more : {"", "redundancy=2", "transform=dct", "syntax=iso"}) {
    const std::string options = "quant=1 key-interval=7 " + more;
    const Buffers frames = fap_buffers(0, 22, more == "syntax=iso" ? 0 : 20'000);
    Harness alone("fapenc " + options + " ! rtpmp4gpay ! rtpmp4gdepay ! fapdec", kFapCaps);
    Harness shared(
        "fapenc frames-per-packet=4 " + options + " ! rtpmp4gpay ! rtpmp4gdepay ! fapdec",
        kFapCaps);
    ASSERT_EQ(alone.push(frames), GST_FLOW_OK);
    ASSERT_EQ(shared.push(frames), GST_FLOW_OK);
    const Buffers output = shared.finish();
    EXPECT_EQ(times_of(output), times_of(frames)) << more;
    EXPECT_TRUE(is_tail_of(output, alone.finish(), 0)) << more;
  }
}

TEST(LossyLink, ASharedPacketIsReportedAsLatencyAndEndsAtAHole) {
  Harness harness("fapenc frames-per-packet=4", kFapCaps);
  harness.push(fap_buffers(0, 6));
  harness.push(fap_buffers(7, 5));
  EXPECT_EQ(gst_harness_query_latency(harness.get()), 3 * kFrame);
  EXPECT_EQ(times_of(harness.finish()),
            (std::vector{0 * kFrame, 4 * kFrame, 7 * kFrame, 11 * kFrame}));
}

TEST(LossyLink, RedundancyRestoresThatManyPacketsInARow) {
  for (const int frames : {1, 3}) {
    for (const int lost : {2, 3}) {
      LossyLink link("redundancy=2 key-interval=30 frames-per-packet=" + std::to_string(frames));
      link.send(36, false, [&](int frame) { return frame >= 6 && frame < 6 + lost * frames; });
      std::vector<int> expected = numbers_from(0, 36);
      if (lost == 3) expected.erase(expected.begin() + 6, expected.begin() + 30);
      EXPECT_EQ(link.finish(), expected) << frames << " " << lost;
    }
  }
}

TEST(LossyLink, AtFivePercentLossTheCallsSettingsKeepTheFaceMoving) {
  for (unsigned seed = 1; seed <= 5; ++seed) {
    LossyLink link("redundancy=2");
    link.send(500, true, losing_percent(5, seed));
    EXPECT_GE(link.finish().size(), 475U) << seed;
    EXPECT_TRUE(link.head_at >= 0 && link.head_at < 25) << seed;
  }
}

TEST(LossyLink, HeavyLossGivesNoErrorAndNoWrongFrame) {
  for (const char* more : {"", "redundancy=1", "frames-per-packet=3"}) {
    for (unsigned seed = 1; seed <= 3; ++seed) {
      SCOPED_TRACE(std::string(more) + " " + std::to_string(seed));
      LossyLink link(std::string("key-interval=10 head-interval=1 ") + more, 9000);
      link.send(400, true, losing_percent(15, seed));
      EXPECT_GT(link.finish().size(), 100U);
      EXPECT_GE(link.head_at, 0);
    }
  }
}

TEST(LossyLink, ALateReceiverAsksForTheHeadOrWaitsForIt) {
  for (const bool has_feedback : {true, false}) {
    LossyLink link("redundancy=2 key-interval=25 head-interval=2");
    link.send(60, has_feedback, [](int frame) { return frame < 20; });
    const int first = has_feedback ? 21 : 50;
    EXPECT_EQ(link.finish(), numbers_from(first, 60));
    EXPECT_EQ(link.head_at, first);
  }
}

TEST(LossyLink, AHeadIsPiecedTogetherFromSendingsThatEachLackAPart) {
  LossyLink link("redundancy=1 head-interval=1");
  int packet = 0;
  int frame_before = -1;
  link.send(30, false, [&](int frame) {
    packet = std::exchange(frame_before, frame) == frame ? packet + 1 : 0;
    return (frame == 0 && packet == 1) || (frame == 25 && packet == 3);
  });
  EXPECT_EQ(link.finish(), numbers_from(25, 30));
  EXPECT_EQ(link.head_at, 25);
}

TEST(LossyLink, ManyRequestsBringTwoHeadsASecondAtMost) {
  Harness harness("fapenc redundancy=1", kFapCaps);
  for (int frame = 0; frame < 30; ++frame) {
    if (frame < 20) {
      harness.send_upstream(
          gst_video_event_new_upstream_force_key_unit(GST_CLOCK_TIME_NONE, TRUE, 1));
    }
    harness.push(fap_buffer(frame, frame == 0 ? 500 : 0));
  }
  Buffers heads = harness.finish();
  std::erase_if(heads, [](const BufferPtr& packet) { return is_bundle(bytes_of(packet)); });
  EXPECT_EQ(times_of(heads), (std::vector{0 * kFrame, 13 * kFrame, 26 * kFrame}));
}

TEST(LossyLink, ADamagedBundleCountsAsLost) {
  Track track = encode(fap_buffers(0, 12), "redundancy=1 key-interval=10");
  const Bytes whole = bytes_of(track.packets[4]);
  for (std::size_t size = 1; size < whole.size(); ++size) {
    track.packets[4] = timed(buffer_of(ByteSpan(whole).first(size)), 4 * kFrame);
    Harness harness("fapdec", track.caps);
    ASSERT_EQ(harness.push(track.packets), GST_FLOW_OK) << size;
    EXPECT_EQ(times_of(harness.finish()).back(), 11 * kFrame);
  }
}

TEST(LossyLink, BundlesHaveTheseBytesAndAlwaysFitASample) {
  BundleWriter writer(1);
  writer.add({7});
  EXPECT_EQ(writer.take(), (Bytes{0, 0, 2, 0, 0, 0, 1, 7}));
  writer.add({8, 9});
  EXPECT_EQ(writer.take(), (Bytes{0, 0, 2, 0, 0, 1, 1, 7, 2, 8, 9}));
  for (int count = 0; count < 2; ++count) {
    writer.add(Bytes(5000, 1));
    EXPECT_FALSE(writer.has_room_for(Bytes(5000, 1)));
    const Bytes packet = writer.take();
    EXPECT_EQ(read_bundle(packet).repeats, 1 - count);
    EXPECT_EQ(read_bundle(packet).number, 1 + 2 * count);
  }
}

using BundledFile = InTempFolder;

TEST_F(BundledFile, IsRefusedWithoutAContainer) {
  write_file("in.fap", joined(fap_buffers(0, 1)));
  EXPECT_NE(
      run("filesrc location=in.fap ! video/x-fap ! fapenc redundancy=1 ! filesink location=out")
          .find("for RTP"),
      std::string::npos);
}

}  // namespace
}  // namespace snhc::test
