#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/bytes.h"
#include "codec/key_place.h"
#include "codec/track_info.h"

namespace snhc {

constexpr int kFaceFormatVersion = 1;
constexpr int kMinQuant = 1;
constexpr int kMaxQuant = 31;
constexpr std::size_t kMaxHeadSize = std::size_t{4} << 20;
/// The most that an envelope's payload holds beside a head part's bytes, a key's place and the
/// frame's code.
constexpr std::size_t kMaxEnvelopeOverhead = 64;

/// All that a decoder needs to start.
struct KeyHeader {
  TrackInfo track;
  int quant = kMinQuant;
  int scene_count = 0;
  /// The checksum of the head that draws the frames from here on, if there is one.
  std::optional<std::uint32_t> head_id;
  bool dct = false;          ///< the frames are coded in segments
  bool pca = false;          ///< their FAPs are principal components
  bool has_tables = false;   ///< what `head_id` names is a FaceSetup with tables
  bool learned_pca = false;  ///< the basis is one of those
  bool retouched = false;    ///< each frame's code says whether it has a retouch
  KeyPlace place{};
};

struct HeadPart {
  std::size_t head_size = 0;
  std::size_t offset = 0;
  Bytes bytes;
};

/// A wrapped sample: a key, or one that carries part of a head. It has a checksum.
struct FaceEnvelope {
  std::optional<KeyHeader> key;
  std::optional<HeadPart> head_part;
  Bytes frame_code;  ///< empty if the sample stands for no frame
  /// Set if the part is a loose one, of the head with this checksum. It then has no key or frame.
  std::optional<std::uint32_t> loose_head_id{};
};

/// CRC-32.
std::uint32_t checksum(ByteSpan bytes);

/// Throws DataError unless a key header can hold the track.
void check_track(const TrackInfo& track);

/// Whether a sample is one, or else an escaped frame code.
inline bool is_envelope(ByteSpan sample) { return !sample.empty() && sample[0] == 0; }
/// Every wrapped sample does, and no bare one or piece of a segment.
bool holds_start_code(ByteSpan packet);

Bytes write_envelope(const FaceEnvelope& envelope);
/// Throws DataError for damage, and for a newer format.
FaceEnvelope read_envelope(ByteSpan sample);

}  // namespace snhc
