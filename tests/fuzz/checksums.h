#pragma once

#include <algorithm>

#include "codec/carriage.h"
#include "codec/face_envelope.h"
#include "codec/iso_sample.h"
#include "tests/fuzz/sections.h"

/// Makes checksums right again, so that mutated bytes reach the code behind them.
namespace snhc::fuzz {

constexpr std::size_t kCrcSize = 4;

/// The wrapped sample whose payload is `body` and its checksum.
inline Bytes sealed_sample(TrackTag tag, Bytes body) {
  const std::uint32_t sum = checksum(body);
  for (int shift = 0; shift < 32; shift += 8)
    body.push_back(static_cast<std::uint8_t>(sum >> (tag == kIsoFaceTag ? 24 - shift : shift)));
  return wrap_sample(tag, body);
}

/// Undoes sealed_sample().
inline Bytes unsealed_body(TrackTag tag, ByteSpan sample) {
  Bytes body = unwrap_sample(tag, sample);
  body.resize(body.size() - kCrcSize);
  return body;
}

enum class StillEnd : std::uint8_t { of_block, of_bytes };

/// Finds the stills by their first OBUs. A block's size is taken to have one or two bytes.
inline Bytes with_sound_stills(Bytes bytes, StillEnd end) {
  constexpr std::string_view kFirstObus("\x12\x00\x0A", 3);
  const std::string_view text = as_text(bytes);
  for (std::size_t at = text.find(kFirstObus, kCrcSize + 2); at != std::string_view::npos;
       at = text.find(kFirstObus, at + 1)) {
    const std::size_t start = at - kCrcSize;
    std::size_t size = bytes.size() - start;
    if (end == StillEnd::of_block) {
      const std::size_t last = bytes[start - 1];
      const std::size_t first = bytes[start - 2];
      const std::size_t wide = last << 7 | (first & 0x7F);
      size = std::min(size, first >= 0x80 && wide <= size ? wide : last);
    }
    if (size <= kCrcSize) continue;
    const std::uint32_t sum = checksum(ByteSpan(bytes).subspan(at, size - kCrcSize));
    for (std::size_t i = 0; i < kCrcSize; ++i)
      bytes[start + i] = static_cast<std::uint8_t>(sum >> (8 * i));
  }
  return bytes;
}

}  // namespace snhc::fuzz
