#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "codec/iso_headers.h"
#include "mesh2d/traversal.h"

namespace snhc {

/// x and y in half pixels.
using HalfPoint = std::array<int, 2>;

struct MeshPlaneHeader {
  bool intra = false;
  bool has_mesh = true;
  PlaneHeader time{};  ///< only its rate, time code and skipped frames count
};

void write_mesh_plane_header(BitWriter& bits, const MeshPlaneHeader& header);

/// The mesh that the planes of an MPEG-4 mesh object have built so far. An encoder keeps one too,
/// so that both ends move the same nodes.
class IsoMeshPlanes {
 public:
  /// Reads a whole plane. Throws DataError and changes nothing if it is damaged, or cut short,
  /// which `bits.overran()` then tells.
  MeshPlaneHeader read(BitReader& bits);

  /// Whether a uniform mesh can say just this.
  static bool is_uniform(const std::vector<HalfPoint>& nodes, const Grid& grid);
  /// Each writes what follows a header. The first two throw DataError and change nothing if the
  /// nodes make no mesh or do not fit the fields.
  void write_uniform(BitWriter& bits, const std::vector<HalfPoint>& nodes, const Grid& grid);
  void write_delaunay(BitWriter& bits, const std::vector<HalfPoint>& nodes, int boundary_nodes);
  void write_motion(BitWriter& bits, const std::vector<HalfPoint>& nodes, int range_code);
  /// The least code whose vectors reach these places, if any does.
  [[nodiscard]] std::optional<int> range_code_for(const std::vector<HalfPoint>& nodes) const;

  /// Null before the first mesh. Its origins are the nodes of the intra plane.
  [[nodiscard]] const std::shared_ptr<const Topology>& topology() const { return topology_; }
  [[nodiscard]] const std::vector<HalfPoint>& half_nodes() const { return nodes_; }
  [[nodiscard]] std::vector<Point> nodes() const;

 private:
  void read_uniform(BitReader& bits);
  void read_delaunay(BitReader& bits);
  void read_motion(BitReader& bits);
  void start(std::vector<HalfPoint> nodes, int boundary_nodes, std::optional<Grid> grid);

  std::shared_ptr<const Topology> topology_;
  std::vector<TraversalStep> steps_;
  std::vector<HalfPoint> nodes_;
};

}  // namespace snhc
