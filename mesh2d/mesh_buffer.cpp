#include "mesh2d/mesh_buffer.h"

#include "codec/buffer_layout.h"

namespace snhc {
namespace {

static_assert(sizeof(SnhcMeshFrame) == 16 && sizeof(Point) == sizeof(SnhcPoint));
static_assert(sizeof(Triangle) == 3 * sizeof(std::uint32_t));

// Counts are read as int, so one that is too large is negative, and fails the frame's check.
using GridFields = std::array<int, 3>;
using TextureFields = std::array<int, 6>;
static_assert(sizeof(GridFields) == sizeof(SnhcMeshGrid));
static_assert(sizeof(TextureFields) == sizeof(SnhcMeshTexture));

ByteSpan samples_of(const Plane<std::uint8_t>& plane) {
  return {plane.row(0), static_cast<std::size_t>(plane.width()) * plane.height()};
}

void append_topology(Bytes& bytes, const Topology& topology) {
  append_chunk(bytes, SNHC_CHUNK_TRIANGLES, topology.triangles);
  append_chunk(bytes, SNHC_CHUNK_ORIGINS, topology.origins);
  if (topology.boundary_nodes != 0) {
    append_chunk(bytes, SNHC_CHUNK_BOUNDARY, std::array{topology.boundary_nodes});
  }
  if (const auto& grid = topology.grid) {
    append_chunk(bytes, SNHC_CHUNK_GRID,
                 GridFields{grid->columns, grid->rows, static_cast<int>(grid->split)});
  }
}

void append_texture(Bytes& bytes, const KeyTexture& texture) {
  const auto& [window, picture] = texture;
  append_chunk(bytes, SNHC_CHUNK_TEXTURE,
               TextureFields{window.left, window.top, window.width, window.height, picture.width(),
                             picture.height()},
               samples_of(picture.y), samples_of(picture.cb), samples_of(picture.cr));
}

template <typename T>
std::vector<T> read_items(ByteSpan chunk, const std::string& tag, const ByteReader& reader) {
  if (chunk.size() % sizeof(T) != 0) reader.fail("has a " + tag + " chunk of an impossible size");
  return read_array<T>(chunk);
}

template <typename T>
T read_item(ByteSpan chunk, const std::string& tag, const ByteReader& reader) {
  if (chunk.size() != sizeof(T)) reader.fail("has a " + tag + " chunk of an impossible size");
  return read_array<T>(chunk).front();
}

Grid read_grid(ByteSpan chunk, const ByteReader& reader) {
  const auto [columns, rows, split] = read_item<GridFields>(chunk, SNHC_CHUNK_GRID, reader);
  if (split < 0 || split > static_cast<int>(Split::alternate_rising)) {
    reader.fail("has a grid with an unknown split");
  }
  return {columns, rows, static_cast<Split>(split)};
}

std::shared_ptr<const KeyTexture> read_texture(ByteSpan chunk) {
  ByteReader reader(chunk, "the mesh buffer's texture");
  const auto [left, top, columns, rows, width, height] = read_struct<TextureFields>(reader);
  if (std::min(width, height) < 1 || std::max(width, height) > kMaxPictureSide ||
      std::ssize(reader.rest()) != width * height + 2 * chroma_side(width) * chroma_side(height)) {
    reader.fail("does not have the size that it states");
  }
  KeyTexture texture{{left, top, columns, rows}, Picture(width, height)};
  for (auto* plane : {&texture.picture.y, &texture.picture.cb, &texture.picture.cr}) {
    std::ranges::copy(reader.raw(samples_of(*plane).size()), plane->row(0));
  }
  return std::make_shared<const KeyTexture>(std::move(texture));
}

MeshFrame read_unchecked(ByteSpan bytes) {
  ByteReader reader(bytes, "the mesh buffer");
  const auto fixed = read_struct<SnhcMeshFrame>(reader);
  check_buffer_start(fixed, SNHC_MESH_MAGIC, SNHC_MESH_VERSION, 0, bytes.size(), reader);
  if (fixed.node_count > kMaxMeshNodes) {
    reader.fail("has more than " + std::to_string(kMaxMeshNodes) + " nodes");
  }
  MeshFrame frame;
  frame.nodes = read_array<Point>(reader.raw(fixed.node_count * sizeof(Point)));
  const auto [triangles, origins, boundary, grid, texture, hidden] =
      find_chunks(reader, std::array{SNHC_CHUNK_TRIANGLES, SNHC_CHUNK_ORIGINS, SNHC_CHUNK_BOUNDARY,
                                     SNHC_CHUNK_GRID, SNHC_CHUNK_TEXTURE, SNHC_CHUNK_HIDDEN});
  if (!triangles.empty() || !origins.empty() || !boundary.empty() || !grid.empty()) {
    Topology topology;
    topology.triangles = read_items<Triangle>(triangles, SNHC_CHUNK_TRIANGLES, reader);
    topology.origins =
        origins.empty() ? frame.nodes : read_items<Point>(origins, SNHC_CHUNK_ORIGINS, reader);
    if (!boundary.empty()) {
      topology.boundary_nodes = read_item<int>(boundary, SNHC_CHUNK_BOUNDARY, reader);
    }
    if (!grid.empty()) topology.grid = read_grid(grid, reader);
    frame.topology = std::make_shared<const Topology>(std::move(topology));
  }
  if (!texture.empty()) frame.texture = read_texture(texture);
  frame.hidden.assign(hidden.begin(), hidden.end());
  return frame;
}

}  // namespace

Bytes write_mesh_buffer(const MeshFrame& frame) {
  Bytes bytes(sizeof(SnhcMeshFrame));
  append_items(bytes, frame.nodes.data(), frame.nodes.size());
  if (frame.topology) append_topology(bytes, *frame.topology);
  if (frame.texture) append_texture(bytes, *frame.texture);
  if (!frame.hidden.empty()) append_chunk(bytes, SNHC_CHUNK_HIDDEN, frame.hidden);
  SnhcMeshFrame fixed;
  snhc_mesh_frame_init(&fixed, frame.nodes.size());
  fixed.size = bytes.size();
  std::memcpy(bytes.data(), &fixed, sizeof fixed);
  return bytes;
}

MeshFrame read_mesh_buffer(ByteSpan bytes) {
  MeshFrame frame = read_unchecked(bytes);
  check_mesh_frame(frame);
  return frame;
}

MeshFrame MeshBufferReader::read(ByteSpan bytes) {
  MeshFrame frame = read_unchecked(bytes);
  check_mesh_frame(frame, topology_.get());
  if (frame.topology) topology_ = frame.topology;
  return frame;
}

}  // namespace snhc
