#include "mesh2d/mesh_text.h"

#include <gtest/gtest.h>

#include "codec/error.h"

namespace snhc {
namespace {

constexpr const char* kFirstLine = R"({"time": 0, "nodes": [[0, 0], [0, 9], [9, 0]]})"
                                   "\n";

std::vector<TimedMesh> read(const std::string& text) {
  MeshTextReader reader;
  reader.push(Bytes(text.begin(), text.end()));
  reader.finish();
  std::vector<TimedMesh> meshes;
  while (auto mesh = reader.next()) meshes.push_back(std::move(*mesh));
  return meshes;
}

float area_of(const Topology& topology) {
  float area = 0;
  for (const auto& [a, b, c] : topology.triangles) {
    const float own = clockwise_area(topology.origins[a], topology.origins[b], topology.origins[c]);
    EXPECT_GT(own, 0);
    area += own / 2;
  }
  return area;
}

TEST(MeshText, WritesWhatItReads) {
  const std::string text =
      R"({"time": 0.04, "key": true, "nodes": [[0.1, 0], [9, -2.5], [0, 9]], )"
      R"("triangles": [[0, 1, 2]], "origins": [[0, 0], [8, 0], [0, 8]], "hidden": [0]})"
      "\n"
      R"({"time": 0.08, "key": false, "nodes": []})"
      "\n"
      R"({"time": 7, "key": false, "nodes": [[1, 1], [9, 0], [0, 9]]})"
      "\n";
  std::string written;
  for (const auto& [seconds, frame] : read(text)) written += mesh_json_line(seconds, frame);
  EXPECT_EQ(written, text);
}

TEST(MeshText, FillsTheHullOfNodesInAnyOrder) {
  const auto meshes = read(R"({"time": 0, "nodes": [[5, 5], [10, 10], [0, 0], [0, 5], [10, 0], )"
                           R"([5, 0], [0, 10], [10, 5], [5, 10]]})");
  const Topology& topology = *meshes.at(0).frame.topology;
  EXPECT_EQ(topology.origins, meshes[0].frame.nodes);
  EXPECT_EQ(topology.triangles.size(), 8U);
  EXPECT_EQ(area_of(topology), 100);
}

TEST(MeshText, TakesEitherWindingAndKeepsTheFirstOrigins) {
  const std::string triangles = R"("triangles": [[0, 1, 2], [0, 3, 2]]})";
  const auto meshes =
      read(R"({"time": 0, "nodes": [[0, 0], [4, 0], [4, 4], [0, 4]], )" + triangles + "\r\n\r\n" +
           R"({"time": 1, "nodes": [[1, 0], [5, 0], [5, 4], [1, 4]], )" + triangles + "\n" +
           R"({"Time": "2.5", "key": 1, "nodes": [[2, 0], [6, 0], [6, 4], [2, 4]]})");
  ASSERT_EQ(meshes.size(), 3U);
  EXPECT_EQ(area_of(*meshes[0].frame.topology), 16);
  EXPECT_FALSE(meshes[1].frame.topology);
  EXPECT_EQ(*meshes[2].frame.topology, *meshes[0].frame.topology);
  EXPECT_EQ(meshes[2].seconds, 2.5);
}

TEST(MeshText, ReadsTheLongLineOfALargeMesh) {
  MeshFrame frame;
  for (int y = 0; y < 80; ++y) {
    for (int x = 0; x < 80; ++x)
      frame.nodes.push_back(Point{static_cast<float>(x), static_cast<float>(y)} * 10.1F);
  }
  const std::string line = mesh_json_line(0, frame);
  ASSERT_GT(line.size(), kMaxLineLength);
  EXPECT_EQ(read(line).at(0).frame.nodes, frame.nodes);
}

TEST(MeshText, NamesTheLineAndTheFault) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {R"({"time": 1, "nodes": [[0, 0)", "not one whole JSON object"},
      {R"({"nodes": []})", "no \"time\""},
      {R"({"time": 1})", "no \"nodes\""},
      {R"({"time": 0, "nodes": []})", "not after"},
      {R"({"time": 1, "time": 2, "nodes": []})", "twice"},
      {R"({"time": 1, "node": []})", "is none of"},
      {R"({"time": 1, "nodes": [0, 0]})", "[x, y]"},
      {R"({"time": 1, "nodes": [[[[0]]]]})", "too deep"},
      {R"({"time": 1, "nodes": [[0, 1e30]]})", "within 65536"},
      {R"({"time": 1, "nodes": [[0, 0]]})", "key frame has 3"},
      {R"({"time": 1, "nodes": [], "hidden": [1]})", "triangle 1"},
      {R"({"time": 1, "nodes": [[0, 0], [0, 9], [9, 0]], "triangles": [[1, 2, 3]]})", "node 3"},
      {R"({"time": 1, "nodes": [[0, 0], [0, 9], [9, 0]], "triangles": [[0, 1, 1.5]]})", "index"},
      {R"({"time": 1, "key": true, "nodes": [[0, 0], [1, 1], [2, 2], [3, 3]]})", "no area"},
      {R"({"time": 1, "key": true, "nodes": [[0, 0], [1, 0], [0, 1], [1, 0]]})", "nodes 1 and 3"}};
  for (const auto& [line, words] : cases) {
    try {
      read(kFirstLine + line);
      ADD_FAILURE() << line;
    } catch (const DataError& error) {
      EXPECT_PRED_FORMAT2(testing::IsSubstring, "line 2: ", error.what());
      EXPECT_PRED_FORMAT2(testing::IsSubstring, words, error.what());
    }
  }
}

}  // namespace
}  // namespace snhc
