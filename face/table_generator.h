#pragma once

#include <span>
#include <vector>

#include "face/animation_tables.h"
#include "face/model.h"

namespace snhc {

/// Where a posed copy has each of the neutral model's vertices. Throws DataError if its
/// topology is another, or if nothing has moved.
std::vector<Vec3> posed_vertices(const Model& neutral, const Model& copy);

/// A model as it looks at one value of one FAP.
struct FapPose {
  int fap;
  float value;
  std::vector<Vec3> vertices;
};

/// Tables that reproduce the poses. Each pose of a FAP adds a border. A connected piece that all of
/// them turn, scale or move as a whole, in proportion to the value, gets a transform instead.
/// Throws DataError for a value of 0, one that comes twice, or a FAP that has no table.
FaceDefTables generate_tables(const Model& neutral, std::span<const FapPose> poses);

}  // namespace snhc
