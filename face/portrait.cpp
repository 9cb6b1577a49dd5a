#include "face/portrait.h"

#include <cmath>

#include "codec/integer_list.h"
#include "codec/picture.h"

namespace snhc {
namespace {

constexpr int kPortraitKind = 1;

/// A real number as a signed varint: its steps in one unit, and its range.
struct RealField {
  std::string_view name;
  float steps;
  float low;
  float high;

  [[nodiscard]] std::int32_t to_steps(float value) const {
    return static_cast<std::int32_t>(std::lround(std::min(high, std::max(low, value)) * steps));
  }
  [[nodiscard]] float from_steps(std::int64_t count, const ByteReader& reader) const {
    if (count < to_steps(low) || count > to_steps(high)) {
      reader.fail("gives " + std::string(name) + " out of range");
    }
    return static_cast<float>(count) / steps;
  }
  void write(float value, ByteWriter& writer) const { writer.signed_varint(to_steps(value)); }
  float read(ByteReader& reader) const { return from_steps(reader.signed_varint(), reader); }
};

constexpr RealField kFocal{"a focal length", 4, 8, 1e6F};
constexpr RealField kCentre{"the camera's centre", 16, -2 * kMaxPictureSide, 2 * kMaxPictureSide};
constexpr RealField kSideways{"the head's place", 256, -1000, 1000};
constexpr RealField kDepth{"the head's distance", 256, -10000, -15};
constexpr RealField kRestFap{"a FAP of the reference picture", 1024, -8, 8};
constexpr RealField kOutlineField{"the outline", 8, 0.125F, kLongestOutline};
/// Depth shows only when the head turns, so it can be coarser.
constexpr std::array<RealField, 3> kShapeOffset{{{"the face's shape", 32, -8, 8},
                                                 {"the face's shape", 32, -8, 8},
                                                 {"the face's shape", 12, -8, 8}}};

/// For each vertex, its nearest neighbours among those coded before it, ever nearer to the border.
struct ShapeOrder {
  std::vector<int> vertices;
  std::vector<std::vector<int>> earlier_neighbours;
};

ShapeOrder shape_order() {
  std::vector<std::vector<int>> neighbours(kFaceVertexCount);
  for (const Triangle& triangle : skin_triangles()) {
    for (int corner = 0; corner < 3; ++corner)
      neighbours[triangle[corner]].push_back(triangle[(corner + 1) % 3]);
  }
  ShapeOrder order{{0}, std::vector<std::vector<int>>(kFaceVertexCount)};
  for (std::size_t done = 0; done < order.vertices.size(); ++done) {
    const int vertex = order.vertices[done];
    for (const int next : neighbours[vertex]) {
      const auto found = std::find(order.vertices.begin(), order.vertices.end(), next);
      if (found - order.vertices.begin() > static_cast<std::ptrdiff_t>(done)) {
        order.earlier_neighbours[next].push_back(vertex);
      }
      if (found == order.vertices.end()) order.vertices.push_back(next);
    }
  }
  return order;
}

std::int32_t predict(const std::vector<std::int32_t>& offsets, const std::vector<int>& from) {
  std::int32_t sum = 0;
  for (const int vertex : from) sum += offsets[vertex];
  return from.empty() ? 0 : sum / static_cast<std::int32_t>(from.size());
}

void write_shape(const FaceShape& shape, ByteWriter& writer) {
  const ShapeOrder order = shape_order();
  std::vector<std::int32_t> residuals;
  std::vector<std::int32_t> offsets(kFaceVertexCount);
  for (int axis = 0; axis < 3; ++axis) {
    for (const int vertex : order.vertices) {
      offsets[vertex] =
          kShapeOffset[axis].to_steps((shape[vertex] - canonical_shape()[vertex])[axis]);
      residuals.push_back(offsets[vertex] - predict(offsets, order.earlier_neighbours[vertex]));
    }
  }
  writer.block(pack_integers(residuals));
}

FaceShape read_shape(ByteReader& reader) {
  const ShapeOrder order = shape_order();
  const std::vector<std::int32_t> residuals =
      unpack_integers(reader.block(), std::size_t{3} * kFaceVertexCount);
  auto residual = residuals.begin();
  std::vector<std::int32_t> offsets(kFaceVertexCount);
  FaceShape shape = canonical_shape();
  for (int axis = 0; axis < 3; ++axis) {
    for (const int vertex : order.vertices) {
      const std::int64_t offset =
          std::int64_t{*residual++} + predict(offsets, order.earlier_neighbours[vertex]);
      shape[vertex][axis] += kShapeOffset[axis].from_steps(offset, reader);
      offsets[vertex] = static_cast<std::int32_t>(offset);
    }
  }
  // Rounding must not part the lips.
  for (std::size_t place = 0; place < kInnerUpperLip.size(); ++place) {
    shape[kInnerLowerLip[place]] = shape[kInnerUpperLip[place]];
  }
  return shape;
}

void write_likeness(const Likeness& likeness, ByteWriter& writer) {
  for (const float focal : likeness.camera.focal) kFocal.write(focal, writer);
  for (const float centre : likeness.camera.centre) kCentre.write(centre, writer);
  for (int axis = 0; axis < 3; ++axis)
    (axis < 2 ? kSideways : kDepth).write(likeness.place[axis], writer);
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    kRestFap.write(likeness.rest.faps[number], writer);
  }
  for (const float reach : likeness.outline) kOutlineField.write(reach, writer);
  write_shape(likeness.shape, writer);
  const Box& window = likeness.window;
  for (const int side : {window.left, window.top, window.width, window.height}) writer.varint(side);
  writer.block(likeness.still);
}

Bytes read_still(ByteReader& reader) {
  const ByteSpan still = reader.block();
  return {still.begin(), still.end()};
}

Likeness read_likeness(const Portrait& portrait, ByteReader& reader) {
  Likeness likeness;
  for (float& focal : likeness.camera.focal) focal = kFocal.read(reader);
  for (float& centre : likeness.camera.centre) centre = kCentre.read(reader);
  for (int axis = 0; axis < 3; ++axis)
    likeness.place[axis] = (axis < 2 ? kSideways : kDepth).read(reader);
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    likeness.rest.faps[number] = kRestFap.read(reader);
  }
  for (float& reach : likeness.outline) reach = kOutlineField.read(reader);
  likeness.shape = read_shape(reader);
  Box& window = likeness.window;
  window.left = reader.varint_in(0, portrait.width - 1, "its window's left");
  window.top = reader.varint_in(0, portrait.height - 1, "its window's top");
  window.width = reader.varint_in(1, portrait.width - window.left, "its window's width");
  window.height = reader.varint_in(1, portrait.height - window.top, "its window's height");
  likeness.still = read_still(reader);
  return likeness;
}

}  // namespace

Bytes write_portrait(const Portrait& portrait) {
  ByteWriter writer;
  writer.varint(kPortraitKind);
  writer.varint(portrait.width);
  writer.varint(portrait.height);
  writer.block(portrait.backdrop);
  writer.varint(!portrait.likeness ? 0 : portrait.is_photograph ? 2 : 1);
  if (portrait.likeness) write_likeness(*portrait.likeness, writer);
  return writer.take();
}

Portrait read_portrait(ByteSpan bytes) {
  ByteReader reader(bytes, "the head");
  if (const std::uint32_t kind = reader.varint(); kind != kPortraitKind) {
    reader.fail("is of kind " + std::to_string(kind) + ", which this version cannot draw");
  }
  Portrait portrait;
  portrait.width = reader.varint_in(1, kMaxPictureSide, "its picture's width");
  portrait.height = reader.varint_in(1, kMaxPictureSide, "its picture's height");
  portrait.backdrop = read_still(reader);
  const int subject = reader.varint_in(0, 2, "its subject");
  if (subject > 0) portrait.likeness = read_likeness(portrait, reader);
  portrait.is_photograph = subject == 2;
  if (!reader.rest().empty()) reader.fail("has bytes after its end");
  return portrait;
}

}  // namespace snhc
