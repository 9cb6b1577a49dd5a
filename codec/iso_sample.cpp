#include "codec/iso_sample.h"

#include <algorithm>
#include <bit>
#include <limits>

#include "codec/face_envelope.h"
#include "codec/iso_headers.h"

namespace snhc {
namespace {

constexpr std::uint8_t kVersion = 1;
constexpr std::size_t kIsoChecksumSize = 4;
/// As a plane it would start an intra one with a face, and those are always wrapped.
constexpr std::uint8_t kSkippedFrame = 0xFF;
constexpr std::uint32_t kStartCodePrefix = 0x100;

Bytes iso_checksum_bytes(ByteSpan bytes) {
  BitWriter bits;
  bits.write(checksum(bytes), 32);
  return bits.take();
}

IsoSample read_wrapped(ByteSpan bytes) {
  const Bytes payload = unwrap_sample(kIsoFaceTag, bytes);
  const ByteSpan body =
      ByteSpan(payload).first(std::max(payload.size(), kIsoChecksumSize) - kIsoChecksumSize);
  if (body.empty() ||
      !std::ranges::equal(iso_checksum_bytes(body), ByteSpan(payload).last(kIsoChecksumSize))) {
    fail_iso("is damaged: a key sample's checksum is wrong");
  }
  ByteReader reader(body, "a key sample");
  if (const int version = reader.byte(); version != kVersion) {
    reader.fail("has format version " + std::to_string(version) + "; only version 1 is known");
  }
  constexpr int kMost = std::numeric_limits<int>::max();
  const Fraction rate{reader.varint_in(0, kMost, "frame rate"),
                      reader.varint_in(1, kMost, "frame rate")};
  return {rate, Bytes(reader.rest().begin(), reader.rest().end())};
}

}  // namespace

Bytes write_iso_sample(const IsoSample& sample) {
  if (!sample.frame_rate) {
    return sample.plane.empty() ? Bytes{kSkippedFrame} : escape_sample(sample.plane);
  }
  ByteWriter writer;
  writer.byte(kVersion);
  writer.varint(sample.frame_rate->numerator);
  writer.varint(sample.frame_rate->denominator);
  writer.raw(sample.plane);
  const Bytes body = writer.take();
  writer.raw(body);
  writer.raw(iso_checksum_bytes(body));
  return wrap_sample(kIsoFaceTag, writer.take());
}

IsoSample read_iso_sample(ByteSpan bytes) {
  if (bytes.empty() || bytes.size() > kMaxSampleSize) {
    fail_iso("is damaged: a sample has " + std::to_string(bytes.size()) + " bytes");
  }
  if (bytes[0] == 0) return read_wrapped(bytes);
  if (bytes.size() == 1 && bytes[0] == kSkippedFrame) return {};
  IsoSample sample{.plane = unescape_sample(bytes)};
  if (sample.plane.size() != bytes.size() &&
      !std::ranges::equal(escape_sample(sample.plane), bytes)) {
    fail_iso("is damaged: a sample holds a start code");
  }
  return sample;
}

IsoJoiner::IsoJoiner() { bits_.write(kStartCodePrefix | kIsoObjectStart, 32); }

Bytes IsoJoiner::add(ByteSpan sample) {
  const auto [frame_rate, plane] = read_iso_sample(sample);
  decodable_ = decodable_ || frame_rate.has_value();
  // A skipped frame is counted in the plane that follows it.
  if (!decodable_ || plane.empty()) return {};
  const int padding = std::countr_one(plane.back()) + 1;
  if (padding > 8) fail_iso("is damaged: a sample does not end in padding");
  bits_.copy(BitReader(plane), plane.size() * 8 - padding);
  return bits_.take();
}

Bytes IsoJoiner::finish() {
  bits_.padding();
  bits_.write(kStartCodePrefix | kIsoObjectEnd, 32);
  return std::exchange(*this, {}).bits_.take();
}

}  // namespace snhc
