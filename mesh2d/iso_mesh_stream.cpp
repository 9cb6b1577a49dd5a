#include "mesh2d/iso_mesh_stream.h"

#include <algorithm>
#include <array>
#include <utility>

namespace snhc {
namespace {

enum StartCode : std::uint8_t {
  kSequence = 0xB0,
  kSequenceEnd = 0xB1,
  kUserData = 0xB2,
  kVisualObject = 0xB5,
  kMeshObject = 0xBC,
  kMeshPlane = 0xBD,
};

constexpr std::uint32_t kMeshObjectType = 3;
/// The Basic Animated Texture profile at level 1, and a visual object that is a mesh.
constexpr auto kHeaders = std::to_array<std::uint8_t>(
    {0, 0, 1, kSequence, 0x71, 0, 0, 1, kVisualObject, 0x1B, 0, 0, 1, kMeshObject});

std::array<std::uint8_t, 4> start_code(StartCode code) { return {0, 0, 1, code}; }

bool takes_start_code(BitReader& bits, StartCode code) {
  return bits.read(24) == 1 && bits.read(8) == code;
}

/// Passes a start code and its header. Returns whether a plane may follow.
bool follow_start_code(BitReader& bits) {
  if (bits.read(24) != 1) fail_mesh("is damaged: a start code is missing");
  const std::uint32_t code = bits.read(8);
  if (code == kMeshObject || code == kMeshPlane) return true;
  if (code == kSequence || code == kVisualObject || code == kUserData) {
    while (bits.peek(24) != 1 && !bits.overran()) bits.skip(8);
  } else if (code != kSequenceEnd) {
    fail_mesh("is damaged: it holds a start code that is not a mesh's");
  }
  return false;
}

/// Moves to the next plane. Returns false at the end of a sequence that nothing follows.
bool find_plane(BitReader& bits, bool in_object, std::size_t size) {
  for (;;) {
    if (in_object) {
      BitReader ahead = bits;
      // Padding comes before a start code, unless that follows the object's own.
      const bool padded = ahead.padding() && ahead.peek(24) == 1;
      if (padded) bits = ahead;
      if (!padded && (bits.position() % 8 != 0 || bits.peek(24) != 1)) return true;
    }
    BitReader end = bits;
    if (takes_start_code(end, kSequenceEnd) && end.position() == size * 8) return false;
    in_object = follow_start_code(bits);
  }
}

}  // namespace

bool is_bare_iso_mesh_stream(ByteSpan start) {
  if (start.size() < kIsoMeshProbeSize) return false;
  if (std::ranges::equal(start.first(4), start_code(kMeshObject))) return true;
  BitReader bits(start);
  if (!takes_start_code(bits, kSequence)) return false;
  bits.skip(8);  // the profile
  if (!takes_start_code(bits, kVisualObject)) return false;
  if (bits.flag()) bits.skip(7);  // the object's version and priority
  return bits.read(4) == kMeshObjectType;
}

IsoMeshJoiner::IsoMeshJoiner() : bytes_(kHeaders.begin(), kHeaders.end()) {}

Bytes IsoMeshJoiner::add(ByteSpan sample) {
  const std::optional<MeshUnit> unit = units_.add(sample);
  decodable_ = decodable_ || (unit && unit->key);
  // A skipped frame is counted in the plane that follows it.
  if (!decodable_ || !unit || unit->payload.empty()) return {};
  std::ranges::copy(start_code(kMeshPlane), std::back_inserter(bytes_));
  std::ranges::copy(unit->payload, std::back_inserter(bytes_));
  return std::exchange(bytes_, {});
}

void IsoMeshJoiner::mark_discontinuity() {
  units_.mark_discontinuity();
  decodable_ = false;
}

Bytes IsoMeshJoiner::finish() {
  std::ranges::copy(start_code(kSequenceEnd), std::back_inserter(bytes_));
  return std::exchange(*this, {}).bytes_;
}

std::optional<IsoMeshSplitter::Plane> IsoMeshSplitter::next(ByteSpan bytes, bool at_end) {
  // A plane is followed at least by padding and an end code, which tell it from a part of those.
  constexpr std::size_t kLeastAhead = 33;
  BitReader bits(bytes, place_.bit);
  try {
    if (!find_plane(bits, place_.in_object, bytes.size())) return {};
    if (bits.position() + kLeastAhead <= bytes.size() * 8) return read_plane(bits);
  } catch (const DataError&) {
    if (!bits.overran()) throw;
  }
  if (at_end) fail_mesh("is cut short");
  return {};
}

IsoMeshSplitter::Plane IsoMeshSplitter::read_plane(BitReader& bits) {
  const BitReader start = bits;
  const MeshPlaneHeader header = planes_.read(bits);
  BitWriter copy;
  copy.copy(start, bits.position() - start.position());
  copy.padding();
  // One byte is kept back, or a parser with none left would not ask whether the end is sound.
  const std::size_t size = (bits.position() - 1) / 8;
  place_ = {bits.position() - size * 8, header.time.frame_rate.value_or(place_.frame_rate), true};

  Plane plane{{MeshSyntax::iso, {}, copy.take()}, header.time.skipped, size};
  if (header.intra && (header.has_mesh || !planes_.topology())) {
    plane.unit.key = TrackInfo{.frame_rate = place_.frame_rate};
  }
  return plane;
}

}  // namespace snhc
