#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <vector>

#include "codec/face_frame.h"

/// What frames leave behind for later ones: FAPs that keep their values, and the visemes and
/// expressions that they define (docs/formats/faps.md). A player that skips frames must still learn
/// these.
namespace snhc {

/// Gathers it from the frames that are skipped.
class StandingFaps {
 public:
  void skip(const FapFrame& frame);
  /// What a player that has seen nothing needs in place of the skipped frames and `next`. Only the
  /// last is to be shown. There are others only where there are definitions.
  [[nodiscard]] std::vector<FapFrame> resume_with(const FapFrame& next) const;

 private:
  FapFrame held_;
  std::map<int, FapFrame> definitions_;
};

/// Follows under which keys it was said, for KeyPlace::standing.
class StandingKeys {
 public:
  /// `key` is the number of the latest key, which may be this frame.
  void add(const FapFrame& frame, std::uint32_t key);
  /// The keys whose frames must be skipped, in this order, by a player that starts at `next`.
  [[nodiscard]] std::vector<std::uint32_t> needed_by(const FapFrame& next) const;

 private:
  std::bitset<kFapCount + 1> held_;
  std::array<std::uint32_t, kFapCount + 1> changed_under_{};
  std::map<int, std::uint32_t> defined_under_;
};

}  // namespace snhc
