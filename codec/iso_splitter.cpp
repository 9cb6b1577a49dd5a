#include "codec/iso_splitter.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/iso_sample.h"

namespace snhc {
namespace {

constexpr std::array<std::uint8_t, 4> kObjectStart{0, 0, 1, kIsoObjectStart};
/// The standard's code before a plane, and one that real streams have in its place.
constexpr std::uint8_t kPlaneStart = 0xBB;
constexpr std::uint8_t kOtherPlaneStart = 0x03;

/// Reads padding and a start code, or up to the first bit that shows that none is there.
std::optional<std::uint32_t> read_start_code(BitReader& bits) {
  if (!bits.padding()) return {};
  for (int n = 1; n <= 24; ++n) {
    if (bits.flag() != (n == 24)) return {};
  }
  return bits.read(8);
}

/// One object's share of a plane, which changes nothing until it is accepted.
struct ObjectRead {
  std::optional<IsoValues> fresh;
  IsoValues::Numbers numbers;

  void read(BitReader& bits, const std::optional<IsoValues>& present) {
    if (!fresh && !present) fail_iso("is damaged: a predicted plane comes before any intra plane");
    numbers = (fresh ? fresh : present)->read(bits, fresh.has_value());
  }
  void accept(std::optional<IsoValues>& present) {
    const bool intra = fresh.has_value();
    if (intra) present = std::move(fresh);
    present->accept(numbers, intra);
  }
};

}  // namespace

bool is_bare_iso_stream(ByteSpan start) {
  if (start.size() <= kObjectStart.size() ||
      !std::ranges::equal(start.first(kObjectStart.size()), kObjectStart)) {
    return false;
  }
  // A program stream goes on with the bits 01 or 0010, and has no start code so soon.
  BitReader bits(start, kObjectStart.size() * 8);
  return bits.peek(1) == 1 || read_start_code(bits).has_value();
}

IsoSplitter::IsoSplitter(const Place& key)
    : bytes_dropped_(key.bit / 8), place_(key), in_object_(true), resumed_(true) {}

void IsoSplitter::push(ByteSpan bytes) {
  const std::uint64_t done = place_.bit / 8 - bytes_dropped_;
  if (done > bytes_.size() / 2) {
    bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<std::ptrdiff_t>(done));
    bytes_dropped_ += done;
  }
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
}

std::optional<Packet> IsoSplitter::next() {
  while (!plane_) {
    const std::size_t position = place_.bit - bytes_dropped_ * 8;
    if (!in_object_ && position == bytes_.size() * 8 && (place_.bit > 0 || !finished_)) return {};
    BitReader bits(bytes_, position);
    bool whole = false;
    try {
      whole = read_step(bits);
    } catch (const DataError& error) {
      if (!bits.overran()) {
        throw DataError(error.what() + (" (after byte " + std::to_string(place_.bit / 8) + ")"));
      }
    }
    if (!whole && finished_) fail_iso("is cut short: it has no end code");
    if (!whole) return {};
    place_.bit = bytes_dropped_ * 8 + bits.position();
  }
  key_place_ = skips_left_ > 0 ? std::nullopt : plane_place_;
  Packet packet = skips_left_ > 0 ? skipped_frame() : *std::exchange(plane_, std::nullopt);
  any_packet_ = true;
  return packet;
}

/// Reads a start code or a plane. Returns false, having changed nothing, if it is not all there.
bool IsoSplitter::read_step(BitReader& bits) {
  if (!in_object_) {
    for (const std::uint8_t byte : kObjectStart) {
      if (bits.read(8) == byte) continue;
      fail_iso(place_.bit == 0 ? "does not start with 00 00 01 BA" : "goes on after its end code");
    }
    return in_object_ = true;
  }
  BitReader ahead = bits;
  const auto code = read_start_code(ahead);
  if (ahead.overran()) return false;
  if (!code) return read_plane(bits);
  bits = ahead;
  follow_start_code(*code);
  return true;
}

void IsoSplitter::follow_start_code(std::uint32_t code) {
  if (code == kPlaneStart || code == kOtherPlaneStart) return;
  if (code != kIsoObjectEnd) fail_iso("is damaged: it has an unknown start code");
  // Another stream may follow.
  in_object_ = false;
  face_.reset();
  body_.reset();
  place_.clock.reset();
}

bool IsoSplitter::read_plane(BitReader& bits) {
  const BitReader start = bits;
  const PlaneHeader header = read_plane_header(bits);
  ObjectRead face;
  ObjectRead body;
  if (header.has_face) {
    if (header.intra) face.fresh = IsoValues::of_face(read_face_setup(bits));
    face.read(bits, face_);
  }
  if (header.has_body) {
    if (header.intra) body.fresh = IsoValues::of_body(read_body_setup(bits));
    body.read(bits, body_);
  }
  if (bits.overran()) return false;
  // Else any run of zeros would pass for frames.
  if (!header.intra && !face_ && !body_) fail_iso("is damaged: it starts with no intra plane");

  const bool wrapped = header.intra && (header.has_face || !face_);
  const bool key = wrapped && (header.has_body || !body_);
  if (header.has_face) face.accept(face_);
  if (header.has_body) body.accept(body_);
  plane_bit_ = place_.bit;
  plane_place_ = key ? std::optional(place_) : std::nullopt;
  count_frames(header);

  BitWriter plane;
  plane.copy(start, bits.position() - start.position());
  plane.padding();
  const auto rate = wrapped ? std::optional(place_.frame_rate) : std::nullopt;
  plane_ = Packet{write_iso_sample({rate, plane.take()}), key};
  return true;
}

/// A time code has whole seconds, so only one that is a second ahead of the count shows a gap.
/// One that is behind, or too far ahead for a gap, sets the clock.
void IsoSplitter::count_frames(const PlaneHeader& header) {
  if (header.frame_rate) place_.frame_rate = *header.frame_rate;
  const double period = 1.0 * place_.frame_rate.denominator / place_.frame_rate.numerator;
  int skipped = header.skipped;
  std::optional<double>& clock = place_.clock;
  if (clock) *clock += skipped * period;
  if (header.time_code) {
    const double ahead = clock ? *header.time_code - *clock : 0;
    const double gap = std::round(ahead / period);
    if (ahead > 1 - period / 2 && gap <= kMaxSkippedFrames) skipped += static_cast<int>(gap);
    if (!clock || std::abs(ahead) > 1 - period / 2) clock = *header.time_code;
  }
  if (clock) *clock += period;
  skips_left_ = std::exchange(resumed_, false) ? 0 : skipped;
}

/// A track starts with a key, even if that has no plane.
Packet IsoSplitter::skipped_frame() {
  --skips_left_;
  if (any_packet_) return {write_iso_sample({})};
  return {write_iso_sample({.frame_rate = place_.frame_rate}), true};
}

}  // namespace snhc
