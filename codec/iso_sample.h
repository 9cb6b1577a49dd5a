#pragma once

#include <cstddef>
#include <optional>

#include "codec/carriage.h"
#include "codec/iso_bits.h"
#include "codec/track_info.h"

/// The two forms of the iso syntax: a track of one sample a frame, and the bare byte stream.
/// See docs/formats/iso.md.
namespace snhc {

constexpr TrackTag kIsoFaceTag{'F', 'B', 'A', 'I'};

struct IsoSample {
  /// Set in a wrapped sample: one that needs no earlier sample to decode its face.
  std::optional<Fraction> frame_rate{};
  /// The plane and its padding. Empty for a skipped frame.
  Bytes plane{};
};

Bytes write_iso_sample(const IsoSample& sample);
/// Throws DataError for damage, and for a newer format.
IsoSample read_iso_sample(ByteSpan bytes);

/// Joins a track's samples into a bare stream (.fba). IsoSplitter does the opposite.
class IsoJoiner {
 public:
  IsoJoiner();

  /// The bytes that are ready, which may be none. Samples before the first wrapped one are left
  /// out, since nothing could decode them. Throws DataError.
  [[nodiscard]] Bytes add(ByteSpan sample);
  /// Samples were lost, so those up to the next wrapped one are left out too.
  void mark_discontinuity() { decodable_ = false; }
  /// The last bytes, with the end code. What is added afterwards is a new stream.
  [[nodiscard]] Bytes finish();

 private:
  BitWriter bits_;
  bool decodable_ = false;
};

}  // namespace snhc
