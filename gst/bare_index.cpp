#include "gst/bare_index.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "codec/face_envelope.h"
#include "gst/bare_stream.h"
#include "gst/glue/guard.h"

namespace snhc {
namespace {

/// 17 minutes at 2 kbit/s.
constexpr std::size_t kMostDecodedBytes = std::size_t{256} << 10;

struct FoundKey {
  std::uint64_t offset;
  std::uint32_t number;
  Fraction rate;
};

/// The key that `bytes` start with, if they do.
std::optional<FoundKey> key_starting(ByteSpan bytes, std::uint64_t offset, TrackTag tag) {
  const auto size = starts_wrapped_sample(bytes, tag) ? wrapped_sample_size(bytes) : std::nullopt;
  if (!size) return std::nullopt;
  try {
    if (tag == kMeshTag) {
      const MeshUnit unit = read_mesh_sample(bytes.first(*size)).unit;
      if (unit.key) return FoundKey{offset, unit.place.number, unit.key->frame_rate};
    } else if (const auto key = read_envelope(bytes.first(*size)).key) {
      return FoundKey{offset, key->place.number, key->track.frame_rate};
    }
  } catch (const DataError& error) {
    GST_INFO("no key at byte %" G_GUINT64_FORMAT ": %s", offset, error.what());
  }
  return std::nullopt;
}

std::vector<FoundKey> find_bare_keys(const ReadBytes& read, std::uint64_t file_size, TrackTag tag) {
  constexpr std::size_t kStride = std::size_t{256} << 10;
  constexpr std::array<std::uint8_t, 4> kUserData{0, 0, 1, 0xB2};
  std::vector<FoundKey> keys;
  for (std::uint64_t start = 0; start < file_size; start += kStride) {
    const Bytes bytes = read(start, kStride + kMaxSampleSize);
    if (bytes.empty()) break;
    for (std::size_t at = 0;; ++at) {
      const void* found =
          memmem(bytes.data() + at, bytes.size() - at, kUserData.data(), kUserData.size());
      if (found == nullptr) break;
      at = static_cast<const std::uint8_t*>(found) - bytes.data();
      if (at >= kStride) break;
      const ByteSpan rest = ByteSpan(bytes).subspan(at);
      const auto key =
          key_starting(rest.first(std::min(rest.size(), kMaxSampleSize)), start + at, tag);
      if (key) keys.push_back(*key);
    }
  }
  return keys;
}

/// How much of a span that starts with a key was decoded, and how long that lasts.
struct DecodedSpan {
  std::uint64_t size = 0;
  GstClockTime duration = 0;
};

DecodedSpan decode_span(const ReadBytes& read, std::uint64_t offset, std::uint64_t size) {
  const Bytes bytes = read(offset, std::min<std::uint64_t>(size, kMostDecodedBytes));
  const bool whole = bytes.size() == size;
  BareStream stream;
  DecodedSpan span;
  try {
    while (const auto packet = stream.next(span.size, ByteSpan(bytes).subspan(span.size), whole))
      span = {span.size + packet->size, packet->timing.end()};
    if (whole) span.size = size;
  } catch (const Error& error) {
    GST_INFO("playing will stop at byte %" G_GUINT64_FORMAT ": %s", offset + span.size,
             error.what());
  }
  return span;
}

GstClockTime scaled_to_file(GstClockTime time, std::uint64_t offset, std::uint64_t file_size) {
  return offset == 0 ? GST_CLOCK_TIME_NONE : gst_util_uint64_scale(time, file_size, offset);
}

}  // namespace

BareIndex index_bare_file(const ReadBytes& read, std::uint64_t file_size) {
  const Bytes start = read(0, kFaceStreamProbeSize);
  const TrackTag tag = starts_wrapped_sample(start, kMeshTag) ? kMeshTag : kFaceTag;
  const auto keys = starts_wrapped_sample(start, tag) ? find_bare_keys(read, file_size, tag)
                                                      : std::vector<FoundKey>{};
  if (keys.empty() || keys[0].offset != 0) {
    const DecodedSpan span = decode_span(read, 0, file_size);
    return {{}, scaled_to_file(span.duration, span.size, file_size)};
  }
  BareIndex index;
  FrameClock clock;
  for (std::size_t n = 0; n < keys.size(); ++n) {
    const FoundKey& key = keys[n];
    index.keys.push_back({key.offset, clock});
    const bool is_last = n + 1 == keys.size();
    const std::uint64_t size = (is_last ? file_size : keys[n + 1].offset) - key.offset;
    // Numbers start again where two files were joined. A frame takes at least a byte.
    if (!is_last && keys[n + 1].number > key.number && keys[n + 1].number - key.number <= size) {
      clock.skip(keys[n + 1].number - key.number, key.rate);
      continue;
    }
    const DecodedSpan span = decode_span(read, key.offset, size);
    if (span.size < size) {
      index.duration =
          scaled_to_file(clock.now() + span.duration, key.offset + span.size, file_size);
      return index;
    }
    const Fraction rate = key.rate.numerator != 0 ? key.rate : kDefaultFrameRate;
    clock.skip(
        gst_util_uint64_scale_round(span.duration, rate.numerator, GST_SECOND * rate.denominator),
        key.rate);
  }
  index.duration = clock.now();
  return index;
}

}  // namespace snhc
