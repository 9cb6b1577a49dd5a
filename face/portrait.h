#pragma once

#include <array>
#include <optional>

#include "codec/bytes.h"
#include "face/face_shape.h"
#include "face/pose.h"

namespace snhc {

/// For each vertex of the face's border, how far out the head goes on: hair, ears or neck.
using Outline = std::array<float, kOvalSize>;
constexpr float kLongestOutline = 15;

/// A person's head, as seen in one reference picture.
struct Likeness {
  FaceShape shape;  ///< neutral
  Camera camera;
  Vec3 place;  ///< of the top of the spine, before the camera
  Pose rest;   ///< the FAPs of the reference picture
  Outline outline{};
  Box window;   ///< the part of the reference picture that holds the head
  Bytes still;  ///< that part, coded, at any scale
};

/// All that is needed to draw a source video from its FAPs: what FaceFrame::head holds.
struct Portrait {
  int width = 0;  ///< of the source
  int height = 0;
  Bytes backdrop;  ///< a coded still of the scene without the head, at any scale
  std::optional<Likeness> likeness;
  /// It is no view of the track's source: it has its own shape and is in limited-range BT.601.
  bool is_photograph = false;
};

/// The format is in docs/formats/head.md. Numbers are rounded, and held to the format's ranges.
Bytes write_portrait(const Portrait& portrait);
/// Throws DataError on damage. The stills are not decoded.
Portrait read_portrait(ByteSpan bytes);

}  // namespace snhc
