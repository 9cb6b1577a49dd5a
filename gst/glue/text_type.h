#pragma once

#include <gst/gst.h>

#include "codec/bytes.h"

namespace snhc {

/// Whether these bytes, which may be cut anywhere, start a text of one format. To throw says no.
using TextTest = bool (*)(ByteSpan start);

/// Lets players find text of this media type by its first lines. `extension` is null if other
/// formats share it.
bool register_text_type(GstPlugin* plugin, const char* type, const char* extension, TextTest test);

}  // namespace snhc
