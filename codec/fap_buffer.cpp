#include "codec/fap_buffer.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <functional>
#include <string>
#include <type_traits>

#include "codec/buffer_layout.h"

namespace snhc {
namespace {

static_assert(SNHC_FAP_COUNT == kFapCount);
static_assert(sizeof(SnhcFapFrame) == 436 && sizeof(SnhcChunk) == 8);
static_assert(std::has_unique_object_representations_v<SnhcFapFrame>, "it must have no padding");

constexpr int kMaxViseme = 14;
constexpr int kMaxExpression = 6;
constexpr int kMaxWeight = 63;

SnhcFapFrame fixed_part(const FaceFrame& frame) {
  const auto& [sent, released, values, viseme, expression] = frame.faps;
  SnhcFapFrame fixed;
  snhc_fap_frame_init(&fixed);
  fixed.flags = frame.face_present ? 0 : SNHC_FAP_NO_FACE;
  for (int number = 1; number <= kFapCount; ++number) {
    fixed.sent[number] = sent[number] ? 1 : 0;
    fixed.released[number] = released[number] ? 1 : 0;
  }
  std::copy(values.begin() + kFirstLowLevelFap, values.end(), fixed.values + kFirstLowLevelFap);
  fixed.viseme = {viseme.select1, viseme.select2, viseme.blend, viseme.define};
  fixed.expression = {expression.select1,    expression.intensity1, expression.select2,
                      expression.intensity2, expression.init_face,  expression.define};
  return fixed;
}

FapFrame read_faps(const SnhcFapFrame& fixed, const ByteReader& reader) {
  const auto field = [&](std::uint8_t value, int most, const char* name) {
    if (value > most) {
      reader.fail(std::string("has ") + name + " of " + std::to_string(value) + ", outside 0 to " +
                  std::to_string(most));
    }
    return value;
  };
  const auto flag = [&](std::uint8_t value, const char* name) {
    return field(value, 1, name) != 0;
  };
  FapFrame faps;
  for (int number = 1; number <= kFapCount; ++number) {
    faps.sent[number] = flag(fixed.sent[number], "a sent flag");
    faps.released[number] = flag(fixed.released[number], "a released flag");
    if (number >= kFirstLowLevelFap) faps.values[number] = fixed.values[number];
  }
  faps.viseme = {field(fixed.viseme.select1, kMaxViseme, "a viseme"),
                 field(fixed.viseme.select2, kMaxViseme, "a viseme"),
                 field(fixed.viseme.blend, kMaxWeight, "a viseme blend"),
                 flag(fixed.viseme.define, "a define flag")};
  faps.expression = {field(fixed.expression.select1, kMaxExpression, "an expression"),
                     field(fixed.expression.intensity1, kMaxWeight, "an intensity"),
                     field(fixed.expression.select2, kMaxExpression, "an expression"),
                     field(fixed.expression.intensity2, kMaxWeight, "an intensity"),
                     flag(fixed.expression.init_face, "an init_face flag"),
                     flag(fixed.expression.define, "a define flag")};
  return faps;
}

std::vector<std::int32_t> read_scene(ByteSpan bytes, const ByteReader& reader) {
  if (bytes.size() % sizeof(std::int32_t) != 0) reader.fail("has a broken scene value");
  if (bytes.size() / sizeof(std::int32_t) > kMaxSceneValues) {
    reader.fail("has more than " + std::to_string(kMaxSceneValues) + " scene values");
  }
  return read_array<std::int32_t>(bytes);
}

std::vector<float> read_floats(ByteSpan bytes, const char* name, const ByteReader& reader) {
  if (bytes.size() % sizeof(float) != 0) reader.fail(std::string("has a broken ") + name);
  std::vector<float> values = read_array<float>(bytes);
  if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); })) {
    reader.fail(std::string("has a ") + name + " that is not finite");
  }
  return values;
}

float read_confidence(ByteSpan bytes, const ByteReader& reader) {
  const std::vector<float> values = read_floats(bytes, "confidence", reader);
  if (values.size() != 1 || values[0] < 0 || values[0] > 1) {
    reader.fail("has a confidence that is not one number from 0 to 1");
  }
  return values[0];
}

Retouch read_retouch(ByteSpan bytes, const ByteReader& reader) {
  if (bytes[0] > 1) reader.fail("has a retouch with an unknown flag");
  return {bytes[0] == 1, Bytes(bytes.begin() + 1, bytes.end())};
}

Sensitivity read_sensitivity(ByteSpan bytes, std::size_t scene_count, const ByteReader& reader) {
  const std::size_t channel_count = kLowLevelFapCount + scene_count;
  const auto size_for = [](std::size_t n) {
    return n * n * sizeof(float) + n * sizeof(std::uint16_t);
  };
  std::size_t count = 1;
  while (count < channel_count && size_for(count) < bytes.size()) ++count;
  if (size_for(count) != bytes.size()) reader.fail("has a sensitivity of an impossible size");

  const std::size_t matrix_size = count * count * sizeof(float);
  Sensitivity result{read_array<std::uint16_t>(bytes.subspan(matrix_size)),
                     read_floats(bytes.first(matrix_size), "sensitivity", reader)};
  if (std::ranges::adjacent_find(result.channels, std::greater_equal{}) != result.channels.end() ||
      result.channels.back() >= channel_count) {
    reader.fail("has a sensitivity whose channels are out of order or do not exist");
  }
  return result;
}

}  // namespace

Bytes write_fap_buffer(const FaceFrame& frame) {
  Bytes bytes(sizeof(SnhcFapFrame));
  if (!frame.scene.empty()) append_chunk(bytes, SNHC_CHUNK_SCENE, frame.scene);
  if (frame.head) append_chunk(bytes, SNHC_CHUNK_HEAD, *frame.head);
  if (const auto& [channels, matrix] = frame.sensitivity; !channels.empty()) {
    append_chunk(bytes, SNHC_CHUNK_SENSITIVITY, matrix, channels);
  }
  if (const auto& [restarts, code] = frame.retouch; restarts || !code.empty()) {
    const std::array flag{static_cast<std::uint8_t>(restarts)};
    append_chunk(bytes, SNHC_CHUNK_RETOUCH, flag, code);
  }
  if (frame.confidence) append_chunk(bytes, SNHC_CHUNK_CONFIDENCE, std::array{*frame.confidence});
  if (!frame.intensities.empty()) append_chunk(bytes, SNHC_CHUNK_INTENSITIES, frame.intensities);
  SnhcFapFrame fixed = fixed_part(frame);
  fixed.size = bytes.size();
  std::memcpy(bytes.data(), &fixed, sizeof fixed);
  return bytes;
}

FaceFrame read_fap_buffer(ByteSpan bytes) {
  ByteReader reader(bytes, "the FAP buffer");
  const auto fixed = read_struct<SnhcFapFrame>(reader);
  check_buffer_start(fixed, SNHC_FAP_MAGIC, SNHC_FAP_VERSION, SNHC_FAP_NO_FACE, bytes.size(),
                     reader);
  const auto [scene, head, sensitivity, retouch, confidence, intensities] = find_chunks(
      reader, std::array{SNHC_CHUNK_SCENE, SNHC_CHUNK_HEAD, SNHC_CHUNK_SENSITIVITY,
                         SNHC_CHUNK_RETOUCH, SNHC_CHUNK_CONFIDENCE, SNHC_CHUNK_INTENSITIES});

  FaceFrame frame;
  frame.faps = read_faps(fixed, reader);
  frame.face_present = (fixed.flags & SNHC_FAP_NO_FACE) == 0;
  frame.scene = read_scene(scene, reader);
  if (!head.empty()) {
    frame.head = std::make_shared<const Bytes>(head.begin(), head.end());
  }
  if (!sensitivity.empty()) {
    frame.sensitivity = read_sensitivity(sensitivity, frame.scene.size(), reader);
  }
  if (!retouch.empty()) frame.retouch = read_retouch(retouch, reader);
  if (!confidence.empty()) frame.confidence = read_confidence(confidence, reader);
  frame.intensities = read_floats(intensities, "unit's intensity", reader);
  return frame;
}

}  // namespace snhc
