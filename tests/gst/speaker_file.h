#pragma once

#include "tests/gst/pipeline.h"

namespace snhc::test {

/// Writes the first frames of the sample clip as an MP4 file. It needs x264enc.
inline void write_speaker(const std::string& name, std::size_t frames) {
  write_file("speaker.yuv", joined(clip_buffers(0, static_cast<int>(frames))));
  ASSERT_EQ(run("filesrc location=speaker.yuv ! rawvideoparse width=240 height=180 ! x264enc "
                "speed-preset=ultrafast ! mp4mux ! filesink location=" +
                name),
            "");
}

}  // namespace snhc::test
