#pragma once

#include <array>
#include <vector>

#include "codec/bytes.h"

namespace snhc {

/// MediaPipe's mean face. Vertex i is landmark i; the ten iris landmarks have no vertex.
struct CanonicalFace {
  /// Centimetres: x to the subject's left, y up, z out of the face.
  std::vector<std::array<float, 3>> vertices;
  /// 0..1, u to the right and v down.
  std::vector<std::array<float, 2>> uv;
  /// Counter-clockwise from the front. They also close the eyes and the mouth.
  std::vector<std::array<int, 3>> triangles;
  /// One for each vertex: above 0 on the few that expression hardly moves.
  std::vector<float> pose_weights;
};

/// Loaded once, from any thread. Throws ResourceError without the landmark model, and tries again
/// at the next call.
const CanonicalFace& canonical_face();

/// Reads its protocol buffer. Throws DataError.
CanonicalFace parse_canonical_face(ByteSpan bytes);

}  // namespace snhc
