#include "codec/loose_head.h"

#include <algorithm>

#include "codec/error.h"

namespace snhc {

std::vector<Packet> loose_head_parts(ByteSpan head) {
  FaceEnvelope envelope;
  envelope.loose_head_id = checksum(head);
  std::vector<Packet> packets;
  for (std::size_t offset = 0; offset < head.size(); offset += kMostLoosePartSize) {
    const ByteSpan part = head.subspan(offset, std::min(kMostLoosePartSize, head.size() - offset));
    envelope.head_part = {head.size(), offset, Bytes(part.begin(), part.end())};
    packets.push_back({write_envelope(envelope), false, false});
  }
  return packets;
}

void LooseHead::add(std::uint32_t id, const HeadPart& part) {
  if (id != id_ || part.head_size != bytes_.size()) {
    id_ = id;
    bytes_.assign(part.head_size, 0);
    arrived_.assign(part.head_size, false);
    lacking_ = part.head_size;
  }
  if (lacking_ == 0) return;
  for (std::size_t i = 0; i < part.bytes.size(); ++i) {
    const std::size_t place = part.offset + i;
    if (!arrived_[place]) --lacking_;
    arrived_[place] = true;
    bytes_[place] = part.bytes[i];
  }
  if (lacking_ > 0 || checksum(bytes_) == id) return;
  id_.reset();
  throw DataError("the face track's head is damaged: its checksum is wrong");
}

const Bytes* LooseHead::find(std::optional<std::uint32_t> id) const {
  return id && id == id_ && lacking_ == 0 ? &bytes_ : nullptr;
}

}  // namespace snhc
