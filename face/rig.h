#pragma once

#include <array>
#include <vector>

#include "codec/fap_table.h"
#include "face/geometry.h"

namespace snhc {

/// Each low-level FAP's motion in centimetres or radians, indexed by FAP number.
using FapAmounts = std::array<float, kFapCount + 1>;

/// How far a vertex moves for an amount of 1.
struct VertexShift {
  int vertex;
  Vec3 shift;
};

/// A FAP that turns a run of vertices about an axis, as an eyeball does.
struct Turn {
  int fap;
  Vec3 centre;
  Vec3 axis;
  int first_vertex;
  std::vector<float> weights;  ///< the share of the turn's motion that each vertex takes
};

struct FapTerm {
  int fap;
  float factor;
};

/// Shifts whose weight is `offset` plus a sum of FAP amounts, held from `low` to `high`. A blend
/// shape is one, and so is each interval of an MPEG-4 animation table.
struct Morph {
  std::vector<FapTerm> terms;
  float offset = 0;
  float low = 0;
  float high = 1;
  std::vector<VertexShift> shifts;

  [[nodiscard]] float weight(const FapAmounts& amounts) const;
};

/// How FAPs deform a head. Head rotation (FAPs 48 to 50) is not here: it belongs to the pose.
struct Rig {
  std::array<std::vector<VertexShift>, kFapCount + 1> shifts;
  std::vector<Morph> morphs;
  std::vector<Turn> turns;

  /// Applies the shifts and morphs, then the turns in order.
  void deform(const FapAmounts& amounts, std::vector<Vec3>& vertices) const;
};

/// The unit vector of a straight motion; zero for the others.
Vec3 direction_of(Motion motion);

}  // namespace snhc
