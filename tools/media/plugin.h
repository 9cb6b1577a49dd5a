#pragma once

namespace snhc {

/// Starts GStreamer and loads the plugin that was built or installed with this program, wherever
/// the prefix is. Without that file, any copy that GStreamer knows of serves.
void start_gstreamer();

}  // namespace snhc
