#include "gst/bare_mesh_stream.h"

#include <utility>

#include "codec/error.h"

namespace snhc {

bool is_bare_mesh_stream(ByteSpan start) {
  return starts_wrapped_sample(start, kMeshTag) || is_bare_iso_mesh_stream(start);
}

BareMeshStream::BareMeshStream(ByteSpan start) : is_iso_(is_bare_iso_mesh_stream(start)) {}

std::optional<TimedPacket> BareMeshStream::next(std::uint64_t offset, ByteSpan bytes, bool at_end) {
  if (offset != offset_) jump_to(offset);
  if (ready_.empty()) is_iso_ ? cut_plane(bytes, at_end) : cut_samples(bytes, at_end);
  if (ready_.empty()) return std::nullopt;
  TimedPacket packet = std::move(ready_.front());
  ready_.pop_front();
  offset_ += packet.size;
  return packet;
}

void BareMeshStream::jump_to(std::uint64_t offset) {
  const auto key = keys_.find(offset);
  if (key == keys_.end()) throw DataError("the mesh stream resumes at no known key frame");
  splitter_ = IsoMeshSplitter(key->second.place);
  clock_ = key->second.clock;
  offset_ = offset;
  ready_.clear();
}

/// Takes all the samples of a frame at once, since they share its time.
void BareMeshStream::cut_samples(ByteSpan bytes, bool at_end) {
  std::vector<Packet> packets;
  Fraction rate = clock_.rate;
  std::size_t used = 0;
  for (bool more = true; more;) {
    const std::optional<std::size_t> size = mesh_sample_size(bytes.subspan(used));
    if (!size && at_end && !bytes.empty()) fail_mesh("is cut short");
    if (!size) return;
    const ByteSpan whole = bytes.subspan(used, *size);
    const MeshSample sample = read_mesh_sample(whole);
    if (sample.part != std::ssize(packets)) fail_mesh("is damaged: a part of a frame is missing");
    if (sample.unit.key) rate = sample.unit.key->frame_rate;
    packets.push_back({Bytes(whole.begin(), whole.end()), sample.unit.key.has_value()});
    used += *size;
    more = sample.more_follows;
  }
  if (packets[0].key) clock_ = keys_.try_emplace(offset_, Key{{}, clock_}).first->second.clock;
  add_frame(std::move(packets), rate);
  ready_.back().size = used;
}

void BareMeshStream::cut_plane(ByteSpan bytes, bool at_end) {
  const Key before{splitter_.place(), clock_};
  const auto plane = splitter_.next(bytes, at_end);
  if (!plane) return;
  if (plane->unit.key) keys_.try_emplace(offset_, before);
  const Fraction rate = splitter_.place().frame_rate;
  for (int n = 0; n < plane->skipped; ++n) add_frame(write_mesh_samples({}), rate);
  add_frame(write_mesh_samples(plane->unit), rate);
  ready_.back().size = plane->size;
}

void BareMeshStream::add_frame(std::vector<Packet> packets, Fraction rate) {
  const Timing frame = clock_.tick(rate);
  for (std::size_t n = 0; n < packets.size(); ++n) {
    ready_.push_back(
        {0, packets[n].key, part_of_frame(frame, n, packets.size()), std::move(packets[n].bytes)});
  }
}

}  // namespace snhc
