#pragma once

namespace snhc {

struct Head;

constexpr int kMostSubdivision = 3;

/// The head with its skin, surround and ears on a triangular B-spline through their vertices, and
/// each of their triangles cut into 4^level. The old vertices keep their indices, places and
/// motions. Level 0 changes nothing, and neither does any for a model with a mesh of its own.
/// Throws DataError for a level outside 0 to kMostSubdivision.
Head subdivided(Head head, int level);

}  // namespace snhc
