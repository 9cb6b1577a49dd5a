#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "codec/bytes.h"

/// A bundle is a network packet of numbered samples: the new ones, after repeats of those that went
/// before. See docs/formats/stream.md.
namespace snhc {

constexpr int kMostFramesPerBundle = 30;
constexpr int kMostRepeatedBundles = 8;

struct Bundle {
  std::uint16_t number = 0;  ///< of its first sample; it wraps round
  int repeats = 0;           ///< how many of the samples were sent before; fewer than all
  std::vector<ByteSpan> samples;
};

/// No other sample starts as a bundle does.
bool is_bundle(ByteSpan packet);
/// The result points into `packet`. Throws DataError for damage.
Bundle read_bundle(ByteSpan packet);

class BundleWriter {
 public:
  /// Each bundle repeats the new samples of `redundancy` bundles before it, as far as they fit.
  explicit BundleWriter(int redundancy) : redundancy_(redundancy) {}

  /// How many samples wait for take().
  [[nodiscard]] int count() const { return static_cast<int>(fresh_.size()); }
  [[nodiscard]] bool has_room_for(ByteSpan sample) const;
  /// Throws an Error if there is no room.
  void add(Bytes sample);
  /// Some sample must be waiting. The result has at most kMaxSampleSize bytes.
  [[nodiscard]] Bytes take();
  /// Drops the samples that wait, and repeats none from before.
  void forget();

 private:
  int redundancy_;
  std::uint16_t next_number_ = 0;
  std::vector<Bytes> fresh_;
  std::deque<std::vector<Bytes>> sent_;  ///< newest first
};

}  // namespace snhc
