#include "mesh2d/mesh_samples.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "codec/error.h"
#include "codec/face_envelope.h"

namespace snhc {
namespace {

constexpr int kVersion = 1;
constexpr std::size_t kChecksumSize = 4;
/// Leaves room for the largest header and the checksum.
constexpr std::size_t kPartSize = kMaxWrappedPayload - 48;
constexpr int kMaxParts = 256;
constexpr std::string_view kSubject = "a mesh track's sample";

enum Flag : std::uint8_t { kKey = 1, kMoreFollows = 2, kPlaced = 4 };

Bytes checksum_bytes(ByteSpan bytes) {
  const std::uint32_t sum = checksum(bytes);
  ByteWriter writer;
  for (int shift = 0; shift < 32; shift += 8) writer.byte(static_cast<std::uint8_t>(sum >> shift));
  return writer.take();
}

void write_track(ByteWriter& writer, const TrackInfo& track) {
  for (const int number :
       {track.width, track.height, track.frame_rate.numerator, track.frame_rate.denominator,
        track.pixel_aspect.numerator, track.pixel_aspect.denominator}) {
    writer.varint(static_cast<std::uint32_t>(number));
  }
  writer.raw(track.colorimetry);
}

TrackInfo read_track(ByteReader& reader) {
  constexpr int kAny = std::numeric_limits<int>::max();
  TrackInfo track;
  track.width = reader.varint_in(0, kMaxTrackSide, "the width");
  track.height = reader.varint_in(0, kMaxTrackSide, "the height");
  if ((track.width == 0) != (track.height == 0)) reader.fail("has only one of width and height");
  track.frame_rate = {reader.varint_in(0, kAny, "the frame rate"),
                      reader.varint_in(1, kAny, "the frame rate's denominator")};
  track.pixel_aspect = {reader.varint_in(1, kAny, "the pixel aspect"),
                        reader.varint_in(1, kAny, "the pixel aspect's denominator")};
  for (std::uint8_t& number : track.colorimetry) number = reader.byte();
  return track;
}

Bytes bare_sample(ByteSpan payload) {
  const Bytes escaped = escape_sample(payload);
  ByteWriter writer;
  writer.varint(static_cast<std::uint32_t>(escaped.size() + 1));
  writer.raw(escaped);
  return writer.take();
}

Bytes wrapped_part(const MeshUnit& unit, int part, ByteSpan bytes, bool more_follows) {
  const bool key = unit.key && part == 0;
  const bool placed = key && unit.place.number != 0;
  ByteWriter writer;
  writer.byte(kVersion);
  writer.byte((key ? kKey : 0) | (more_follows ? kMoreFollows : 0) | (placed ? kPlaced : 0));
  writer.byte(static_cast<std::uint8_t>(part));
  if (key) write_track(writer, *unit.key);
  if (placed) writer.raw(write_key_place(unit.place));
  writer.raw(bytes);
  const Bytes covered = writer.take();
  writer.raw(covered);
  writer.raw(checksum_bytes(covered));
  return wrap_sample(tag_of(unit.syntax), writer.take());
}

MeshSample read_bare(ByteSpan bytes) {
  ByteReader reader(bytes, kSubject);
  reader.varint();  // The size, which the comparison below checks.
  MeshSample sample{{.payload = unescape_sample(reader.rest())}};
  if (!std::ranges::equal(bare_sample(sample.unit.payload), bytes)) {
    reader.fail("is damaged or cut short");
  }
  return sample;
}

/// What lies between the version and the checksum, which keep their places in every version.
ByteSpan checked_body(ByteSpan envelope) {
  if (envelope.size() <= kChecksumSize) fail_mesh("is damaged: a sample is cut short");
  const ByteSpan covered = envelope.first(envelope.size() - kChecksumSize);
  if (!std::ranges::equal(checksum_bytes(covered), envelope.last(kChecksumSize))) {
    fail_mesh("is damaged: a sample's checksum is wrong");
  }
  if (covered[0] != kVersion) {
    fail_mesh("has format version " + std::to_string(covered[0]) + "; only version " +
              std::to_string(kVersion) + " is known");
  }
  return covered.subspan(1);
}

MeshSample read_wrapped(ByteSpan bytes) {
  MeshSample sample;
  if (starts_wrapped_sample(bytes, kIsoMeshTag)) sample.unit.syntax = MeshSyntax::iso;
  const Bytes envelope = unwrap_sample(tag_of(sample.unit.syntax), bytes);
  ByteReader reader(checked_body(envelope), kSubject);
  const int flags = reader.varint_in(0, kKey | kMoreFollows | kPlaced, "its flags");
  sample.part = reader.byte();
  sample.more_follows = (flags & kMoreFollows) != 0;
  if ((flags & kKey) != 0) {
    if (sample.part != 0) reader.fail("is a key in the middle of a frame");
    sample.unit.key = read_track(reader);
    if ((flags & kPlaced) != 0) sample.unit.place = read_key_place(reader);
  } else if ((flags & kPlaced) != 0) {
    reader.fail("has a key's flags outside a key");
  }
  sample.unit.payload.assign(reader.rest().begin(), reader.rest().end());
  return sample;
}

}  // namespace

void fail_mesh(const std::string& fault) { throw DataError("the mesh track " + fault); }

std::vector<Packet> write_mesh_samples(const MeshUnit& unit) {
  if (!unit.key) {
    Bytes sample = bare_sample(unit.payload);
    if (sample.size() <= kMaxSampleSize) return {{std::move(sample)}};
  }
  if (unit.payload.size() > kMaxParts * kPartSize) fail_mesh("has a frame too large to carry");
  std::vector<Packet> packets;
  ByteSpan rest = unit.payload;
  for (int part = 0; part == 0 || !rest.empty(); ++part) {
    const ByteSpan bytes = rest.first(std::min(rest.size(), kPartSize));
    rest = rest.subspan(bytes.size());
    packets.push_back(
        {wrapped_part(unit, part, bytes, !rest.empty()), unit.key && part == 0, part == 0});
  }
  return packets;
}

std::optional<std::size_t> mesh_sample_size(ByteSpan bytes) {
  if (bytes.empty()) return {};
  std::optional<std::size_t> size;
  if (bytes[0] == 0) {
    size = wrapped_sample_size(bytes);
  } else if (bytes[0] < 0x80) {
    size = bytes[0];
  } else if (bytes.size() > 1) {
    size = (bytes[0] & 0x7FU) + (std::size_t{bytes[1]} << 7) + 1;
  }
  if (size.value_or(bytes.size()) > kMaxSampleSize) fail_mesh("is damaged: a sample is too large");
  return size <= bytes.size() ? size : std::nullopt;
}

MeshSample read_mesh_sample(ByteSpan bytes) {
  if (bytes.empty() || bytes.size() > kMaxSampleSize) {
    fail_mesh("is damaged: a sample has " + std::to_string(bytes.size()) + " bytes");
  }
  return bytes[0] == 0 ? read_wrapped(bytes) : read_bare(bytes);
}

std::optional<MeshUnit> MeshUnitReader::add(ByteSpan bytes) {
  // Whatever throws leaves the reader waiting for the start of a unit.
  const int expected = std::exchange(next_part_, 0);
  const bool was_in_step = std::exchange(in_step_, false);
  continued_ = false;
  MeshSample sample = read_mesh_sample(bytes);
  if (sample.part != expected) {
    if (was_in_step) fail_mesh("is damaged: a part of a frame is missing");
    return {};
  }
  in_step_ = true;
  continued_ = sample.part > 0;
  if (continued_) {
    const Bytes& more = sample.unit.payload;
    unit_.payload.insert(unit_.payload.end(), more.begin(), more.end());
  } else {
    if (bytes[0] != 0) sample.unit.syntax = unit_.syntax;
    unit_ = std::move(sample.unit);
  }
  if (!sample.more_follows) return std::exchange(unit_, {unit_.syntax});
  next_part_ = sample.part + 1;
  return {};
}

void MeshUnitReader::mark_discontinuity() {
  next_part_ = 0;
  in_step_ = false;
}

}  // namespace snhc
