#pragma once

#include <span>

#include "codec/bytes.h"
#include "face/head.h"

namespace snhc {

struct TimedPose {
  float seconds = 0;
  Pose pose;
};

/// A GLB of the head, in metres, with one animation through `poses`, whose times must rise from 0
/// or later. `format` says what the texture's colours mean.
Bytes animated_glb(const Head& head, std::span<const TimedPose> poses,
                   const SampleFormat& format = {});

}  // namespace snhc
