#include "gst/bare_iso_stream.h"

#include <algorithm>
#include <utility>

namespace snhc {

std::optional<TimedPacket> BareIsoStream::next(std::uint64_t offset, ByteSpan bytes, bool at_end) {
  if (offset != offset_) jump_to(offset);
  if (offset + bytes.size() > given_) {
    splitter_.push(bytes.subspan(given_ - offset));
    given_ = offset + bytes.size();
  }
  std::optional<Packet> packet = splitter_.next();
  if (!packet && at_end) {
    splitter_.finish();
    packet = splitter_.next();
  }
  if (!packet) return std::nullopt;

  if (const auto& place = splitter_.key_place()) keys_[offset] = {*place, clock_};
  // One byte is kept back, or a parser with none left would not ask whether the end is sound.
  offset_ = std::max(offset + 1, splitter_.bytes_done()) - 1;
  return TimedPacket{offset_ - offset, packet->key, clock_.tick(frame_rate()),
                     std::move(packet->bytes)};
}

void BareIsoStream::jump_to(std::uint64_t offset) {
  if (offset == 0) {
    splitter_ = {};
    clock_ = {};
    given_ = 0;
  } else {
    const auto key = keys_.find(offset);
    if (key == keys_.end()) throw DataError("the face stream resumes at no known key frame");
    splitter_ = IsoSplitter(key->second.place);
    clock_ = key->second.clock;
    given_ = key->second.place.bit / 8;
  }
  offset_ = offset;
}

}  // namespace snhc
