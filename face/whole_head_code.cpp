#include "face/whole_head_code.h"

#include <cmath>

#include "codec/error.h"
#include "face/geometry_code.h"
#include "face/texel_code.h"

namespace snhc {
namespace {

constexpr float kTexelStep = 1.0F / 8;
constexpr float kShareStep = 1.0F / 256;
constexpr int kWeightSteps = 1024;
constexpr int kMaxMorphs = 1024;
constexpr int kMaxTurns = 256;
/// Of all of a rig's shifts and weights together.
constexpr int kMaxRigSize = 1 << 23;
constexpr std::size_t kLeastTextureBytes = 1 << 16;

enum Flag : std::uint8_t { kCanonical = 1, kLamp = 2, kWelds = 4, kEnlarged = 8, kAllFlags = 15 };

constexpr std::array kUnits{&Fapus::irisd, &Fapus::es, &Fapus::ens, &Fapus::mns, &Fapus::mw};

template <typename Item, typename Pick>
auto column(const std::vector<Item>& items, Pick pick) {
  std::vector<std::decay_t<std::invoke_result_t<Pick, const Item&>>> values(items.size());
  std::ranges::transform(items, values.begin(), pick);
  return values;
}

int read_fap(ByteReader& reader) { return reader.varint_in(kFirstLowLevelFap, kFapCount, "a FAP"); }

float read_length(ByteReader& reader) {
  const float length = read_single(reader);
  if (length < 1e-6F) reader.fail("gives a length that is not positive");
  return length;
}

void write_vertices(const Head& head, const MeshCode& mesh, float texel_scale, ByteWriter& writer) {
  mesh.write_positions(head.vertices, writer);
  for (int axis = 0; axis < 2; ++axis) {
    mesh.write_values(column(head.uv, [&](const Vec2& uv) { return texel_scale * uv[axis]; }),
                      kTexelStep, writer);
  }
  mesh.write_values(column(head.anchoring, &Anchoring::outline), kShareStep, writer);
  mesh.write_values(column(head.anchoring, &Anchoring::body), kShareStep, writer);
  mesh.write_values(head.opacity, kShareStep, writer);
  write_series(column(head.parts, [](Part part) { return static_cast<int>(part); }), writer);
  write_series(head.feature_vertices, writer);
  if (head.welds.empty()) return;
  std::vector<int> back = head.welds;
  for (int vertex = 0; int& weld : back) weld = vertex++ - weld + head.vertex_count();
  write_series(back, writer);
}

void read_vertices(const MeshCode& mesh, bool has_welds, ByteReader& reader, Head& head) {
  const int count = mesh.vertex_count();
  const auto shares = [&] {
    return column(mesh.read_values(kShareStep, reader),
                  [](float share) { return std::clamp(share, 0.0F, 1.0F); });
  };
  head.vertices = mesh.read_positions(reader);
  const std::vector<float> across = mesh.read_values(kTexelStep, reader);
  const std::vector<float> down = mesh.read_values(kTexelStep, reader);
  const std::vector<float> outline = shares();
  const std::vector<float> body = shares();
  for (int vertex = 0; vertex < count; ++vertex) {
    head.uv.emplace_back(across[vertex], down[vertex]);
    head.anchoring.push_back({outline[vertex], body[vertex]});
  }
  head.opacity = shares();
  head.parts = column(read_series(reader, count, static_cast<int>(Part::marker), "a part"),
                      [](int part) { return static_cast<Part>(part); });
  std::ranges::copy(read_series(reader, kFeaturePointCount, count - 1, "a feature point"),
                    head.feature_vertices.begin());
  if (!has_welds) return;
  head.welds = read_series(reader, count, 2 * count, "a weld");
  for (int vertex = 0; int& weld : head.welds) {
    weld = vertex++ - weld + count;
    if (weld < 0 || weld >= count) reader.fail("gives a weld out of range");
  }
}

void write_morph(const Morph& morph, const MeshCode& mesh, ByteWriter& writer) {
  constexpr float kEndless = 1e9F;
  writer.varint(morph.terms.size());
  for (const auto& [fap, factor] : morph.terms) {
    writer.varint(fap);
    write_single(factor, writer);
  }
  write_singles({morph.offset, std::max(morph.low, -kEndless), std::min(morph.high, kEndless)},
                writer);
  mesh.write_shifts(morph.shifts, writer);
}

Morph read_morph(const MeshCode& mesh, ByteReader& reader, int& allowance) {
  Morph morph;
  morph.terms.resize(reader.varint_in(0, 2 * kFapCount, "a morph's number of FAPs"));
  for (FapTerm& term : morph.terms) term = {read_fap(reader), read_single(reader)};
  for (float* value : {&morph.offset, &morph.low, &morph.high}) *value = read_single(reader);
  morph.shifts = mesh.read_shifts(reader, allowance);
  return morph;
}

void write_turn(const Turn& turn, ByteWriter& writer) {
  writer.varint(turn.fap);
  write_singles(turn.centre, writer);
  write_singles(turn.axis, writer);
  writer.varint(turn.first_vertex);
  writer.varint(turn.weights.size());
  write_series(column(turn.weights,
                      [](float weight) {
                        return static_cast<int>(
                            std::lround(kWeightSteps * (4 + std::clamp(weight, -4.0F, 4.0F))));
                      }),
               writer);
}

Turn read_turn(int vertex_count, ByteReader& reader, int& allowance) {
  Turn turn{read_fap(reader),
            read_singles(reader),
            read_singles(reader),
            reader.varint_in(0, vertex_count, "a turn's first vertex"),
            {}};
  const int count = reader.varint_in(0, std::min(allowance, vertex_count - turn.first_vertex),
                                     "a turn's number of vertices");
  allowance -= count;
  turn.weights = column(read_series(reader, count, 8 * kWeightSteps, "a turn's weight"),
                        [](int steps) { return share_of(steps, kWeightSteps) - 4; });
  return turn;
}

void write_rig(const Rig& rig, const MeshCode& mesh, ByteWriter& writer) {
  std::size_t size = 0;
  for (const auto& shifts : rig.shifts) size += shifts.size();
  for (const Morph& morph : rig.morphs) size += morph.shifts.size();
  for (const Turn& turn : rig.turns) size += turn.weights.size();
  if (size > kMaxRigSize || rig.morphs.size() > kMaxMorphs || rig.turns.size() > kMaxTurns) {
    throw DataError("the head's animation tables are too large for a stream");
  }
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
    mesh.write_shifts(rig.shifts[number], writer);
  writer.varint(rig.morphs.size());
  for (const Morph& morph : rig.morphs) write_morph(morph, mesh, writer);
  writer.varint(rig.turns.size());
  for (const Turn& turn : rig.turns) write_turn(turn, writer);
}

Rig read_rig(const MeshCode& mesh, ByteReader& reader) {
  Rig rig;
  int allowance = kMaxRigSize;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
    rig.shifts[number] = mesh.read_shifts(reader, allowance);
  rig.morphs.resize(reader.varint_in(0, kMaxMorphs, "its number of morphs"));
  for (Morph& morph : rig.morphs) morph = read_morph(mesh, reader, allowance);
  rig.turns.resize(reader.varint_in(0, kMaxTurns, "its number of turns"));
  for (Turn& turn : rig.turns) turn = read_turn(mesh.vertex_count(), reader, allowance);
  return rig;
}

}  // namespace

void write_whole_head(const Head& head, ByteWriter& writer) {
  const int halvings = halvings_for_stream(head.texture);
  const float texel_scale = std::ldexp(1.0F, -halvings);
  const bool is_enlarged = halvings == 0 && head.texture.level_for(2) == 0;
  writer.varint((head.is_canonical ? kCanonical : 0) | (head.needs_lamp ? kLamp : 0) |
                (head.welds.empty() ? 0 : kWelds) | (is_enlarged ? kEnlarged : 0));
  const MeshCode mesh(head.vertex_count(), head.triangles);
  mesh.write(writer);
  writer.varint(head.sheer_triangles);
  write_vertices(head, mesh, texel_scale, writer);
  write_rig(head.rig, mesh, writer);
  for (const auto unit : kUnits) write_single(head.fapus.*unit, writer);
  write_single(head.texels_per_cm * texel_scale, writer);
  write_singles(head.place, writer);
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
    write_single(head.rest.faps[number], writer);
  write_texels(head.texture.level(halvings), room_after(writer, kLeastTextureBytes), writer);
  room_after(writer, 0);
}

Head read_whole_head(ByteReader& reader) {
  Head head;
  const int flags = reader.varint_in(0, kAllFlags, "its flags");
  head.is_canonical = (flags & kCanonical) != 0;
  head.needs_lamp = (flags & kLamp) != 0;
  const MeshCode mesh = MeshCode::read(reader);
  if (head.is_canonical && mesh.vertex_count() < kFaceVertexCount) {
    reader.fail("has too few vertices for the canonical face");
  }
  head.triangles = mesh.triangles();
  head.sheer_triangles =
      reader.varint_in(0, static_cast<int>(head.triangles.size()), "its number of sheer triangles");
  read_vertices(mesh, (flags & kWelds) != 0, reader, head);
  head.rig = read_rig(mesh, reader);
  for (const auto unit : kUnits) head.fapus.*unit = read_length(reader);
  head.texels_per_cm = read_length(reader);
  head.place = read_singles(reader);
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
    head.rest.faps[number] = read_single(reader);
  head.texture = Texture(read_texels(reader), (flags & kEnlarged) != 0 ? 2 : 1);
  return head;
}

}  // namespace snhc
