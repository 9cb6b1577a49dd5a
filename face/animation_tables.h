#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "face/model.h"

/// MPEG-4's face animation tables. FAP values are those of the stream, and lengths are the model's.
namespace snhc {

/// Moves vertices by a piecewise-linear function of one FAP.
struct FaceDefMesh {
  struct Row {
    int vertex;
    /// One for each interval: the motion for each unit that the FAP goes further from 0. With a
    /// single interval the motion is this times the FAP, whatever its sign.
    std::vector<Vec3> displacements;
  };

  int fap = 0;
  /// Of the intervals, ascending. With several intervals, 0 is one. The outer ones have no end.
  std::vector<float> borders;
  std::vector<Row> rows;
};

/// Turns, scales or moves a part of the model as a whole.
struct FaceDefTransform {
  enum class Field : std::uint8_t { rotation, scale, translation };

  int fap = 0;
  Field field = Field::rotation;
  std::vector<int> vertices;
  Vec3 centre = Vec3::Zero();
  /// For one unit of the FAP: the axis, as long as the angle in radians; the growth along each
  /// axis; or the way.
  Vec3 factor = Vec3::Zero();
};

struct FaceDefTables {
  std::vector<FaceDefMesh> meshes;
  std::vector<FaceDefTransform> transforms;
};

/// Whether tables can define a FAP: all low-level ones but the head's rotation.
constexpr bool has_table(int number) {
  return number >= kFirstLowLevelFap && number <= kFapCount &&
         (number < fap("head_pitch") || number > fap("head_roll"));
}

/// The tables as Model::tables has them, for a model with these vertices. Throws DataError for
/// tables that break the rules above, or name a vertex that is not there.
Rig rig_of_tables(const FaceDefTables& tables, std::span<const Vec3> neutral);

/// Gives the model these tables, in place of those that it has for the same FAPs.
void add_tables(const FaceDefTables& tables, Model& model);

}  // namespace snhc
