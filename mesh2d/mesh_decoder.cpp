#include "mesh2d/mesh_decoder.h"

#include <utility>

#include "mesh2d/mesh_check.h"
#include "mesh2d/texture_code.h"

namespace snhc {
namespace {

void check_end(const RangeDecoder& coder, ByteSpan code) {
  if (coder.length() != code.size()) fail_mesh("is damaged: a frame's code does not end with it");
}

}  // namespace

std::optional<DecodedMesh> MeshDecoder::decode(ByteSpan packet) {
  const bool was_in_step = std::exchange(in_step_, false);
  const std::optional<MeshUnit> unit = units_.add(packet);
  if (!unit) {
    in_step_ = was_in_step;
    return {};
  }
  if (!unit->key && !was_in_step) return last_;

  DecodedMesh decoded{{}, unit->key ? *unit->key : last_->track};
  if (unit->syntax == MeshSyntax::iso) {
    decoded.frame = iso_frame(*unit);
  } else {
    decoded.frame = unit->key ? extended_key(unit->payload) : extended_frame(unit->payload);
  }
  check_mesh_frame(decoded.frame);
  last_ = {{decoded.frame.nodes, nullptr, nullptr, decoded.frame.hidden}, decoded.track, true};
  in_step_ = true;
  return decoded;
}

void MeshDecoder::mark_discontinuity() {
  units_.mark_discontinuity();
  in_step_ = false;
}

void MeshDecoder::finish() const {
  if (!units_.is_between_units()) fail_mesh("is cut short: it ends inside a frame");
}

MeshFrame MeshDecoder::extended_key(ByteSpan payload) {
  model_.reset();
  if (payload.empty()) return {};
  ByteReader reader(payload, "a mesh track's key");
  const ByteSpan code = reader.block();
  RangeDecoder coder(code);
  MeshFrame frame = model_.emplace(coder).frame();
  check_end(coder, code);
  frame.topology = model_->topology();
  if (!reader.rest().empty()) {
    frame.texture = std::make_shared<KeyTexture>(read_key_texture(reader));
  }
  return frame;
}

MeshFrame MeshDecoder::extended_frame(ByteSpan payload) {
  if (payload.empty()) return model_ ? model_->frame() : MeshFrame{};
  if (!model_) fail_mesh("is damaged: it has motion but no mesh");
  RangeDecoder coder(payload);
  model_->code(coder, {});
  check_end(coder, payload);
  return model_->frame();
}

MeshFrame MeshDecoder::iso_frame(const MeshUnit& unit) {
  if (unit.key) iso_ = {};
  MeshFrame frame;
  if (!unit.payload.empty()) {
    BitReader bits(unit.payload);
    const MeshPlaneHeader header = iso_.read(bits);
    if (!bits.padding() || bits.position() != unit.payload.size() * 8) {
      fail_mesh("is damaged: a plane does not end with its sample");
    }
    if (header.intra && header.has_mesh) frame.topology = iso_.topology();
  }
  frame.nodes = iso_.nodes();
  return frame;
}

}  // namespace snhc
