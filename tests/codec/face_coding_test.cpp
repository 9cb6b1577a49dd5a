// What becomes of the frames' values, and what they cost.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "codec/frame_model.h"
#include "tests/codec/made_up_track.h"

namespace snhc {
namespace {

using Limits = std::numeric_limits<std::int32_t>;

/// Half of QP at quant 1, and QP times quant above.
void expect_within_bound(const std::vector<FaceFrame>& frames, int quant) {
  const auto packets = encode_all(frames, {.quant = quant});
  const auto decoded = decode_all(packets);
  ASSERT_EQ(decoded.size(), frames.size());
  for (std::size_t i = 0; i < frames.size(); ++i) {
    const FaceFrame& in = frames[i];
    const FaceFrame& out = decoded[i].frame;
    ASSERT_LE(packets[i].bytes.size(), kMaxSampleSize);
    ASSERT_EQ(out.faps.sent, in.faps.sent);
    ASSERT_EQ(out.faps.released, in.faps.released);
    ASSERT_EQ(out.faps.viseme, in.faps.viseme);
    ASSERT_EQ(out.faps.expression, in.faps.expression);
    ASSERT_EQ(out.face_present, in.face_present);
    ASSERT_EQ(out.scene.size(), in.scene.size());
    for (int id = 0; id < scene_channel(static_cast<int>(in.scene.size())); ++id) {
      const int step = quant * (id < scene_channel(0) ? fap_spec(id + kFirstLowLevelFap).step : 1);
      ASSERT_LE(std::abs(std::int64_t{channel_value(out, id)} - channel_value(in, id)),
                quant == 1 ? step / 2 : step)
          << "frame " << i << ", channel " << id;
    }
  }
}

double mean_harm(const std::vector<FaceFrame>& frames, const std::vector<Packet>& packets) {
  const Sensitivity sensitivity = paired_sensitivity();
  const int size = static_cast<int>(sensitivity.channels.size());
  const auto decoded = decode_all(packets);
  double sum = 0;
  for (std::size_t t = 0; t < frames.size(); ++t) {
    const auto error = [&](int id) {
      return 1.0 * channel_value(decoded[t].frame, id) - channel_value(frames[t], id);
    };
    for (int k = 0; k < size * size; ++k) {
      sum += error(k / size) * sensitivity.matrix[k] * error(k % size);
    }
  }
  return sum / static_cast<double>(frames.size());
}

TEST(FaceCoding, ErrorsStayWithinTheirBound) {
  for (const int quant : {1, 2, 7, 31}) expect_within_bound(talking_frames(300), quant);
}

TEST(FaceCoding, AnyValuesOnAllChannelsSurvive) {
  std::mt19937 random(2);
  const auto wild = [&] {
    const auto value = static_cast<std::int32_t>(random()) >> random() % 32;
    return std::array{Limits::min(), Limits::max(), value, value}[random() % 4];
  };
  std::vector<FaceFrame> frames(60);
  for (FaceFrame& frame : frames) {
    for (int number = 3; number <= kFapCount; ++number) frame.faps.set(number, wild());
    for (int i = 0; i < kMaxSceneValues; ++i) frame.scene.push_back(wild());
  }
  for (const int quant : {1, 31}) expect_within_bound(frames, quant);
  EXPECT_EQ(decode_all(encode_all(with_sensitivity(frames, paired_sensitivity()))).size(), 60);
}

TEST(FaceCoding, MasksVisemesExpressionsAndPresenceMayChangeEveryFrame) {
  std::mt19937 random(3);
  const auto below = [&](unsigned end) { return static_cast<std::uint8_t>(random() % end); };
  auto frames = talking_frames(200);
  for (FaceFrame& frame : frames) {
    frame.face_present = below(4) != 0;
    for (int number = 3; number <= kFapCount; ++number) {
      if (below(3) != 0) continue;
      frame.faps.sent.flip(number);
      frame.faps.values[number] = 0;
      frame.faps.released[number] = !frame.faps.sent[number] && below(2) == 0;
    }
    frame.faps.sent[1] = below(2) == 0;
    frame.faps.sent[2] = below(2) == 0;
    if (frame.faps.sent[1]) frame.faps.viseme = {below(15), below(15), below(64), below(2) == 0};
    if (frame.faps.sent[2]) {
      frame.faps.expression = {below(7),  below(64),     below(7),
                               below(64), below(2) == 0, below(2) == 0};
    }
  }
  expect_within_bound(frames, 3);
  EXPECT_EQ(decode_all(encode_all(with_sensitivity(frames, paired_sensitivity()))).size(), 200);
}

TEST(FaceCoding, AStillOrAbsentFaceCostsOneByteAndDoesNotStirEvenAtKeys) {
  for (const Sensitivity& advice : {Sensitivity{}, paired_sensitivity()}) {
    auto frames = with_sensitivity(talking_frames(200), advice);
    // A FAP at 0 would still go there exactly.
    std::ranges::replace(std::span(frames.back().faps.values).subspan(3, 48), 0, 1);
    frames.resize(600, frames.back());
    for (int i = 200; i < 600; ++i) frames[i].face_present = i % 7 > 4;
    const auto packets = encode_all(frames);
    const auto decoded = decode_all(packets);
    for (int i = 200; i < 600; ++i) {
      ASSERT_TRUE(packets[i].key || packets[i].bytes.size() == 1) << i;
      ASSERT_TRUE(same_values(decoded[i].frame, decoded[199].frame)) << i;
      ASSERT_EQ(decoded[i].frame.face_present, frames[i].face_present);
    }
  }
}

TEST(FaceCoding, AFapThatStopsComesToRestWhileThoseItFollowedGoOn) {
  for (const Sensitivity& advice : {Sensitivity{}, paired_sensitivity()}) {
    auto frames = with_sensitivity(talking_frames(200), advice);
    for (int i = 100; i < 200; ++i) frames[i].faps.values[9] = 40;
    const auto decoded = decode_all(encode_all(frames));
    for (int i = 171; i < 200; ++i) {
      ASSERT_EQ(decoded[i].frame.faps.values[9], decoded[170].frame.faps.values[9]) << i;
    }
  }
}

TEST(FaceCoding, AConstantFapStaysConstantThroughKeys) {
  auto frames = talking_frames(200);
  for (FaceFrame& frame : frames) {
    frame.faps.values[7] = 123;
    frame.faps.values[9] = 0;
  }
  for (const int quant : {1, 2, 8, 31}) {
    const auto decoded = decode_all(encode_all(frames, {.quant = quant, .key_interval = 30}));
    for (const DecodedFrame& each : decoded) {
      ASSERT_EQ(each.frame.faps.values[7], decoded[0].frame.faps.values[7]) << quant;
      ASSERT_EQ(each.frame.faps.values[9], 0) << quant;
    }
  }
}

TEST(FaceCoding, AFapThatReturnsToZeroReachesIt) {
  auto one = talking_frames(100);
  auto all = one;
  for (int i = 50; i < 100; ++i) {
    one[i].faps.values[9] = 0;
    all[i].faps.values = {};
    all[i].scene = all[49].scene;
  }
  for (const auto& frames : {one, all}) {
    for (const FaceEncoderOptions& options :
         {FaceEncoderOptions{.quant = 1}, {.quant = 8}, {.quant = 31}, {.bitrate = 2000}}) {
      const auto decoded = decode_all(encode_all(frames, options));
      for (int i = 62; i < 100; ++i) ASSERT_EQ(decoded[i].frame.faps.values[9], 0) << i;
    }
  }
}

TEST(FaceCoding, ChannelsThatFollowOthersCostLittle) {
  const auto frames = talking_frames(250);
  auto causes_alone = frames;
  for (FaceFrame& frame : causes_alone) {
    frame.faps.sent = 0b111000;
    frame.scene.clear();
  }
  // 52 channels against 3.
  EXPECT_LT(joined(encode_all(frames)).size(), 7 * joined(encode_all(causes_alone)).size());
}

TEST(FaceCoding, ASensitivityBuysLessHarmForFewerBytes) {
  const auto frames = talking_frames(200);
  const auto plain = encode_all(frames, {.quant = 12});
  // A keen one, so that quant has fine steps near the same size.
  Sensitivity keen = paired_sensitivity();
  for (float& entry : keen.matrix) entry *= 3.5F;
  const auto advised = with_sensitivity(frames, keen);
  int quant = kMinQuant;
  while (joined(encode_all(advised, {.quant = quant})).size() > joined(plain).size()) ++quant;
  EXPECT_LT(mean_harm(frames, encode_all(advised, {.quant = quant})),
            0.9 * mean_harm(frames, plain));
}

TEST(FaceCoding, StepsFollowASensitivityThatComesLate) {
  auto frames = with_sensitivity(talking_frames(10), paired_sensitivity());
  for (int i = 0; i < 4; ++i) frames[i].sensitivity = {};
  const auto packets = encode_all(frames);
  for (int i = 1; i < 10; ++i) EXPECT_EQ(packets[i].key, i == 4);
}

TEST(FaceCoding, StepsFollowASensitivityThatGrows) {
  auto frames = with_sensitivity(talking_frames(100), paired_sensitivity());
  for (int i = 70; i < 100; ++i) {
    for (float& entry : frames[i].sensitivity.matrix) entry *= 20;
  }
  const auto packets = encode_all(frames);
  for (int i = 1; i < 100; ++i) EXPECT_EQ(packets[i].key, i == 70);
}

TEST(FaceCoding, ASenselessSensitivityIsIgnored) {
  const auto frames = talking_frames(30);
  for (const float entry : {NAN, INFINITY, -1.F}) {
    Sensitivity advice = paired_sensitivity();
    std::ranges::fill(advice.matrix, entry);
    EXPECT_EQ(joined(encode_all(with_sensitivity(frames, advice))), joined(encode_all(frames)));
  }
}

}  // namespace
}  // namespace snhc
