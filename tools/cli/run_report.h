#pragma once

#include "tools/cli/text.h"
#include "tools/cli/verb.h"
#include "tools/media/throughput.h"

namespace snhc {

/// The summary of a verb that has written frames to `file`.
inline Report report_run(const Path& file, const Throughput& run) {
  return {file.string() + ": " + counted(run.frames, "frame") + ", " +
              decimal(run.video_seconds, 2) + " s, " + decimal(run.speed(), 1) + "x real time",
          {{"file", file.string()},
           {"frames", run.frames},
           {"seconds", run.video_seconds},
           {"speed", run.speed()}}};
}

}  // namespace snhc
