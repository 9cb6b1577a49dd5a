#include "face/point_definition.h"

#include <cmath>

#include "face/geometry_code.h"
#include "face/texel_code.h"

namespace snhc {
namespace {

constexpr int kUvSteps = 8192;
constexpr int kFarthestSteps = 1 << 14;
constexpr std::size_t kMostTextureBytes = 1 << 18;

enum Presence : std::uint8_t { kAbsent, kPlaced, kTextured };

void write_point(const std::optional<DefinedPoint>& point, bool has_texture, ByteWriter& writer) {
  const bool has_uv = has_texture && point && point->uv;
  writer.varint(has_uv ? kTextured : point ? kPlaced : kAbsent);
  if (!point) return;
  for (const float length : point->place)
    writer.signed_varint(static_cast<std::int32_t>(std::lround(length / kPositionStep)));
  if (!has_texture || !point->uv) return;
  for (const float share : *point->uv) writer.varint(std::lround(share * kUvSteps));
}

std::optional<DefinedPoint> read_point(HeadKind kind, ByteReader& reader) {
  const int presence = reader.varint_in(
      kAbsent, kind == HeadKind::feature_points ? kPlaced : kTextured, "a feature point's form");
  if (presence == kAbsent) return {};
  DefinedPoint point;
  for (float& length : point.place) {
    const std::int64_t steps = reader.signed_varint();
    if (std::abs(steps) > kFarthestSteps) reader.fail("gives a feature point out of range");
    length = kPositionStep * static_cast<float>(steps);
  }
  if (presence == kPlaced) return point;
  for (float& share : point.uv.emplace())
    share = share_of(reader.varint_in(0, kUvSteps, "a texture coordinate"), kUvSteps);
  return point;
}

}  // namespace

Bytes write_point_definition(const PointDefinition& definition) {
  const bool has_mesh = !definition.triangles.empty();
  const bool has_texture = definition.texture.has_value();
  ByteWriter writer;
  writer.byte(static_cast<std::uint8_t>(has_mesh      ? HeadKind::calibration_mesh
                                        : has_texture ? HeadKind::textured_points
                                                      : HeadKind::feature_points));
  for (const auto& point : definition.points) write_point(point, has_texture, writer);
  if (has_mesh) {
    const MeshCode mesh(static_cast<int>(definition.vertices.size()), definition.triangles);
    mesh.write(writer);
    mesh.write_positions(definition.vertices, writer);
    writer.varint(has_texture ? 1 : 0);
  }
  if (definition.texture) write_texels(*definition.texture, kMostTextureBytes, writer);
  room_after(writer, 0);
  return writer.take();
}

PointDefinition read_point_definition(HeadKind kind, ByteReader& reader) {
  PointDefinition definition;
  for (auto& point : definition.points) point = read_point(kind, reader);
  bool has_texture = kind == HeadKind::textured_points;
  if (kind == HeadKind::calibration_mesh) {
    const MeshCode mesh = MeshCode::read(reader);
    definition.vertices = mesh.read_positions(reader);
    definition.triangles = mesh.triangles();
    has_texture = reader.varint_in(0, 1, "its number of textures") == 1;
  }
  if (has_texture) definition.texture = read_texels(reader);
  return definition;
}

}  // namespace snhc
