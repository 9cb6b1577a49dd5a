#pragma once

namespace snhc {

/// Starts GStreamer and loads the plugins that were built or installed with this program, wherever
/// the prefix is. Without such a file, any copy that GStreamer knows of serves.
void start_gstreamer();

}  // namespace snhc
