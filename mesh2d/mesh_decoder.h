#pragma once

#include <optional>

#include "mesh2d/iso_mesh_plane.h"
#include "mesh2d/mesh_model.h"
#include "mesh2d/mesh_samples.h"

namespace snhc {

struct DecodedMesh {
  MeshFrame frame;
  TrackInfo track;
  bool held = false;  ///< packets were lost, and this repeats the last frame that is known
};

/// Decodes a mesh track in either syntax, which each key tells.
class MeshDecoder {
 public:
  /// The frame that this packet completes. There is none before the first key, or while more of a
  /// large frame is to come. Throws DataError, after which frames are held until a key.
  [[nodiscard]] std::optional<DecodedMesh> decode(ByteSpan packet);
  /// Packets were lost.
  void mark_discontinuity();
  /// Throws DataError if the stream has ended inside a frame.
  void finish() const;

  /// Whether the latest packet went on with a frame that an earlier one began.
  [[nodiscard]] bool continued() const { return units_.continued(); }
  /// Whether only a key can be decoded next.
  [[nodiscard]] bool needs_key() const { return !in_step_ && units_.is_between_units(); }

 private:
  MeshFrame extended_key(ByteSpan payload);
  MeshFrame extended_frame(ByteSpan payload);
  MeshFrame iso_frame(const MeshUnit& unit);

  MeshUnitReader units_;
  std::optional<MeshModel> model_;
  IsoMeshPlanes iso_;
  std::optional<DecodedMesh> last_;  ///< without its topology and texture
  bool in_step_ = false;
};

}  // namespace snhc
