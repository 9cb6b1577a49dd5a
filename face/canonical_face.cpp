#include "face/canonical_face.h"

#include <bit>
#include <cstdint>

#include "codec/bytes.h"
#include "codec/error.h"
#include "face/model_file.h"

namespace snhc {
namespace {

constexpr std::size_t kFloatsPerVertex = 5;  // x, y, z, u, v

/// One field of a protocol buffer message.
struct ProtoField {
  std::uint32_t number = 0;
  std::uint32_t scalar = 0;
  ByteSpan message;

  [[nodiscard]] float real() const { return std::bit_cast<float>(scalar); }
};

void for_each_field(ByteSpan message, auto&& visit) {
  constexpr std::uint32_t kVarint = 0;
  constexpr std::uint32_t kMessage = 2;
  constexpr std::uint32_t kFixed32 = 5;
  ByteReader reader{message, "the canonical face"};
  while (!reader.rest().empty()) {
    const std::uint32_t key = reader.varint();
    ProtoField field;
    field.number = key >> 3U;
    switch (key & 7U) {
      case kVarint:
        field.scalar = reader.varint();
        break;
      case kMessage:
        field.message = reader.block();
        break;
      case kFixed32:
        for (unsigned shift = 0; shift < 32; shift += 8) {
          field.scalar |= std::uint32_t{reader.byte()} << shift;
        }
        break;
      default:
        reader.fail("has a field of an unknown type");
    }
    visit(field);
  }
}

void read_mesh(ByteSpan message, CanonicalFace& face) {
  constexpr std::uint32_t kVertexFloat = 3;
  constexpr std::uint32_t kCorner = 4;
  std::vector<float> floats;
  std::vector<int> corners;
  for_each_field(message, [&](const ProtoField& field) {
    if (field.number == kVertexFloat) floats.push_back(field.real());
    if (field.number == kCorner) corners.push_back(static_cast<int>(field.scalar));
  });
  for (std::size_t i = 0; i + kFloatsPerVertex <= floats.size(); i += kFloatsPerVertex) {
    face.vertices.push_back({floats[i], floats[i + 1], floats[i + 2]});
    face.uv.push_back({floats[i + 3], floats[i + 4]});
  }
  for (std::size_t i = 0; i + 3 <= corners.size(); i += 3) {
    face.triangles.push_back({corners[i], corners[i + 1], corners[i + 2]});
  }
}

void read_pose_weight(ByteSpan message, CanonicalFace& face) {
  constexpr std::uint32_t kVertex = 1;
  constexpr std::uint32_t kWeight = 2;
  std::uint32_t vertex = 0;
  float weight = 0;
  for_each_field(message, [&](const ProtoField& field) {
    if (field.number == kVertex) vertex = field.scalar;
    if (field.number == kWeight) weight = field.real();
  });
  if (vertex >= face.pose_weights.size()) throw DataError("the canonical face weighs no vertex");
  face.pose_weights[vertex] = weight;
}

}  // namespace

CanonicalFace parse_canonical_face(ByteSpan bytes) {
  constexpr std::uint32_t kMesh = 1;
  constexpr std::uint32_t kPoseWeight = 2;
  CanonicalFace face;
  for_each_field(bytes, [&](const ProtoField& field) {
    if (field.number == kMesh) read_mesh(field.message, face);
  });
  face.pose_weights.resize(face.vertices.size());
  for_each_field(bytes, [&](const ProtoField& field) {
    if (field.number == kPoseWeight) read_pose_weight(field.message, face);
  });
  return face;
}

const CanonicalFace& canonical_face() {
  static const CanonicalFace face =
      parse_canonical_face(read_model_asset(ModelAsset::canonical_face));
  return face;
}

}  // namespace snhc
