#pragma once

#include "tools/media/pipeline.h"

namespace snhc {

/// Turns the I420 frames, all of one size, that reach `sink` into the bytes of a Y4M file.
/// GStreamer's y4menc writes the padding of rows too, which spoils most widths.
void write_as_y4m(Pipeline& pipeline, GstElement* sink);

}  // namespace snhc
