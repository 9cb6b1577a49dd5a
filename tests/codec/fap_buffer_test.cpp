#include "codec/fap_buffer.h"

#include <gtest/gtest.h>

#include <cmath>
#include <cstring>
#include <functional>

#include "codec/error.h"
#include "include/snhc.h"

namespace snhc {
namespace {

FaceFrame full_frame() {
  FaceFrame frame;
  frame.faps.set(3, 400);
  frame.faps.set(68, -2'000'000'000);
  frame.faps.sent.set(1).set(2);
  frame.faps.released.set(4).set(67);
  frame.faps.viseme = {14, 2, 63, true};
  frame.faps.expression = {6, 63, 1, 20, true, false};
  frame.face_present = false;
  frame.scene = {-1, 0, 70000};
  frame.head = std::make_shared<const Bytes>(Bytes{1, 2, 3, 4, 5});
  frame.sensitivity = {{0, 7, 68}, {2, 1, 0, 1, 2, 0, 0, 0, 3}};
  return frame;
}

Bytes with_fixed_part(Bytes bytes, const std::function<void(SnhcFapFrame&)>& change) {
  SnhcFapFrame fixed;
  std::memcpy(&fixed, bytes.data(), sizeof fixed);
  fixed.size = bytes.size();
  change(fixed);
  std::memcpy(bytes.data(), &fixed, sizeof fixed);
  return bytes;
}

Bytes with_chunk(Bytes bytes, const char* tag, std::uint32_t size) {
  const std::size_t start = bytes.size();
  bytes.resize(start + sizeof(SnhcChunk) + (size + 3) / 4 * 4);
  std::memcpy(&bytes[start], tag, 4);
  std::memcpy(&bytes[start + 4], &size, 4);
  return with_fixed_part(bytes, [](SnhcFapFrame&) {});
}

testing::AssertionResult refused(const Bytes& bytes, std::string_view cause) {
  try {
    read_fap_buffer(bytes);
  } catch (const DataError& error) {
    if (std::string(error.what()).find(cause) != std::string::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << error.what();
  }
  return testing::AssertionFailure() << "it was read";
}

TEST(FapBuffer, KeepsEveryFieldAtAnyAlignment) {
  const FaceFrame frame = full_frame();
  Bytes bytes = write_fap_buffer(frame);
  bytes.insert(bytes.begin(), 0);
  const FaceFrame back = read_fap_buffer(ByteSpan(bytes).subspan(1));
  EXPECT_EQ(back.faps, frame.faps);
  EXPECT_FALSE(back.face_present);
  EXPECT_EQ(back.scene, frame.scene);
  EXPECT_EQ(*back.head, *frame.head);
  EXPECT_EQ(back.sensitivity, frame.sensitivity);
}

TEST(FapBuffer, KeepsRetouchesAndTheTrackersFigures) {
  FaceFrame frame;
  EXPECT_EQ(write_fap_buffer(frame).size(), sizeof(SnhcFapFrame));
  frame.confidence = 0;
  frame.intensities = {0.5F, -1, 2};
  for (const Retouch& retouch : {Retouch{}, Retouch{true, {}}, Retouch{false, {0, 1, 2, 3}}}) {
    frame.retouch = retouch;
    const FaceFrame back = read_fap_buffer(write_fap_buffer(frame));
    EXPECT_EQ(back.retouch, retouch);
    EXPECT_EQ(back.confidence, frame.confidence);
    EXPECT_EQ(back.intensities, frame.intensities);
  }
  frame.intensities[1] = NAN;
  EXPECT_TRUE(refused(write_fap_buffer(frame), "intensity that is not finite"));
  frame.confidence = 1.5F;
  EXPECT_TRUE(refused(write_fap_buffer(frame), "confidence"));
  EXPECT_TRUE(refused(with_chunk(write_fap_buffer({}), SNHC_CHUNK_INTENSITIES, 3), "broken"));
}

TEST(FapBuffer, HasThePublishedLayout) {
  EXPECT_EQ(offsetof(SnhcFapFrame, size), 8U);
  EXPECT_EQ(offsetof(SnhcFapFrame, values), 12U);
  EXPECT_EQ(offsetof(SnhcFapFrame, viseme), 288U);
  EXPECT_EQ(offsetof(SnhcFapFrame, expression), 292U);
  EXPECT_EQ(offsetof(SnhcFapFrame, sent), 298U);
  EXPECT_EQ(offsetof(SnhcFapFrame, released), 367U);
  const Bytes bytes = write_fap_buffer(full_frame());
  ASSERT_EQ(bytes.size(), 436U + (8 + 12) + (8 + 8) + (8 + 44));
  EXPECT_EQ(std::string(&bytes[0], &bytes[4]), "SFAP");
  EXPECT_EQ(std::string(&bytes[436], &bytes[440]), "SCEN");
  EXPECT_EQ(std::string(&bytes[456], &bytes[460]), "HEAD");
  EXPECT_EQ(std::string(&bytes[472], &bytes[476]), "SENS");
}

TEST(FapBuffer, ReadsWhatTheCHeaderMakes) {
  SnhcFapFrame fixed;
  snhc_fap_frame_init(&fixed);
  snhc_fap_frame_set(&fixed, 3, 400);
  EXPECT_TRUE(snhc_fap_frame_is_valid(&fixed));
  const FaceFrame frame =
      read_fap_buffer({reinterpret_cast<const std::uint8_t*>(&fixed), sizeof fixed});
  FapFrame expected;
  expected.set(3, 400);
  EXPECT_EQ(frame.faps, expected);
  EXPECT_TRUE(frame.face_present);
  EXPECT_FALSE(frame.head);
  fixed.version = 2;
  EXPECT_FALSE(snhc_fap_frame_is_valid(&fixed));
}

TEST(FapBuffer, SkipsAnUnknownChunk) {
  const Bytes bytes = with_chunk(with_chunk(write_fap_buffer({}), "NEW!", 5), "SCEN", 8);
  EXPECT_EQ(read_fap_buffer(bytes).scene.size(), 2U);
}

TEST(FapBuffer, RefusesEveryTruncationAndATrailingByte) {
  Bytes bytes = write_fap_buffer(full_frame());
  for (auto end = bytes.begin(); end != bytes.end(); ++end) {
    EXPECT_THROW(read_fap_buffer(Bytes(bytes.begin(), end)), DataError);
  }
  bytes.push_back(0);
  EXPECT_THROW(read_fap_buffer(bytes), DataError);
}

TEST(FapBuffer, NamesEachFaultOfTheFixedPart) {
  const auto changed = [](auto change) { return with_fixed_part(write_fap_buffer({}), change); };
  EXPECT_TRUE(refused(changed([](auto& f) { f.magic[0] = 'x'; }), "SFAP"));
  EXPECT_TRUE(refused(changed([](auto& f) { f.version = 2; }), "version 2"));
  EXPECT_TRUE(refused(changed([](auto& f) { f.flags = 2; }), "flag"));
  EXPECT_TRUE(refused(changed([](auto& f) { f.sent[9] = 2; }), "sent"));
  EXPECT_TRUE(refused(changed([](auto& f) { f.viseme.select2 = 15; }), "viseme of 15"));
  EXPECT_TRUE(refused(changed([](auto& f) { f.expression.intensity1 = 64; }), "intensity of 64"));
}

TEST(FapBuffer, NamesEachFaultOfAChunk) {
  const Bytes plain = write_fap_buffer({});
  EXPECT_TRUE(refused(with_chunk(plain, "SCEN", 6), "broken scene"));
  EXPECT_TRUE(refused(with_chunk(plain, "SCEN", 4 * (kMaxSceneValues + 1)), "scene values"));
  EXPECT_TRUE(refused(with_chunk(with_chunk(plain, "HEAD", 1), "HEAD", 1), "two HEAD"));
  EXPECT_TRUE(refused(with_chunk(plain, "SENS", 7), "impossible size"));
  const auto with = [](Sensitivity sensitivity) {
    FaceFrame frame;
    frame.sensitivity = std::move(sensitivity);
    return write_fap_buffer(frame);
  };
  EXPECT_TRUE(refused(with({{4, 4}, {1, 0, 0, 1}}), "out of order"));
  EXPECT_TRUE(refused(with({{scene_channel(0)}, {1}}), "do not exist"));
  EXPECT_TRUE(refused(with({{4}, {NAN}}), "finite"));
}

}  // namespace
}  // namespace snhc
