#include "codec/face_envelope.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <limits>
#include <string>

#include "codec/carriage.h"
#include "codec/error.h"
#include "codec/face_frame.h"

namespace snhc {
namespace {

enum Flag : std::uint8_t {
  kKey = 1,
  kHeadId = 2,
  kHeadPart = 4,
  kDctFlag = 8,
  kPca = 16,
  kTables = 32,
  kLearnedPca = 64,
  kRetouched = 128
};

constexpr std::string_view kSubject = "a face track's header";
constexpr std::size_t kChecksumSize = 4;
/// Added to a key's quant if its place follows, since the flags are all taken.
constexpr int kPlacedQuant = kMaxQuant + 1;

void write_checksum(ByteWriter& writer, std::uint32_t value) {
  for (int shift = 0; shift < 32; shift += 8)
    writer.byte(static_cast<std::uint8_t>(value >> shift));
}

std::uint32_t read_checksum(ByteReader& reader) {
  std::uint32_t value = 0;
  for (int shift = 0; shift < 32; shift += 8) value |= std::uint32_t{reader.byte()} << shift;
  return value;
}

void write_key(ByteWriter& writer, const KeyHeader& key) {
  const TrackInfo& track = key.track;
  const bool placed = key.place.number != 0;
  for (const int number :
       {track.width, track.height, track.frame_rate.numerator, track.frame_rate.denominator,
        track.pixel_aspect.numerator, track.pixel_aspect.denominator,
        key.quant + (placed ? kPlacedQuant : 0), key.scene_count}) {
    writer.varint(static_cast<std::uint32_t>(number));
  }
  writer.raw(track.colorimetry);
  if (key.head_id) write_checksum(writer, *key.head_id);
  if (placed) writer.raw(write_key_place(key.place));
}

int flags_of(const KeyHeader& key) {
  return kKey | (key.head_id ? kHeadId : 0) | (key.dct ? kDctFlag : 0) | (key.pca ? kPca : 0) |
         (key.has_tables ? kTables : 0) | (key.learned_pca ? kLearnedPca : 0) |
         (key.retouched ? kRetouched : 0);
}

KeyHeader read_key(ByteReader& reader, int flags) {
  constexpr int kAny = std::numeric_limits<int>::max();
  KeyHeader key;
  key.track.width = reader.varint_in(0, kMaxTrackSide, "the width");
  key.track.height = reader.varint_in(0, kMaxTrackSide, "the height");
  key.track.frame_rate = {reader.varint_in(0, kAny, "the frame rate"),
                          reader.varint_in(1, kAny, "the frame rate's denominator")};
  key.track.pixel_aspect = {reader.varint_in(1, kAny, "the pixel aspect"),
                            reader.varint_in(1, kAny, "the pixel aspect's denominator")};
  const int quant = reader.varint_in(kMinQuant, kPlacedQuant + kMaxQuant, "quant");
  key.quant = quant % kPlacedQuant;
  if (key.quant < kMinQuant) reader.fail("gives quant as 0");
  key.scene_count = reader.varint_in(0, kMaxSceneValues, "the count of scene values");
  for (std::uint8_t& number : key.track.colorimetry) number = reader.byte();
  if ((flags & kHeadId) != 0) key.head_id = read_checksum(reader);
  if (quant > kPlacedQuant) key.place = read_key_place(reader);
  key.dct = (flags & kDctFlag) != 0;
  key.pca = (flags & kPca) != 0;
  key.has_tables = (flags & kTables) != 0;
  key.learned_pca = (flags & kLearnedPca) != 0;
  key.retouched = (flags & kRetouched) != 0;
  if (key.retouched && !key.head_id) reader.fail("has retouches and no head");
  if ((key.has_tables && !key.head_id) || (key.learned_pca && !key.has_tables)) {
    reader.fail("uses tables that it does not name");
  }
  return key;
}

HeadPart read_head_part(ByteReader& reader) {
  const int size = reader.varint_in(1, kMaxHeadSize, "the head's size");
  const int offset = reader.varint_in(0, size - 1, "the place of a head's part");
  const ByteSpan bytes =
      reader.raw(reader.varint_in(1, size - offset, "the size of a head's part"));
  return {static_cast<std::size_t>(size), static_cast<std::size_t>(offset),
          Bytes(bytes.begin(), bytes.end())};
}

/// What lies between the version and the checksum. Every version keeps those two in their places,
/// so that damage is not taken for a newer format.
ByteSpan checked_body(ByteSpan payload) {
  ByteReader reader(payload, kSubject);
  if (payload.size() <= kChecksumSize) reader.fail("is cut short");
  const ByteSpan covered = reader.raw(payload.size() - kChecksumSize);
  const bool intact = read_checksum(reader) == checksum(covered);
  if (covered[0] > kFaceFormatVersion) {
    throw DataError("the face track " + std::string(intact ? "has" : "is damaged, or has") +
                    " format version " + std::to_string(covered[0]) +
                    ", and this decoder reads up to version " + std::to_string(kFaceFormatVersion));
  }
  if (!intact || covered[0] == 0) reader.fail("is damaged: its checksum is wrong");
  return covered.subspan(1);
}

}  // namespace

std::uint32_t checksum(ByteSpan bytes) {
  return static_cast<std::uint32_t>(crc32_z(0, bytes.data(), bytes.size()));
}

void check_track(const TrackInfo& track) {
  if (track.width < 0 || track.width > kMaxTrackSide || track.height < 0 ||
      track.height > kMaxTrackSide) {
    throw DataError("a track's picture cannot be " + std::to_string(track.width) + "x" +
                    std::to_string(track.height) + ": a side is at most " +
                    std::to_string(kMaxTrackSide));
  }
  if (track.frame_rate.numerator < 0 || track.frame_rate.denominator < 1 ||
      track.pixel_aspect.numerator < 1 || track.pixel_aspect.denominator < 1) {
    throw DataError("a track's frame rate or pixel aspect is not a positive fraction");
  }
}

bool holds_start_code(ByteSpan packet) {
  constexpr std::array<std::uint8_t, 3> kStart{0, 0, 1};
  return std::search(packet.begin(), packet.end(), kStart.begin(), kStart.end()) != packet.end();
}

Bytes write_envelope(const FaceEnvelope& envelope) {
  const auto& [key, part, frame_code, loose_head_id] = envelope;
  ByteWriter body;
  body.byte(kFaceFormatVersion);
  body.byte((key ? flags_of(*key) : 0) | (part ? kHeadPart : 0) | (loose_head_id ? kHeadId : 0));
  if (loose_head_id) write_checksum(body, *loose_head_id);
  if (key) write_key(body, *key);
  if (part) {
    body.varint(static_cast<std::uint32_t>(part->head_size));
    body.varint(static_cast<std::uint32_t>(part->offset));
    body.block(part->bytes);
  }
  body.raw(frame_code);
  const Bytes covered = body.take();
  body.raw(covered);
  write_checksum(body, checksum(covered));
  return wrap_sample(kFaceTag, body.take());
}

FaceEnvelope read_envelope(ByteSpan sample) {
  const Bytes payload = unwrap_sample(kFaceTag, sample);
  ByteReader reader(checked_body(payload), kSubject);
  const int flags = reader.byte();
  FaceEnvelope envelope;
  if (flags == (kHeadPart | kHeadId)) {
    envelope.loose_head_id = read_checksum(reader);
  } else if ((flags & kKey) == 0 && flags != kHeadPart) {
    reader.fail("has a key's flags outside a key");
  }
  if ((flags & kKey) != 0) envelope.key = read_key(reader, flags);
  if ((flags & kHeadPart) != 0) envelope.head_part = read_head_part(reader);
  envelope.frame_code.assign(reader.rest().begin(), reader.rest().end());
  if (envelope.key && envelope.frame_code.empty()) reader.fail("is a key without a frame");
  if (envelope.loose_head_id && !envelope.frame_code.empty()) {
    reader.fail("has a frame beside a loose part of a head");
  }
  return envelope;
}

}  // namespace snhc
