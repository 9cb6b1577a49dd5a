#pragma once

#include "codec/bytes.h"
#include "face/builtin_head.h"
#include "face/head.h"

namespace snhc {

/// What a coded head starts with. docs/formats/head.md defines them.
enum class HeadKind : std::uint8_t {
  portrait = 1,
  feature_points,
  textured_points,
  calibration_mesh,
  whole_head,
  builtin,
};

/// Whether a coded head is one of MPEG-4's face definitions, rather than a portrait.
bool is_face_definition(ByteSpan head);

/// The head that a face definition stands for. Throws DataError on damage.
Head head_of_definition(ByteSpan head);

/// Codes a head with its texture and rig. Throws DataError if it is too large for a stream.
Bytes define_whole_head(const Head& head);

/// Names one of the built-in heads, in two bytes.
Bytes define_builtin_head(Gender gender);

}  // namespace snhc
