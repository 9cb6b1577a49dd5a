#pragma once

#include "tools/cli/file_error.h"

namespace snhc {

/// Throws FileError unless `file` is an ordinary, readable file that is as long as its container
/// says. Demuxers take an early end for the real one, which would lose frames in silence.
/// It knows MP4, Matroska, AVI and Y4M.
void check_input(const Path& file);

}  // namespace snhc
