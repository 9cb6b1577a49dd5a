#pragma once

#include <string>
#include <vector>

#include "tools/media/pipeline.h"

namespace snhc {

/// What a form of output has room for.
struct Room {
  bool head = false;       ///< with the scene values, and the marks of frames without a face
  bool keeps_head = true;  ///< false if the input's is left out or replaced
  bool releases = false;
  bool times = false;  ///< of each frame, rather than one rate
};

/// Watches the FAP buffers of a conversion for what its output cannot hold.
class ConversionLosses {
 public:
  /// Watches the output of `faps`. This must outlive the pipeline's run.
  ConversionLosses(Pipeline& pipeline, GstElement* faps);

  /// After the run, a phrase for each loss.
  [[nodiscard]] std::vector<std::string> list(const Room& room) const;

 private:
  void add(GstBuffer* buffer);

  bool head_ = false;
  bool faceless_frames_ = false;
  bool releases_ = false;
  bool uneven_times_ = false;
  GstClockTime last_time_ = GST_CLOCK_TIME_NONE;
  GstClockTimeDiff first_step_ = 0;
};

}  // namespace snhc
