#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "codec/warnings.h"
#include "mesh2d/iso_mesh_plane.h"
#include "mesh2d/mesh_samples.h"

namespace snhc {

/// The part of MeshEncoder that turns frames into the planes of an MPEG-4 mesh object.
class IsoMeshEncoder {
 public:
  void skip_frames(std::uint64_t count) { skipped_ += count; }

  /// `frame` has passed check_mesh_frame(). A key that is only wanted is put off while the nodes
  /// make no Delaunay mesh. Throws DataError if one that is needed cannot be made.
  MeshUnit encode(const MeshFrame& frame, const TrackInfo& track, bool wants_key,
                  Warnings& warnings);

 private:
  Bytes intra_plane(const PlaneHeader& time, Warnings& warnings);
  void write_geometry(BitWriter& bits, Warnings& warnings);
  [[nodiscard]] std::vector<HalfPoint> rounded(const std::vector<int>& order,
                                               std::span<const Triangle> triangles,
                                               Warnings& warnings) const;
  PlaneHeader next_time(Fraction rate, Warnings& warnings);

  IsoMeshPlanes planes_;
  std::shared_ptr<const Topology> topology_;  ///< as it was given
  std::vector<Point> nodes_;                  ///< the latest that were given
  std::vector<int> order_;                    ///< which of them each coded node is
  std::uint64_t skipped_ = 0;
};

}  // namespace snhc
