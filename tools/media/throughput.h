#pragma once

#include "tools/media/media.h"
#include "tools/media/pipeline.h"

namespace snhc {

/// What a run got through, and how fast.
struct Throughput {
  long frames = 0;
  double video_seconds = 0;
  double seconds_spent = 0;

  /// As a multiple of real time.
  [[nodiscard]] double speed() const { return video_seconds / seconds_spent; }
};

/// Runs the pipeline with a progress bar, which follows the frames of `media` out of `element`.
/// Throws FileError if there are none.
Throughput run_with_progress(Pipeline& pipeline, GstElement* element, const Media& media);

}  // namespace snhc
