#pragma once

#include "codec/fap_text_fields.h"
#include "gst/glue/element_info.h"

/// Not under text/, which playbin3 would take for subtitles.
#define SNHC_FAP_TEXT_TYPE "application/x-fap-text"

namespace snhc {

/// The `format` property of faptextdec and faptextenc. Its values are those of FapTextFormat.
inline GParamSpec* text_format_property() {
  const GType formats = enum_type(
      "GstFapTextFormat", {{static_cast<int>(FapTextFormat::fap), "A .fap file", "fap"},
                           {static_cast<int>(FapTextFormat::csv), "CSV", "csv"},
                           {static_cast<int>(FapTextFormat::jsonl), "JSON Lines", "jsonl"}});
  return g_param_spec_enum("format", "Format", "The form of the text", formats,
                           static_cast<int>(FapTextFormat::fap), kSetBeforeStart);
}

}  // namespace snhc
