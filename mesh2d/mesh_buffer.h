#pragma once

#include "codec/bytes.h"
#include "mesh2d/mesh_check.h"
#include "mesh2d/mesh_frame.h"

namespace snhc {

/// The bytes of a video/x-mesh2d buffer, as include/snhc.h lays them out.
Bytes write_mesh_buffer(const MeshFrame& frame);

/// `bytes` must be exactly one frame, and may have any alignment. Unknown chunks are skipped. The
/// frame is checked by itself; MeshBufferReader also checks it against its key. Throws DataError.
MeshFrame read_mesh_buffer(ByteSpan bytes);

/// Reads a track's buffers in order, so that each frame is known to fit its key mesh.
class MeshBufferReader {
 public:
  MeshFrame read(ByteSpan bytes);

 private:
  std::shared_ptr<const Topology> topology_;
};

}  // namespace snhc
