#pragma once

#include <string_view>
#include <vector>

#include "face/contractions.h"
#include "face/face_shape.h"
#include "face/rig.h"

namespace snhc {

class Skull;

/// Each vertex of the canonical face is in one. As bits, they list where a muscle may pull.
enum Region : std::uint8_t {
  kForehead = 1,
  kNose = 2,
  kCheek = 4,
  kUpperLip = 8,
  kLowerLip = 16,
  kChin = 32,
  kEyelid = 64,
};
Region region_of(int vertex);

enum class MuscleKind : std::uint8_t { linear, sphincter };

/// Places are vertices of the canonical face, on the left if the muscle is paired, so that they
/// hold on every head. Lengths are centimetres.
struct MuscleSpec {
  std::string_view name;
  MuscleKind kind;
  bool paired;
  /// Linear: the attachment is on the skull under `from`, and the insertion in the skin at `to`.
  /// Sphincter: the epicentre is halfway between them.
  int from;
  int to;
  float width;   ///< half axes of the ellipse of skin that it pulls: across, and along the
  float length;  ///< muscle or, for a sphincter, upwards
  float force;   ///< at its strongest, as the stretch of a ligament that would balance it
  int regions;
  float pout = 0;  ///< the same for a sphincter's push out of the face
};

struct Muscle {
  const MuscleSpec* spec;
  Side side;
};
/// `actuator` is kFirstMuscle or more.
Muscle muscle_of(int actuator);

/// A muscle's full force on the hypodermis under each vertex, in the unit of `force`.
std::vector<VertexShift> muscle_pulls(const Muscle& muscle, const FaceShape& shape,
                                      const Skull& skull);

}  // namespace snhc
