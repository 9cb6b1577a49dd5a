#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "codec/bytes.h"
#include "codec/fap_table.h"

namespace snhc {

/// FAP 1: two visemes (0 to 14), of which the first has the weight blend/63.
struct Viseme {
  std::uint8_t select1 = 0;
  std::uint8_t select2 = 0;
  std::uint8_t blend = 0;
  bool define = false;

  bool operator==(const Viseme&) const = default;
};

/// FAP 2: two expressions (0 to 6), each with an intensity of 0 to 63.
struct Expression {
  std::uint8_t select1 = 0;
  std::uint8_t intensity1 = 0;
  std::uint8_t select2 = 0;
  std::uint8_t intensity2 = 0;
  bool init_face = false;
  bool define = false;

  bool operator==(const Expression&) const = default;
};

/// The FAPs of one instant. `sent`, `released` and `values` are indexed by FAP number.
struct FapFrame {
  std::bitset<kFapCount + 1> sent;
  /// A FAP that is not sent keeps its last value, unless it is released here: from then on the
  /// player estimates it, as it does one that was never sent.
  std::bitset<kFapCount + 1> released;
  std::array<std::int32_t, kFapCount + 1> values{};  ///< of FAPs 3 to 68, each in its own unit
  Viseme viseme;
  Expression expression;

  void set(int number, std::int32_t value) {
    sent.set(number);
    values[number] = value;
  }
  bool operator==(const FapFrame&) const = default;
};

constexpr int kMaxSceneValues = 190;

/// Low-level FAPs and scene values in one numbering.
constexpr int fap_channel(int number) { return number - kFirstLowLevelFap; }
constexpr int scene_channel(int index) { return kLowLevelFapCount + index; }

/// How coding errors harm a frame's picture. For errors e on `channels`, each in its own unit,
/// e'Me is the share by which the face's squared error grows: 0.26 costs 1 dB.
struct Sensitivity {
  std::vector<std::uint16_t> channels;  ///< ascending
  std::vector<float> matrix;            ///< M, row by row; symmetric and positive definite

  bool operator==(const Sensitivity&) const = default;
};

struct SourcePicture;

/// Changes to the pictures that a head is drawn from. Its code is opaque to the stream.
struct Retouch {
  /// All earlier changes are undone first. The others build on every one since the last restart.
  bool restarts = false;
  Bytes code;  ///< may be empty

  bool operator==(const Retouch&) const = default;
};

/// All that a face track says about one video frame.
struct FaceFrame {
  FapFrame faps;
  /// False while no face is seen. The values are then those of the last frame that had one.
  bool face_present = true;
  /// What a picture needs beside FAPs, such as the head's place and the light. The head gives these
  /// numbers their meaning. Their count changes only with the head.
  std::vector<std::int32_t> scene;
  /// A coded head, on the first frame that it draws. It holds until the next one.
  std::shared_ptr<const Bytes> head;
  Retouch retouch;

  // What follows comes from the tracker, and is never coded.

  /// Advice to the encoder. Empty if there is none.
  Sensitivity sensitivity;
  /// The picture that was tracked (codec/source_picture.h), or null.
  std::shared_ptr<const SourcePicture> source;
  /// How far the FAPs can be trusted, from 0 to 1.
  std::optional<float> confidence;
  /// Of the units that `method=pbvd` fits, in their order.
  std::vector<float> intensities;
};

}  // namespace snhc
