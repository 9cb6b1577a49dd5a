#pragma once

#include <gst/gst.h>

#include "codec/track_tags.h"
#include "gst/glue/pointers.h"

namespace snhc {

/// Throws a DataError that names the tag, if the caps carry a later kind of track.
inline void refuse_unknown_carrier(const GstCaps* caps) {
  const GValue* value = gst_structure_get_value(gst_caps_get_structure(caps, 0), "codec_data");
  if (value != nullptr && GST_VALUE_HOLDS_BUFFER(value))
    refuse_unknown_tag(MappedBuffer(gst_value_get_buffer(value)).bytes());
}

}  // namespace snhc
