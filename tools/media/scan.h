#pragma once

#include "tools/media/media.h"

namespace snhc {

/// Reads every packet, since a track may start anywhere, but decodes no picture. Throws FileError
/// for a file that is missing, cut short or no media file; `shown_as` then replaces its name.
Media scan_media(const Path& file, const Path& shown_as = {});

}  // namespace snhc
