#include "gst/face_recall.h"

#include "codec/carriage.h"
#include "codec/face_envelope.h"
#include "codec/iso_sample.h"

namespace snhc {
namespace {

std::optional<KeyHeader> face_key_of(ByteSpan sample) {
  if (!starts_wrapped_sample(sample, kFaceTag)) return std::nullopt;
  try {
    return read_envelope(sample).key;
  } catch (const DataError&) {
    return std::nullopt;  // The decoder tells of it, if the sample is played.
  }
}

}  // namespace

std::optional<std::uint32_t> face_key_number(ByteSpan sample) {
  if (starts_wrapped_sample(sample, kIsoFaceTag)) return 0;
  const auto key = face_key_of(sample);
  return key ? std::optional(key->place.number) : std::nullopt;
}

StandingFaps recall_face(TrackRecall& recall, TrackDecoder& decoder, GstBuffer* sample,
                         const GstSegment& segment) {
  const auto key = face_key_of(MappedBuffer(sample).bytes());
  if (!key) return {};
  const TrackRecall::Landing landing{key->place.number, stream_time_of(sample, segment),
                                     key->track.frame_rate};
  const auto fetch_head = [&](const KeyHeader& user) {
    if (decoder.has_head_of(user) || !user.place.look) return;
    for (const Bytes& part : recall.fetch(*user.place.look, TrackRecall::Extent::wrapped, landing))
      std::ignore = decoder.decode(part);
    decoder.reset();
  };
  StandingFaps standing;
  for (const std::uint32_t number : key->place.standing) {
    const std::vector<Bytes> samples = recall.fetch(number, TrackRecall::Extent::all, landing);
    if (samples.empty()) continue;
    if (const auto first = face_key_of(samples[0]); first && first->has_tables) fetch_head(*first);
    for (const Bytes& each : samples) {
      for (const DecodedFrame& decoded : decoder.decode(each)) standing.skip(decoded.frame.faps);
    }
    decoder.reset();
  }
  fetch_head(*key);
  return standing;
}

}  // namespace snhc
