// This plugin has its own copy of gst/glue/. It must not use glue/face_buffer.h, whose GstMeta the
// main plugin registers, nor give an enum a name that the main plugin has.

#include "gst/glue/guard.h"
#include "gst/package_origin.h"
#include "gst/speech/fapspeak.h"

namespace {

gboolean speech_plugin_init(GstPlugin* plugin) {
  GST_DEBUG_CATEGORY_INIT(snhc_debug, "snhcspeech", 0, "Talking heads from text");
  return snhc::register_fapspeak(plugin);
}

}  // namespace

// It is of no use without libespeak-ng, whose licence it therefore states.
GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, snhcspeech,
                  "MPEG-4 synthetic-natural hybrid coding: text to speech and face",
                  speech_plugin_init, VERSION, "GPL", PACKAGE, SNHC_PACKAGE_ORIGIN)
