// How the stream carries retouches, whose codes it does not understand.

#include <gtest/gtest.h>

#include <functional>

#include "codec/face_splitter.h"
#include "codec/fit_text.h"
#include "codec/retoucher.h"
#include "tests/codec/made_up_track.h"

namespace snhc {
namespace {

struct Call {
  FaceFrame decoded;
  RetouchOrder order;
  Bytes code;
};
/// A frame's number gives the code that is wanted for it.
using Script = std::function<Bytes(std::size_t)>;

class ScriptedRetoucher final : public Retoucher {
 public:
  ScriptedRetoucher(Script script, std::vector<Call>& calls)
      : script_(std::move(script)), calls_(calls) {}

  Bytes retouch(const FaceFrame& decoded, const SourcePicture& /*source*/,
                const RetouchOrder& order) override {
    Bytes code = script_(calls_.size());
    code.resize(std::min(code.size(), order.most_bytes));
    calls_.push_back({decoded, order, code});
    return code;
  }

 private:
  Script script_;
  std::vector<Call>& calls_;
};

Bytes now_and_then(std::size_t frame) {
  return frame % 7 == 0 || frame % 11 == 0 ? *made_up_head(3 + frame % 38, frame) : Bytes{};
}

std::vector<FaceFrame> tracked_frames(int count) {
  std::vector<FaceFrame> frames = talking_frames(count);
  const auto source = std::make_shared<const SourcePicture>(SourcePicture{Picture(16, 16), {}});
  for (FaceFrame& frame : frames) frame.source = source;
  frames[0].head = made_up_head(6000);
  return frames;
}

struct Coded {
  std::vector<Packet> packets;
  std::vector<Call> calls;
};

Coded encode_retouched(const std::vector<FaceFrame>& frames, const FaceEncoderOptions& options,
                       const Script& script = now_and_then) {
  Coded coded;
  FaceEncoder encoder(kTestTrack, options);
  encoder.set_retoucher(std::make_unique<ScriptedRetoucher>(script, coded.calls));
  for (const FaceFrame& frame : frames) append(coded.packets, encoder.encode(frame));
  append(coded.packets, encoder.drain());
  return coded;
}

std::vector<FaceFrame> frames_of(const std::vector<Packet>& packets) {
  std::vector<FaceFrame> frames;
  for (const DecodedFrame& decoded : decode_all(packets)) frames.push_back(decoded.frame);
  return frames;
}

void expect_carried(const Coded& coded) {
  const auto decoded = decode_all(coded.packets);
  ASSERT_EQ(decoded.size(), coded.calls.size());
  for (std::size_t i = 0; i < decoded.size(); ++i) {
    const Call& call = coded.calls[i];
    ASSERT_EQ(decoded[i].frame.retouch, (Retouch{decoded[i].key, call.code})) << i;
    ASSERT_EQ(call.order.restarts, decoded[i].key) << i;
    ASSERT_TRUE(same_values(call.decoded, decoded[i].frame)) << i;
    ASSERT_TRUE(call.decoded.head) << i;
  }
  FaceSplitter splitter;
  splitter.push(joined(coded.packets));
  splitter.finish();
  for (const Packet& packet : coded.packets) {
    ASSERT_LE(packet.bytes.size(), kMaxSampleSize);
    ASSERT_EQ(splitter.next().value_or(Packet{}).bytes, packet.bytes);
  }
}

class RetouchCarriage : public testing::TestWithParam<Transform> {};
INSTANTIATE_TEST_SUITE_P(Both, RetouchCarriage, testing::Values(Transform::none, Transform::dct));

TEST_P(RetouchCarriage, TheRetoucherSeesWhatTheDecoderGivesAndItsCodesArrive) {
  auto frames = tracked_frames(90);
  frames[50].head = made_up_head(9000, 2);
  FaceEncoderOptions options{.key_interval = 40, .transform = GetParam()};
  expect_carried(encode_retouched(frames, options));
  options.pca = options.two_pass = true;
  options.fit = std::make_shared<const FitTable>(load_fit("symmetry"));
  expect_carried(encode_retouched(frames, options));
  options.bitrate = 3000;
  expect_carried(encode_retouched(frames, options));
}

TEST_P(RetouchCarriage, TheLargestRetouchesFitTheirSamplesWhateverTheyHold) {
  for (const std::uint8_t byte : Bytes{0x00, 0xFF, 0x5A}) {
    const Coded coded =
        encode_retouched(tracked_frames(19), {.key_interval = 17, .transform = GetParam()},
                         [&](std::size_t) { return Bytes(20000, byte); });
    EXPECT_GT(coded.calls[0].code.size(), 5000);
    expect_carried(coded);
  }
}

TEST_P(RetouchCarriage, ARetouchCostsAboutAByteMoreThanItsCodeAndNoneAlmostNothing) {
  const auto frames = tracked_frames(1000);
  const FaceEncoderOptions options{.transform = GetParam()};
  const auto bits = [](const std::vector<Packet>& packets) {
    return 8 * static_cast<double>(joined(packets).size());
  };
  const double plain = bits(encode_all(frames, options));
  const Coded none = encode_retouched(frames, options, [](std::size_t) { return Bytes{}; });
  EXPECT_LT((bits(none.packets) - plain) / 1000, 0.2);

  const Coded some = encode_retouched(frames, options);
  double overhead = bits(some.packets) - plain;
  double count = 0;
  for (const Call& call : some.calls) {
    overhead -= 8 * static_cast<double>(call.code.size());
    count += call.code.empty() ? 0 : 1;
  }
  EXPECT_LT(overhead / count, 10.5);  // which frames have one, and their sizes, hold 8.7 bits
}

TEST_P(RetouchCarriage, AfterALossThereIsNoneUntilAKeyAndWithoutTheHeadNoneAtAll) {
  const Coded coded = encode_retouched(
      tracked_frames(80), {.key_interval = 48, .transform = GetParam()}, [](std::size_t) {
        return Bytes{1, 2, 3};
      });
  FaceDecoder decoder;
  std::vector<DecodedFrame> decoded;
  for (std::size_t i = 0; i < 80; ++i) {
    if (i == 16) decoder.mark_discontinuity();
    append(decoded, decoder.decode(coded.packets[i].bytes));
  }
  ASSERT_EQ(decoded.size(), 80);
  for (std::size_t i = 0; i < 80; ++i) {
    const Retouch expected = i >= 16 && i < 48 ? Retouch{} : Retouch{i % 48 == 0, {1, 2, 3}};
    EXPECT_EQ(decoded[i].frame.retouch, expected) << i;
  }
  const auto late = frames_of({coded.packets.begin() + 48, coded.packets.end()});
  ASSERT_EQ(late.size(), 32);
  for (const FaceFrame& frame : late) EXPECT_EQ(frame.retouch, Retouch{});
}

TEST_P(RetouchCarriage, CodingAgainKeepsTheRetouchesWithAKeyAtEachRestart) {
  const auto frames = frames_of(encode_retouched(tracked_frames(90), {.key_interval = 40}).packets);
  const auto again = frames_of(encode_all(frames, {.key_interval = 10, .transform = GetParam()}));
  for (std::size_t i = 0; i < frames.size(); ++i) ASSERT_EQ(again[i].retouch, frames[i].retouch);

  for (const FaceEncoderOptions& options :
       {FaceEncoderOptions{.bitrate = 2000, .transform = GetParam()},
        FaceEncoderOptions{.transform = GetParam(), .retouch = false}}) {
    const auto without = frames_of(encode_all(frames, options));
    for (std::size_t i = 0; i < 90; ++i) ASSERT_EQ(without[i].retouch, (Retouch{i == 0, {}}));
  }
}

TEST(RetouchFeed, AForcedKeyDropsKeptRetouchesUntilTheyRestart) {
  const auto frames = frames_of(encode_retouched(tracked_frames(60), {.key_interval = 40}).packets);
  FaceEncoder encoder(kTestTrack);
  std::vector<Packet> packets;
  for (std::size_t i = 0; i < frames.size(); ++i) {
    if (i == 20) encoder.force_key(false);
    append(packets, encoder.encode(frames[i]));
  }
  const auto again = frames_of(packets);
  for (std::size_t i = 0; i < frames.size(); ++i) {
    EXPECT_EQ(again[i].retouch, (i >= 20 && i < 40 ? Retouch{i == 20, {}} : frames[i].retouch));
  }
}

TEST(RetouchFeed, NothingIsPaintedWithoutASourceOrOnAHeadOfAnotherVideo) {
  auto frames = tracked_frames(30);
  frames[7].source = frames[20].source = nullptr;
  frames[20].head = made_up_head(100, 3);
  const Coded coded = encode_retouched(frames, {});
  ASSERT_EQ(coded.calls.size(), 20);
  EXPECT_EQ(coded.calls[7].order.most_bytes, 0);
  EXPECT_FALSE(coded.calls[11].code.empty());
  EXPECT_TRUE(encode_retouched(frames, {.retouch = false}).calls.empty());
}

TEST(RetouchFeed, TheFirstPassHoldsNoPicture) {
  const auto frames = tracked_frames(1);
  FaceEncoder encoder(kTestTrack, {.two_pass = true, .learn_fit = true});
  EXPECT_TRUE(encoder.encode(frames[0]).empty());
  EXPECT_EQ(frames[0].source.use_count(), 1);
}

TEST(RetouchFeed, AStillFrameWithoutARetouchIsOneByteEvenAmongManyWithOne) {
  auto frames = tracked_frames(300);
  for (std::size_t i = 200; i < 300; ++i) frames[i] = frames[199];
  const Coded coded = encode_retouched(frames, {.key_interval = 0}, [](std::size_t frame) {
    return frame > 200 && frame % 20 == 0 ? Bytes{} : Bytes{7};
  });
  for (std::size_t i = 220; i < 300; i += 20) EXPECT_EQ(coded.packets[i].bytes.size(), 1);
}

}  // namespace
}  // namespace snhc
