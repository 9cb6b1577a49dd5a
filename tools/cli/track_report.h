#pragma once

#include "tools/cli/verb.h"
#include "tools/media/media.h"

namespace snhc {

/// One line, and the same as figures, about a track.
Report describe_track(const Track& track);

/// As in "9.1 kB of set-up, then 1.52 kbit/s".
std::string rate_text(const Track& track);

/// null for a figure that there is nothing to measure by.
inline Json figure(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

}  // namespace snhc
