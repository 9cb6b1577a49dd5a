#pragma once

#include <array>
#include <memory>
#include <random>
#include <vector>

#include "codec/face_decoder.h"
#include "codec/face_encoder.h"

namespace snhc {

inline const TrackInfo kTestTrack{640, 480, {30000, 1001}, {16, 11}, {1, 2, 3, 4}};

/// FAPs 3 to 50 and four scene values, all following three smooth causes. Only integers and the
/// generator's own output are used, so every platform makes the same frames.
inline std::vector<FaceFrame> talking_frames(int count, unsigned seed = 1) {
  std::mt19937 random(seed);
  const auto up_to = [&](int most) { return static_cast<int>(random() % (2 * most + 1)) - most; };
  std::array<int, 3> causes{};
  std::array<int, 3> speeds{};
  std::vector<FaceFrame> frames(count);
  for (FaceFrame& frame : frames) {
    for (std::size_t i = 0; i < causes.size(); ++i) {
      speeds[i] += up_to(12) - speeds[i] / 4 - causes[i] / 16;
      causes[i] += speeds[i];
    }
    for (int number = 3; number <= 50; ++number) {
      frame.faps.set(number, fap_spec(number).step * causes[number % 3] * (number % 5 + 1) / 4);
    }
    frame.scene = {causes[0] * 3, -causes[1], causes[2] + 1000, 7};
  }
  return frames;
}

/// Errors matter in proportion to 1/QP, and those of each pair of neighbours nearly cancel.
inline Sensitivity paired_sensitivity() {
  constexpr int kSize = 48;
  Sensitivity sensitivity{{}, std::vector<float>(kSize * kSize)};
  for (int i = 0; i < kSize; ++i) {
    sensitivity.channels.push_back(static_cast<std::uint16_t>(i));
    for (const int j : {i, i ^ 1}) {
      sensitivity.matrix[i * kSize + j] =
          (i == j ? 2e-4F : 1.9e-4F) / static_cast<float>(kFaps[i + 2].step * kFaps[j + 2].step);
    }
  }
  return sensitivity;
}

inline std::vector<FaceFrame> with_sensitivity(std::vector<FaceFrame> frames,
                                               const Sensitivity& advice) {
  for (FaceFrame& frame : frames) frame.sensitivity = advice;
  return frames;
}

inline std::shared_ptr<const Bytes> made_up_head(std::size_t size, unsigned seed = 1) {
  std::mt19937 random(seed);
  Bytes head(size);
  for (std::uint8_t& byte : head) byte = static_cast<std::uint8_t>(random());
  return std::make_shared<const Bytes>(std::move(head));
}

template <class T>
void append(std::vector<T>& to, const std::vector<T>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

inline std::vector<Packet> encode_all(const std::vector<FaceFrame>& frames,
                                      const FaceEncoderOptions& options = {}) {
  FaceEncoder encoder(kTestTrack, options);
  std::vector<Packet> packets;
  for (const FaceFrame& frame : frames) append(packets, encoder.encode(frame));
  append(packets, encoder.drain());
  return packets;
}

inline std::vector<DecodedFrame> decode_all(const std::vector<Packet>& packets) {
  FaceDecoder decoder;
  std::vector<DecodedFrame> frames;
  std::uint64_t id = 0;
  for (const Packet& packet : packets) append(frames, decoder.decode(packet.bytes, id++));
  append(frames, decoder.drain());
  return frames;
}

inline Bytes joined(const std::vector<Packet>& packets) {
  Bytes bytes;
  for (const Packet& packet : packets) append(bytes, packet.bytes);
  return bytes;
}

inline bool same_values(const FaceFrame& a, const FaceFrame& b) {
  return a.faps == b.faps && a.scene == b.scene;
}

}  // namespace snhc
