#pragma once

#include <gst/gst.h>

namespace snhc {

bool register_fapspeak(GstPlugin* plugin);

}  // namespace snhc
