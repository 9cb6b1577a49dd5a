#include "gst/elements.h"
#include "gst/glue/guard.h"

namespace {

gboolean plugin_init(GstPlugin* plugin) {
  using namespace snhc;
  GST_DEBUG_CATEGORY_INIT(snhc_debug, "snhc", 0, "MPEG-4 face and mesh animation");
  return register_mesh2doverlay(plugin) && register_mesh2drender(plugin) &&
         register_mesh2dtrack(plugin) && register_mesh2dtextdec(plugin) &&
         register_mesh2dtextenc(plugin) && register_faptrack(plugin) && register_fapenc(plugin) &&
         register_fapdec(plugin) && register_faprender(plugin) && register_fapvideodec(plugin) &&
         register_faptextdec(plugin) && register_faptextenc(plugin) && register_snhcparse(plugin) &&
         register_mesh2denc(plugin) && register_mesh2ddec(plugin);
}

}  // namespace

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, snhc,
                  "MPEG-4 synthetic-natural hybrid coding: face animation", plugin_init, VERSION,
                  "MIT/X11", PACKAGE, "Unknown package origin")
