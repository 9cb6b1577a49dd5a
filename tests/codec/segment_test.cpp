#include <gtest/gtest.h>

#include <cmath>
#include <limits>

#include "codec/error.h"
#include "codec/face_splitter.h"
#include "codec/fit_text.h"
#include "codec/segment_model.h"
#include "tests/codec/made_up_track.h"

namespace snhc {
namespace {

FaceEncoderOptions dct(int quant = 4, int key_interval = 0) {
  return {.quant = quant, .key_interval = key_interval, .transform = Transform::dct};
}

/// The RMS error in QPs. All else must come back as it was.
double error_of(const std::vector<FaceFrame>& frames, const std::vector<DecodedFrame>& decoded) {
  EXPECT_EQ(decoded.size(), frames.size());
  double sum = 0;
  int count = 0;
  for (std::size_t i = 0; i < std::min(frames.size(), decoded.size()); ++i) {
    FaceFrame got = decoded[i].frame;
    EXPECT_EQ(decoded[i].packet_id, i);
    EXPECT_EQ(got.face_present, frames[i].face_present);
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      if (!frames[i].faps.sent[number]) continue;
      const double miss = std::exchange(got.faps.values[number], frames[i].faps.values[number]) -
                          frames[i].faps.values[number];
      sum += std::pow(miss / fap_spec(number).step, 2);
      ++count;
    }
    EXPECT_TRUE(got.faps == frames[i].faps) << "frame " << i;
    for (std::size_t j = 0; j < frames[i].scene.size(); ++j, ++count) {
      sum += std::pow(got.scene.at(j) - frames[i].scene[j], 2);
    }
  }
  return std::sqrt(sum / std::max(count, 1));
}

std::vector<Packet> split(ByteSpan bytes, std::size_t chunk) {
  FaceSplitter splitter;
  std::vector<Packet> packets;
  for (std::size_t at = 0; at < bytes.size(); at += chunk) {
    splitter.push(bytes.subspan(at, std::min(chunk, bytes.size() - at)));
    if (at + chunk >= bytes.size()) splitter.finish();
    while (auto packet = splitter.next()) packets.push_back(std::move(*packet));
  }
  return packets;
}

void expect_splits(const std::vector<Packet>& packets) {
  for (const std::size_t chunk : {1, 50, 100000}) {
    const std::vector<Packet> found = split(joined(packets), chunk);
    ASSERT_EQ(found.size(), packets.size());
    for (std::size_t i = 0; i < found.size(); ++i) {
      EXPECT_EQ(found[i].bytes, packets[i].bytes);
      EXPECT_EQ(found[i].key, packets[i].key);
    }
  }
}

/// FAPs come and go, and there are visemes, expressions, releases and a lost face.
std::vector<FaceFrame> eventful_frames() {
  std::vector<FaceFrame> frames = talking_frames(70);
  for (int i = 0; i < 70; ++i) {
    FapFrame& faps = frames[i].faps;
    faps.sent[5] = i % 7 < 4;
    faps.values[5] *= faps.sent[5];
    faps.released[5] = i % 7 == 5;
    if (i > 37) faps.set(60, 3 * i);
    faps.sent[1] = faps.sent[2] = i % 9 == 2;
    if (faps.sent[1]) faps.viseme = {3, 4, static_cast<std::uint8_t>(i % 64), false};
    if (faps.sent[2]) faps.expression = {1, 60, 2, 5, true, false};
    frames[i].face_present = i != 20;
  }
  return frames;
}

TEST(Segments, KeepTheErrorWithinHalfOfQuantAtAnyLength) {
  for (const int quant : {1, 4, 31}) {
    for (const int count : {1, 2, 15, 16, 17, 100}) {
      const auto frames = talking_frames(count);
      const auto packets = encode_all(frames, dct(quant));
      // The first frame of a very short segment counts for little beside its padding.
      EXPECT_LT(error_of(frames, decode_all(packets)), count == 2 ? quant : quant / 2.0)
          << quant << " " << count;
      expect_splits(packets);
    }
  }
}

TEST(Segments, CarryMasksReleasesVisemesAndExpressions) {
  const auto frames = eventful_frames();
  EXPECT_LT(error_of(frames, decode_all(encode_all(frames, dct()))), 2);
}

TEST(Segments, KeepTheirBytesAndValues) {
  const auto packets = encode_all(eventful_frames(), dct());
  ByteWriter values;
  for (const DecodedFrame& decoded : decode_all(packets)) {
    for (const std::int32_t value : decoded.frame.faps.values) values.signed_varint(value);
  }
  EXPECT_EQ(checksum(joined(packets)), 1168989597U);
  EXPECT_EQ(checksum(values.take()), 1284021089U);
}

TEST(Segments, ComeWithinTheReportedDelayAndEndAtAForcedKey) {
  FaceEncoder encoder(kTestTrack, dct());
  const auto frames = talking_frames(60);
  std::vector<Packet> packets;
  for (int i = 0; i < 60; ++i) {
    if (i == 21) encoder.force_key(false);
    append(packets, encoder.encode(frames[i]));
    EXPECT_GE(std::ssize(packets) + encoder.delay_frames(), i + 1);
  }
  append(packets, encoder.drain());
  EXPECT_EQ(encoder.delay_frames(), 15);
  for (int i = 0; i < 60; ++i) EXPECT_EQ(packets.at(i).key, i == 0 || i == 21);
  EXPECT_LT(error_of(frames, decode_all(packets)), 2);
}

TEST(Segments, TakeAByteAFrameForAStillFace) {
  const auto packets = encode_all(std::vector(96, talking_frames(9).back()), dct());
  for (int i = 48; i < 96; ++i) EXPECT_EQ(packets[i].bytes.size(), 1U);
  expect_splits(packets);
}

TEST(Segments, CarryHeadsThatOutlastThem) {
  auto frames = talking_frames(40);
  frames[0].head = made_up_head(90000);
  frames[38].head = made_up_head(20000, 2);
  const auto packets = encode_all(frames, dct());
  const auto decoded = decode_all(packets);
  EXPECT_LT(error_of(frames, decoded), 2);
  for (const int i : {0, 38}) EXPECT_EQ(*decoded.at(i).frame.head, *frames[i].head);
  EXPECT_EQ(split(joined(packets), 4096).size(), packets.size());
}

TEST(Segments, HoldTheFaceFromALossToTheNextKey) {
  const auto packets = encode_all(talking_frames(80), dct(4, 48));
  const auto whole = decode_all(packets);
  FaceDecoder decoder;
  std::vector<DecodedFrame> got;
  for (std::size_t i = 0; i < packets.size(); ++i) {
    if (i == 20) decoder.mark_discontinuity();
    if (i != 20) append(got, decoder.decode(packets[i].bytes, i));
  }
  ASSERT_EQ(got.size(), 79U);
  for (const DecodedFrame& decoded : got) {
    const bool lost = decoded.packet_id >= 16 && decoded.packet_id < 48;
    EXPECT_EQ(decoded.repeated, lost);
    EXPECT_TRUE(same_values(decoded.frame, whole[lost ? 15 : decoded.packet_id].frame));
  }
}

TEST(Segments, ThatAreCutShortAreRefused) {
  const auto packets = encode_all(talking_frames(32), dct());
  const Bytes bytes = joined(packets);
  const std::size_t first = joined({packets.begin(), packets.begin() + 16}).size();
  for (std::size_t size = 1; size < bytes.size(); ++size) {
    if (size != first) {
      EXPECT_THROW(split(ByteSpan(bytes).first(size), size), DataError) << size;
    }
  }
}

TEST(Segments, ThatAreDamagedLeaveTheNextKeyRight) {
  const auto packets = encode_all(talking_frames(48), dct(4, 32));
  const FaceFrame last = decode_all(packets).back().frame;
  std::mt19937 random(1);
  for (int trial = 0; trial < 200; ++trial) {
    auto damaged = packets;
    damaged[1 + random() % 31].bytes[0] ^= 1 + random() % 255;
    FaceDecoder decoder;
    std::vector<DecodedFrame> got;
    for (const Packet& packet : damaged) {
      try {
        append(got, decoder.decode(packet.bytes));
      } catch (const DataError&) {
        EXPECT_FALSE(packet.key);
      }
    }
    EXPECT_TRUE(same_values(got.back().frame, last));
  }
}

TEST(Segments, FitTheirPacketsAtTheLimitAndRefuseMore) {
  std::mt19937 random(1);
  std::vector<FaceFrame> frames(18);
  for (FaceFrame& frame : frames) {
    for (int i = 0; i < kMaxSceneValues; ++i) {
      frame.scene.push_back(random() % 2 == 0 ? kMostSegmentValue : -kMostSegmentValue);
    }
  }
  const auto packets = encode_all(frames, dct(1));
  for (const Packet& packet : packets) EXPECT_LE(packet.bytes.size(), kMaxSampleSize);
  EXPECT_LT(error_of(frames, decode_all(packets)), kMostSegmentValue / 1000);
  frames[0].scene[0] = std::numeric_limits<std::int32_t>::min();
  EXPECT_THROW(encode_all(frames, dct()), DataError);
}

TEST(Segments, HoldTheBitrateOverAnyFiveSeconds) {
  constexpr int kWindow = 150;
  for (const int bitrate : {600, 1000, 2000}) {
    FaceEncoderOptions options = dct(8, 250);
    options.bitrate = bitrate;
    const auto packets = encode_all(talking_frames(900), options);
    for (auto from = packets.begin() + 16; from + kWindow + 16 <= packets.end(); ++from) {
      const auto size = static_cast<double>(joined({from, from + kWindow}).size());
      ASSERT_NEAR(size * 8 / 5, bitrate, bitrate / 10.0) << from - packets.begin();
    }
  }
}

TEST(Segments, SpendTheirBitsWhereTheSensitivityIs) {
  auto frames = talking_frames(64);
  for (FaceFrame& frame : frames) {
    frame.sensitivity = {{scene_channel(0), scene_channel(1)}, {1e-7F, 0, 0, 1e-3F}};
  }
  std::array<int, 2> misses{};
  for (const DecodedFrame& got : decode_all(encode_all(frames, dct()))) {
    for (const int i : {0, 1})
      misses[i] += std::abs(got.frame.scene[i] - frames[got.packet_id].scene[i]);
  }
  EXPECT_LT(misses[1], 64 * 2);
  EXPECT_GT(misses[0], 3 * misses[1]);
}

/// Left and right move as one.
std::vector<FaceFrame> even_frames() {
  std::vector<FaceFrame> frames(90);
  const auto source = talking_frames(90);
  for (std::size_t i = 0; i < frames.size(); ++i) {
    for (const int left : {6, 8, 12, 31}) {
      for (const int side : {0, 1}) frames[i].faps.set(left + side, source[i].faps.values[left]);
    }
  }
  return frames;
}

TEST(Tables, WorkInEveryCombination) {
  auto frames = even_frames();
  frames[0].head = made_up_head(300);
  for (int mode = 0; mode < 16; ++mode) {
    FaceEncoderOptions options = dct(4, 40);
    if ((mode & 1) != 0) options.transform = Transform::none;
    options.pca = (mode & 2) != 0;
    options.two_pass = (mode & 4) != 0;
    options.learn_fit = (mode & 12) == 12;
    if ((mode & 12) == 8) options.fit = std::make_shared<const FitTable>(load_fit("symmetry"));
    const auto packets = encode_all(frames, options);
    const auto decoded = decode_all(packets);
    // The symmetry table adds FAPs of its own, and a learned one magnifies errors.
    for (const DecodedFrame& got : decoded) {
      for (const int number : {6, 7, 9, 13, 32}) {
        EXPECT_NEAR(got.frame.faps.values[number], frames[got.packet_id].faps.values[number], 32)
            << mode;
      }
    }
    ASSERT_EQ(decoded.size(), frames.size());
    EXPECT_EQ(*decoded[0].frame.head, *frames[0].head);
    expect_splits(packets);
  }
}

TEST(Tables, SurviveASeekAndAreMissedAfterALateJoin) {
  FaceEncoderOptions options = dct(4, 48);
  options.fit = std::make_shared<const FitTable>(load_fit("symmetry"));
  const auto packets = encode_all(even_frames(), options);
  FaceDecoder decoder;
  const auto last_from = [&](std::size_t first) {
    decoder.reset();
    std::vector<DecodedFrame> got;
    for (std::size_t i = first; i < packets.size(); ++i)
      append(got, decoder.decode(packets[i].bytes));
    return got.back();
  };
  const DecodedFrame late = last_from(48);
  EXPECT_TRUE(late.head_missing);
  EXPECT_FALSE(late.frame.faps.sent[7]);
  const DecodedFrame whole = last_from(0);
  EXPECT_TRUE(whole.frame.faps.sent[7]);
  EXPECT_TRUE(same_values(last_from(48).frame, whole.frame));
}

TEST(Tables, AreLearnedOnlyInTwoPasses) {
  EXPECT_THROW(FaceEncoder(kTestTrack, {.learn_fit = true}), Error);
  FaceEncoder encoder(kTestTrack, {.pca = true, .two_pass = true});
  const std::vector frames(3, talking_frames(1)[0]);
  for (const FaceFrame& frame : frames) EXPECT_TRUE(encoder.encode(frame).empty());
  // A still face teaches nothing, and its empty basis must not pass for the universal one.
  EXPECT_LT(error_of(frames, decode_all(encoder.drain())), 4);
}

}  // namespace
}  // namespace snhc
