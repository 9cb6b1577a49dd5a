// A mesh track's sections are `sealed`, `sample`, `loss` and `stream`, as a face track's are. A
// `code` is the arithmetic code of a key or of a later frame, and need not end where it should.
#include "mesh2d/iso_mesh_stream.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_check.h"
#include "mesh2d/mesh_decoder.h"
#include "mesh2d/mesh_renderer.h"
#include "tests/fuzz/checksums.h"
#include "tests/fuzz/targets.h"

namespace snhc::fuzz {
namespace {

class MeshPlayer {
 public:
  void play(ByteSpan sample) {
    attempt([&] {
      if (const std::optional<DecodedMesh> decoded = decoder_.decode(sample)) show(decoded->frame);
    });
  }
  void show(const MeshFrame& frame) {
    renderer_.advance(buffers_.read(write_mesh_buffer(frame)));
    renderer_.draw(picture_.span());
  }
  MeshDecoder& decoder() { return decoder_; }

 private:
  MeshDecoder decoder_;
  MeshBufferReader buffers_;
  MeshRenderer renderer_{128, 96, {}};
  Picture picture_{32, 24};
};

void play_bare_mesh(ByteSpan stream, MeshPlayer& player) {
  IsoMeshSplitter splitter;
  while (const std::optional<IsoMeshSplitter::Plane> plane = splitter.next(stream, true)) {
    stream = stream.subspan(plane->size);
    for (const Packet& packet : write_mesh_samples(plane->unit)) player.play(packet.bytes);
  }
}

void play_mesh_code(ByteSpan code, std::optional<MeshModel>& model, MeshPlayer& player) {
  RangeDecoder coder(code);
  const bool is_key = !model;
  if (is_key) {
    model.emplace(coder);
  } else {
    model->code(coder, {});
  }
  MeshFrame frame = model->frame();
  if (is_key) frame.topology = model->topology();
  check_mesh_frame(frame);
  player.show(frame);
}

void play_mesh_track(TrackTag tag, ByteSpan input) {
  MeshPlayer player;
  IsoMeshJoiner joiner;
  std::optional<MeshModel> model;
  for (const auto& [name, bytes] : split_sections(input)) {
    if (name == "loss") player.decoder().mark_discontinuity();
    if (name == "stream" && is_bare_iso_mesh_stream(bytes)) play_bare_mesh(bytes, player);
    if (name == "code") play_mesh_code(bytes, model, player);
    if (name != "sealed" && name != "sample") continue;
    const Bytes sample =
        name == "sample" ? bytes : sealed_sample(tag, with_sound_stills(bytes, StillEnd::of_bytes));
    attempt([&] { return mesh_sample_size(sample); });
    if (tag == kIsoMeshTag) attempt([&] { return joiner.add(sample); });
    player.play(sample);
  }
  player.decoder().finish();
}

}  // namespace

void fuzz_mesh(ByteSpan input) { play_mesh_track(kMeshTag, input); }

void fuzz_iso_mesh(ByteSpan input) { play_mesh_track(kIsoMeshTag, input); }

}  // namespace snhc::fuzz
