#pragma once

#include <gtest/gtest.h>

#include <vector>

#include "codec/picture.h"

namespace snhc::test {

/// The speaker in movie-hello.mp4 from Debian's forensics-samples-files: 240x180 at 30 frames a
/// second. Empty if the clip, or a decoder for it, was absent when the build was set up.
const std::vector<Picture>& sample_clip();

/// Whether there is a file where the landmark model is looked for.
bool has_model();

}  // namespace snhc::test

#define SNHC_SKIP_WITHOUT_MODEL() \
  if (!snhc::test::has_model()) GTEST_SKIP() << "needs the landmark model (-Dlandmark_model)"

#define SNHC_SKIP_WITHOUT_CLIP()         \
  if (snhc::test::sample_clip().empty()) \
  GTEST_SKIP() << "needs forensics-samples-files and an H.264 decoder for GStreamer"
