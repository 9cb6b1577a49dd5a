#include "gst/mesh_recall.h"

#include "codec/face_envelope.h"
#include "mesh2d/mesh_decoder.h"

namespace snhc {
namespace {

/// The first part of a key, if the sample is that.
std::optional<MeshUnit> mesh_key_of(ByteSpan sample) {
  if (!is_envelope(sample)) return std::nullopt;
  try {
    MeshUnit unit = read_mesh_sample(sample).unit;
    return unit.key ? std::optional(std::move(unit)) : std::nullopt;
  } catch (const DataError&) {
    return std::nullopt;  // The decoder tells of it, if the sample is played.
  }
}

}  // namespace

std::optional<std::uint32_t> mesh_key_number(ByteSpan sample) {
  const auto key = mesh_key_of(sample);
  return key ? std::optional(key->place.number) : std::nullopt;
}

std::optional<MeshFrame> recall_texture(TrackRecall& recall, GstBuffer* sample,
                                        const GstSegment& segment) {
  const auto key = mesh_key_of(MappedBuffer(sample).bytes());
  if (!key || !key->key || !key->place.look) return std::nullopt;
  const TrackInfo& track = *key->key;
  MeshDecoder decoder;
  for (const Bytes& part :
       recall.fetch(*key->place.look, TrackRecall::Extent::wrapped,
                    {key->place.number, stream_time_of(sample, segment), track.frame_rate})) {
    std::optional<DecodedMesh> decoded = decoder.decode(part);
    if (!decoded) continue;
    // A texture does not outlast its picture's size.
    if (decoded->track.width != track.width || decoded->track.height != track.height) break;
    return std::move(decoded->frame);
  }
  return std::nullopt;
}

}  // namespace snhc
