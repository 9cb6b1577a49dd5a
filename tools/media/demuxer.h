#pragma once

#include <functional>

#include "tools/media/pipeline.h"

namespace snhc {

constexpr auto kBuffersAndEvents =
    static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM);

/// Adds a reader of `file`, which calls `on_track` with each track's pad and number before its data
/// flows. The numbers are the same every time.
void add_demuxer(Pipeline& pipeline, const Path& file,
                 const std::function<void(GstPad*, int)>& on_track);

}  // namespace snhc
