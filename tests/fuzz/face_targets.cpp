// A face track's sections:
//   sealed   the body of a wrapped sample, which gets its checksums here
//   sample   any sample, as it is
//   bundle   a bundle's number and count of repeats; the samples up to `end` are in it
//   loss, seek
//   stream   a bare stream
#include "codec/bundle.h"
#include "codec/face_splitter.h"
#include "codec/fap_buffer.h"
#include "codec/fap_completion.h"
#include "codec/iso_splitter.h"
#include "codec/track_decoder.h"
#include "tests/fuzz/checksums.h"
#include "tests/fuzz/targets.h"

namespace snhc::fuzz {
namespace {

/// Does with a track's frames what a player does before it draws them.
class FacePlayer {
 public:
  void play(ByteSpan packet) {
    attempt([&] { show(decoder_.decode(packet)); });
  }
  void finish() {
    attempt([&] { show(decoder_.drain()); });
  }
  TrackDecoder& decoder() { return decoder_; }

 private:
  void show(const std::vector<DecodedFrame>& frames) {
    for (const DecodedFrame& decoded : frames) {
      attempt([&] { completer_.complete(read_fap_buffer(write_fap_buffer(decoded.frame)).faps); });
    }
  }

  TrackDecoder decoder_;
  FapCompleter completer_;
};

/// Has keys name the latest head that came whole in one part.
Bytes with_sound_head_id(const Bytes& sample, std::optional<std::uint32_t>& latest) {
  FaceEnvelope envelope;
  if (!attempt([&] { envelope = read_envelope(sample); })) return sample;
  if (const std::optional<HeadPart>& part = envelope.head_part) {
    latest.reset();
    if (part->bytes.size() == part->head_size) latest = checksum(part->bytes);
  }
  if (latest && envelope.loose_head_id) envelope.loose_head_id = latest;
  if (latest && envelope.key && envelope.key->head_id) envelope.key->head_id = latest;
  return write_envelope(envelope);
}

/// Returns the packets that were played outside bundles.
std::vector<Bytes> play_face_track(TrackTag tag, const std::vector<Section>& sections) {
  FacePlayer player;
  std::vector<Bytes> packets;
  std::optional<std::uint32_t> head_id;
  ByteWriter bundle;
  for (const auto& [name, bytes] : sections) {
    if (name == "loss") player.decoder().mark_discontinuity();
    if (name == "seek") player.decoder().reset();
    if (name == "end") player.play(bundle.take());
    if (name == "bundle") {
      bundle.raw(Bytes{0, 0, 2});
      bundle.raw(bytes);
    }
    if (name != "sealed" && name != "sample") continue;
    Bytes sample = name == "sealed" ? sealed_sample(tag, bytes) : bytes;
    if (name == "sealed" && tag == kFaceTag) sample = with_sound_head_id(sample, head_id);
    if (bundle.size() > 0) {
      bundle.block(sample);
    } else {
      player.play(sample);
      packets.push_back(std::move(sample));
    }
  }
  player.finish();
  return packets;
}

template <class Splitter>
void play_bare_face(ByteSpan stream) {
  Splitter splitter;
  FacePlayer player;
  attempt([&] {
    read_in_pieces(splitter, stream, [&](const Packet& packet) { player.play(packet.bytes); });
  });
  player.finish();
}

}  // namespace

void fuzz_face(ByteSpan input) {
  // A mutated code seldom ends where its sample does, but the splitter finds its end by itself.
  ByteWriter stream;
  for (const Bytes& packet : play_face_track(kFaceTag, split_sections(input))) stream.raw(packet);
  const Bytes bytes = stream.take();
  if (is_bare_face_stream(bytes)) play_bare_face<FaceSplitter>(bytes);
}

void fuzz_iso_face(ByteSpan input) {
  const std::vector<Section> sections = split_sections(input);
  IsoJoiner joiner;
  for (const Bytes& packet : play_face_track(kIsoFaceTag, sections))
    attempt([&] { return joiner.add(packet); });
  static_cast<void>(joiner.finish());
  for (const auto& [name, bytes] : sections) {
    if (name == "stream" && is_bare_iso_stream(bytes)) play_bare_face<IsoSplitter>(bytes);
  }
}

}  // namespace snhc::fuzz
