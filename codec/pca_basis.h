#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/bytes.h"
#include "codec/face_frame.h"

namespace snhc {

/// Turns the plane of two FAPs of one group.
struct PcaRotation {
  std::uint8_t first;
  std::uint8_t second;
  std::int8_t half_tangent;  ///< of the angle, in 128ths; so sine and cosine are fractions

  bool operator==(const PcaRotation&) const = default;
};

constexpr int kMaxPcaRotations = 1024;

/// The principal axes of each FAP group, as the Jacobi rotations that lead to them. Unlike a matrix
/// these are cheap to send, and stay orthonormal whichever FAPs a frame sends: a rotation is left
/// out unless the frame sends both of its FAPs.
class PcaBasis {
 public:
  PcaBasis() = default;
  /// Throws DataError unless each rotation joins two low-level FAPs of one group.
  explicit PcaBasis(std::vector<PcaRotation> rotations);

  /// Components take the places of the FAPs that are sent, scaled so that each place's own step
  /// suits it. Throws DataError if one does not fit 32 bits.
  [[nodiscard]] FapFrame to_components(const FapFrame& frame) const;
  /// Integer-exact.
  [[nodiscard]] FapFrame from_components(const FapFrame& frame) const;

  [[nodiscard]] const std::vector<PcaRotation>& rotations() const { return rotations_; }

  bool operator==(const PcaBasis&) const = default;

 private:
  std::vector<PcaRotation> rotations_;
};

/// Learned from many tracks, for use with no look-ahead.
const PcaBasis& universal_pca();

/// The axes of a track's motion from frame to frame, which is what its coders pay for. Rotations
/// stop where they would cost more bits than they save at `quant`.
PcaBasis learn_pca(std::span<const FapFrame> frames, int quant);

/// The same for several tracks, which count alike whatever their length and liveliness.
PcaBasis learn_common_pca(std::span<const std::vector<FapFrame>> tracks);

Bytes write_pca(const PcaBasis& basis);
/// Throws DataError.
PcaBasis read_pca(ByteSpan bytes);

}  // namespace snhc
