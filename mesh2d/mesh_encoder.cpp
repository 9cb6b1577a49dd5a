#include "mesh2d/mesh_encoder.h"

#include <algorithm>
#include <utility>

#include "codec/error.h"
#include "codec/face_envelope.h"
#include "mesh2d/mesh_check.h"
#include "mesh2d/texture_code.h"

namespace snhc {

MeshEncoder::MeshEncoder(const TrackInfo& track, const MeshEncoderOptions& options)
    : options_(options) {
  if (options.precision < 0 || options.precision > kMaxMeshPrecision) {
    throw Error("a mesh's precision must be 0 to " + std::to_string(kMaxMeshPrecision));
  }
  set_track(track);
}

void MeshEncoder::set_track(const TrackInfo& track) {
  check_track(track);
  owes_key_ = std::exchange(track_, track) != track || owes_key_;
}

void MeshEncoder::force_key(bool all_headers) {
  owes_key_ = true;
  owes_texture_ = owes_texture_ || all_headers;
}

std::vector<Packet> MeshEncoder::encode(const MeshFrame& frame) {
  check_mesh_frame(frame, topology_.get());
  if (frame.topology) topology_ = frame.topology;
  const bool key = owes_key_ || frame.topology ||
                   (options_.key_interval > 0 && frames_since_key_ >= options_.key_interval);
  MeshUnit unit;
  if (options_.syntax == MeshSyntax::iso) {
    if (frame.texture && options_.texture) {
      warnings_.add("texture", [] { return "the iso syntax carries no texture"; });
    }
    unit = iso_.encode(frame, track_, key, warnings_);
  } else {
    unit = extended_unit(frame, key);
  }
  owes_key_ = key && !unit.key;
  frames_since_key_ = unit.key ? 1 : frames_since_key_ + 1;
  ++frame_count_;
  return write_mesh_samples(unit);
}

MeshUnit MeshEncoder::extended_unit(const MeshFrame& frame, bool key) {
  const MeshState state = rounded(frame);
  if (key || (!model_ && !state.lost)) return key_unit(frame, state);
  if (!model_ || model_->repeats(state)) return {};
  RangeEncoder coder;
  model_->code(coder, state);
  return {.payload = coder.finish()};
}

MeshState MeshEncoder::rounded(const MeshFrame& frame) {
  if (frame.nodes.empty()) return {.lost = true};
  MeshState state{.nodes = round_to_lattice(frame.nodes, topology_->triangles, options_.precision),
                  .hidden = frame.hidden};
  if (state.nodes.folds) {
    warnings_.add("fold", [] { return "a triangle thinner than 1/4096 pixel was flattened"; });
  }
  return state;
}

MeshUnit MeshEncoder::key_unit(const MeshFrame& frame, const MeshState& state) {
  model_.reset();
  MeshUnit unit{.key = track_, .place = {frame_count_, texture_key_}};
  if (state.lost) return unit;
  RangeEncoder coder;
  model_.emplace(coder, *topology_, state);
  ByteWriter writer;
  writer.block(coder.finish());
  MeshFrame key{frame.nodes, topology_, options_.texture ? frame.texture : nullptr, {}};
  if (key.texture) {
    textured_key_ = key;
  } else if (owes_texture_ && textured_key_.texture) {
    const auto side = [](int given) {
      return given == 0 ? kMaxPictureSide : std::min(given, kMaxPictureSide);
    };
    key.texture = redrawn_texture(textured_key_, key, side(track_.width), side(track_.height));
  }
  if (key.texture) {
    write_key_texture(writer, key);
    texture_key_ = frame_count_;
    unit.place.look.reset();
  }
  owes_texture_ = owes_texture_ && textured_key_.texture && !key.texture;
  unit.payload = writer.take();
  return unit;
}

}  // namespace snhc
