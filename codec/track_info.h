#pragma once

#include <array>
#include <cstdint>

namespace snhc {

constexpr int kMaxTrackSide = 16384;  ///< pixels

struct Fraction {
  int numerator = 0;
  int denominator = 1;

  bool operator==(const Fraction&) const = default;
};

/// The video that a track was made from. Containers lose these facts, so each key frame has them.
struct TrackInfo {
  int width = 0;  ///< 0, like the height, if there was no video
  int height = 0;
  Fraction frame_rate{25, 1};  ///< 0/1 if it varies
  Fraction pixel_aspect{1, 1};
  /// Range, matrix, transfer function and primaries. The core only carries them.
  std::array<std::uint8_t, 4> colorimetry{};

  bool operator==(const TrackInfo&) const = default;
};

}  // namespace snhc
