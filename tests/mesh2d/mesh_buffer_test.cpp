#include "mesh2d/mesh_buffer.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "codec/buffer_layout.h"
#include "codec/error.h"
#include "mesh2d/triangulation.h"

namespace snhc {
namespace {

Topology square() {
  const Grid grid{2, 2, Split::rising};
  return {grid_triangles(grid), {{0, 0}, {8, 0}, {0, 8}, {8, 8}}, 0, grid};
}

MeshFrame key_frame(const Topology& topology = square()) {
  KeyTexture texture{{2, 4, 10, 6}, Picture(5, 3)};
  texture.picture.cr.at(2, 1) = 9;
  return {{{1, 1}, {9.25F, 0}, {0, 8}, {8, -0.1F}},
          std::make_shared<Topology>(topology),
          std::make_shared<KeyTexture>(texture),
          {0, 1}};
}

std::string fault_of(const std::vector<MeshFrame>& frames) {
  try {
    MeshBufferReader reader;
    for (const MeshFrame& frame : frames) reader.read(write_mesh_buffer(frame));
    return "none";
  } catch (const DataError& error) {
    return error.what();
  }
}

TEST(MeshBuffer, KeepsEveryField) {
  Topology topology = square();
  topology.boundary_nodes = 3;
  const MeshFrame sent = key_frame(topology);
  const MeshFrame read = read_mesh_buffer(write_mesh_buffer(sent));
  EXPECT_EQ(read.nodes, sent.nodes);
  EXPECT_EQ(*read.topology, topology);
  EXPECT_EQ(read.texture->window, sent.texture->window);
  EXPECT_EQ(read.texture->picture, sent.texture->picture);
  EXPECT_EQ(read.hidden, sent.hidden);
  EXPECT_TRUE(read_mesh_buffer(write_mesh_buffer({})).nodes.empty());
}

TEST(MeshBuffer, ReadsWhatACProgramWrites) {
  const struct {
    SnhcMeshFrame frame;
    std::array<SnhcPoint, 3> nodes;
    SnhcChunk unknown;
    SnhcChunk chunk;
    std::array<std::uint32_t, 3> corners;
  } buffer{{{'S', 'M', '2', 'D'}, 1, 0, 68, 3},
           {{{0, 0}, {4, 0}, {0, 4}}},
           {{'n', 'e', 'w', '!'}, 0},
           {{'T', 'R', 'I', 'S'}, 12},
           {0, 1, 2}};
  EXPECT_TRUE(snhc_mesh_frame_is_valid(&buffer.frame));
  Bytes bytes;
  append_items(bytes, &buffer, 1);
  EXPECT_EQ(*read_mesh_buffer(bytes).topology,
            (Topology{{{0, 1, 2}}, {{0, 0}, {4, 0}, {0, 4}}, 0, {}}));
}

TEST(MeshBuffer, RefusesEveryTruncation) {
  const Bytes whole = write_mesh_buffer(key_frame());
  for (auto end = whole.begin(); end != whole.end(); ++end) {
    EXPECT_THROW(read_mesh_buffer(Bytes(whole.begin(), end)), DataError);
  }
}

TEST(MeshBuffer, NamesEachFaultOfAKey) {
  using Change = std::function<void(Topology&)>;
  const std::vector<std::pair<Change, std::string>> cases{
      {[](Topology& mesh) { mesh.origins[2].y = NAN; }, "origin 2 at no place"},
      {[](Topology& mesh) { mesh.origins[1].x = 1e6; }, "origin 1 at no place"},
      {[](Topology& mesh) { mesh.origins.pop_back(); }, "4 nodes but 3 origins"},
      {[](Topology& mesh) { mesh.triangles[0][1] = 4; }, "with node 4"},
      {[](Topology& mesh) { mesh.triangles[0][1] = -1; }, "with node -1"},
      {[](Topology& mesh) { mesh.triangles[0].fill(1); }, "same node twice"},
      {[](Topology& mesh) { mesh.triangles.clear(); }, "no triangle"},
      {[](Topology& mesh) {
         mesh.triangles.assign(2, {0, 2, 1});
       },
       "anticlockwise"},
      {[](Topology& mesh) { mesh.boundary_nodes = 5; }, "boundary nodes"},
      {[](Topology& mesh) { mesh.grid->rows = 3; }, "grid"}};
  for (const auto& [change, words] : cases) {
    Topology topology = square();
    change(topology);
    EXPECT_PRED_FORMAT2(testing::IsSubstring, words, fault_of({key_frame(topology)}));
  }
}

TEST(MeshBuffer, HoldsLaterFramesToTheirKey) {
  MeshFrame later;
  later.nodes.resize(4);
  EXPECT_EQ(fault_of({{}, key_frame(), {}, later}), "none");
  EXPECT_EQ(fault_of({later}), "the mesh does not start with a key frame");
  later.hidden.resize(3);
  EXPECT_EQ(fault_of({key_frame(), later}), "the mesh has 2 triangles but 3 hidden flags");
  later.nodes.resize(5);
  EXPECT_EQ(fault_of({key_frame(), later}), "the mesh has 5 nodes, but its key frame has 4");
}

}  // namespace
}  // namespace snhc
