#include "face/mesh_links.h"

#include <map>
#include <string>
#include <utility>

#include "codec/error.h"

namespace snhc {
namespace {

[[noreturn]] void refuse(int vertex) {
  throw DataError("the mesh is not a surface at vertex " + std::to_string(vertex));
}

}  // namespace

MeshLinks::MeshLinks(std::span<const Triangle> mesh, int vertex_count)
    : triangles(mesh.begin(), mesh.end()), vertices(vertex_count), sides(mesh.size()) {
  std::map<std::pair<int, int>, int> walked;
  for (int index = 0; index < std::ssize(mesh); ++index) {
    for (const int vertex : mesh[index]) {
      if (vertex < 0 || vertex >= vertex_count) refuse(vertex);
      vertices[vertex].triangles.push_back(index);
    }
    for (int corner = 0; corner < 3; ++corner) {
      const int from = mesh[index][corner];
      const int to = mesh[index][(corner + 1) % 3];
      const auto back = walked.find({to, from});
      const bool is_new = back == walked.end();
      sides[index][corner] = is_new ? static_cast<int>(edges.size()) : back->second;
      if (from == to || !walked.emplace(std::pair(from, to), sides[index][corner]).second)
        refuse(from);
      if (is_new) edges.push_back({from, to});
    }
  }
  for (const auto& [from, to] : edges) {
    vertices[from].neighbours.push_back(to);
    vertices[to].neighbours.push_back(from);
    if (walked.contains({to, from})) continue;
    if (vertices[from].is_on_border()) refuse(from);
    vertices[from].after = to;
    vertices[to].before = from;
  }
}

}  // namespace snhc
