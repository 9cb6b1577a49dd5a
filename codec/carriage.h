#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/bytes.h"

/// Dresses a stream as a 16x16 MPEG-4 video, which stock muxers, payloaders and players accept.
/// A key sample is wrapped: its payload is user data before a grey picture. Others are only
/// escaped. See docs/formats/stream.md.
namespace snhc {

/// Names what a track carries.
using TrackTag = std::array<char, 4>;
/// A face track in the extended syntax.
constexpr TrackTag kFaceTag{'F', 'B', 'A', '1'};

/// The width and height that the container must state.
constexpr int kCarrierSide = 16;
/// RTP's size field has 13 bits.
constexpr std::size_t kMaxSampleSize = 8191;
/// The largest payload that is sure to fit a sample once wrapped.
constexpr std::size_t kMaxWrappedPayload = 8140;

/// One sample of a track.
struct Packet {
  Bytes bytes;
  bool key = false;  ///< decoding can start here
  /// False for a packet that stands for no frame: the rest of a head that outlasts the frames it
  /// draws. It needs a time of its own between its neighbours', or after the last.
  bool has_frame = true;
};

Bytes make_codec_data(TrackTag tag);
bool codec_data_has_tag(ByteSpan codec_data, TrackTag tag);

Bytes wrap_sample(TrackTag tag, ByteSpan payload);
/// Whether `bytes`, of which 8 are needed, start a wrapped sample with this tag.
bool starts_wrapped_sample(ByteSpan bytes, TrackTag tag);
/// The size of the wrapped sample that starts `bytes`, or nothing if its end is yet to come.
std::optional<std::size_t> wrapped_sample_size(ByteSpan bytes);
/// The payload. Throws DataError unless `sample` is one whole wrapped sample with this tag.
Bytes unwrap_sample(TrackTag tag, ByteSpan sample);

/// Puts a byte 3 after each pair of zeros, so that no start code remains. A payload that does not
/// start with a zero can then be told from a wrapped sample by its first byte.
Bytes escape_sample(ByteSpan payload);
/// Undoes escape_sample(), as far as the first pair of zeros that no 3 follows.
Bytes unescape_sample(ByteSpan bytes);

}  // namespace snhc
