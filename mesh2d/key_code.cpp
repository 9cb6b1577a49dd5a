#include "mesh2d/key_code.h"

#include <algorithm>
#include <type_traits>

#include "codec/error.h"
#include "codec/integer_list.h"
#include "include/snhc.h"
#include "mesh2d/triangulation.h"

namespace snhc {
namespace {

constexpr int kOriginBits = 4;
constexpr int kCountBits = 16;

/// Where a decoder gets the triangles from.
enum class Source : std::uint8_t { list, grid, delaunay_of_origins, delaunay_of_nodes };

template <class Coder>
constexpr bool kEncodes = std::is_same_v<Coder, RangeEncoder>;

template <class Coder>
int code_count(Coder& coder, std::size_t count, int least, int most, const char* name) {
  const auto coded = static_cast<int>(code_bits(coder, count, kCountBits));
  if (coded < least || coded > most) {
    fail_mesh("is damaged: a key has " + std::to_string(coded) + " " + name);
  }
  return coded;
}

/// On the coarsest lattice that holds them.
RoundedPoints rounded_origins(const Topology& topology) {
  RoundedPoints origins = round_to_lattice(topology.origins, topology.triangles, kOriginBits);
  std::int64_t used = 0;
  for (const auto& [x, y] : origins.points) used |= x | y;
  while (origins.bits > 0 && (used & origins.step()) == 0) --origins.bits;
  return origins;
}

/// Each point is its base plus an offset, which is coded against the offset before it, or in a grid
/// against the parallelogram of three.
template <class Coder>
RoundedPoints code_points(Coder& coder, const RoundedPoints& given,
                          const std::vector<FinePoint>& bases, std::size_t columns) {
  RoundedPoints coded{bases, code_lattice_bits(coder, given.bits)};
  const std::int64_t step = coded.step();
  std::array<AdaptiveInteger, 2> residuals{};
  std::vector<FinePoint> offsets(bases.size());
  const auto predicted = [&](std::size_t n, int axis) -> std::int64_t {
    if (columns == 0 || n < columns) return n == 0 ? 0 : offsets[n - 1][axis];
    const std::int64_t above = offsets[n - columns][axis];
    return n % columns == 0 ? above : above + offsets[n - 1][axis] - offsets[n - columns - 1][axis];
  };
  for (std::size_t n = 0; n < bases.size(); ++n) {
    for (const int axis : {0, 1}) {
      const std::int64_t base = nearest_steps(bases[n][axis], step);
      const std::int64_t expected = base + predicted(n, axis);
      const std::int64_t wanted = kEncodes<Coder> ? given.points[n][axis] / step : expected;
      const std::int64_t steps = expected + residuals[axis].code(coder, wanted - expected);
      coded.points[n][axis] = checked_coordinate(steps * step);
      offsets[n][axis] = steps - base;
    }
  }
  return coded;
}

template <class Coder>
Grid code_grid(Coder& coder, const Grid& given, int node_count) {
  const int columns = code_count(coder, given.columns, 2, node_count / 2, "columns");
  if (node_count % columns != 0) fail_mesh("is damaged: its grid does not match its nodes");
  return {columns, node_count / columns,
          static_cast<Split>(code_bits(coder, static_cast<int>(given.split), 2))};
}

/// Each corner is coded against the same corner of the triangle before.
template <class Coder>
std::vector<Triangle> code_list(Coder& coder, std::vector<Triangle> triangles, int node_count) {
  triangles.resize(code_count(coder, triangles.size(), 1, SNHC_MESH_MAX_TRIANGLES, "triangles"));
  std::array<AdaptiveInteger, 3> changes{};
  Triangle before{};
  for (Triangle& triangle : triangles) {
    for (int corner = 0; corner < 3; ++corner) {
      const std::int64_t node =
          before[corner] + changes[corner].code(coder, triangle[corner] - before[corner]);
      if (node < 0 || node >= node_count) fail_mesh("is damaged: a triangle has no such node");
      triangle[corner] = static_cast<int>(node);
    }
    before = triangle;
  }
  return triangles;
}

std::vector<Triangle> derive(Source source, const KeyMesh& key) {
  const Topology& topology = key.topology;
  if (source == Source::grid ? !topology.grid : topology.boundary_nodes == 0) {
    fail_mesh("is damaged: a key lacks what its triangles come from");
  }
  if (source == Source::grid) return grid_triangles(*topology.grid);
  return triangulate(
      source == Source::delaunay_of_origins ? topology.origins : in_pixels(key.nodes.points),
      topology.boundary_nodes);
}

Source find_source(const KeyMesh& key, const std::vector<Triangle>& triangles) {
  for (const Source source :
       {Source::grid, Source::delaunay_of_origins, Source::delaunay_of_nodes}) {
    try {
      if (derive(source, key) == triangles) return source;
    } catch (const DataError&) {
      continue;  // This source gives no triangles at all.
    }
  }
  return Source::list;
}

}  // namespace

template <class Coder>
KeyMesh code_key_mesh(Coder& coder, const Topology& given, const RoundedPoints& nodes) {
  KeyMesh key;
  Topology& topology = key.topology;
  const int count = code_count(coder, given.origins.size(), 3, kMaxMeshNodes, "nodes");
  topology.boundary_nodes = code_count(coder, given.boundary_nodes, 0, count, "boundary nodes");
  if (coder.code(given.grid.has_value(), kEvenChance)) {
    topology.grid = code_grid(coder, given.grid.value_or(Grid{}), count);
  }
  const std::size_t columns = topology.grid ? topology.grid->columns : 0;
  const RoundedPoints origins =
      code_points(coder, rounded_origins(given), std::vector<FinePoint>(count), columns);
  topology.origins = in_pixels(origins.points);
  key.nodes = code_points(coder, nodes, origins.points, columns);

  const Source best = kEncodes<Coder> ? find_source(key, given.triangles) : Source::list;
  const auto source = static_cast<Source>(code_bits(coder, static_cast<int>(best), 2));
  if (source == Source::list) {
    topology.triangles = code_list(coder, given.triangles, count);
  } else {
    topology.triangles = kEncodes<Coder> ? given.triangles : derive(source, key);
  }
  return key;
}

template KeyMesh code_key_mesh(RangeEncoder&, const Topology&, const RoundedPoints&);
template KeyMesh code_key_mesh(RangeDecoder&, const Topology&, const RoundedPoints&);

}  // namespace snhc
