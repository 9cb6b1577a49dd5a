#include <algorithm>
#include <array>

#include "gst/elements.h"
#include "gst/glue/guard.h"
#include "gst/package_origin.h"

namespace {

// clang-format off
constexpr std::array kRegistrations{
    snhc::register_fapblendenc,
    snhc::register_fapdec,
    snhc::register_fapenc,
    snhc::register_fapoverlay,
    snhc::register_faplipsync,
    snhc::register_fapphodec,
    snhc::register_faprender,
    snhc::register_faptextdec,
    snhc::register_faptextenc,
    snhc::register_faptrack,
    snhc::register_fapvideodec,
    snhc::register_mesh2ddec,
    snhc::register_mesh2denc,
    snhc::register_mesh2doverlay,
    snhc::register_mesh2drender,
    snhc::register_mesh2dtextdec,
    snhc::register_mesh2dtextenc,
    snhc::register_mesh2dtrack,
    snhc::register_snhcparse,
};
// clang-format on

gboolean plugin_init(GstPlugin* plugin) {
  using namespace snhc;
  GST_DEBUG_CATEGORY_INIT(snhc_debug, "snhc", 0, "MPEG-4 face and mesh animation");
  return std::ranges::all_of(kRegistrations, [&](auto* add) { return add(plugin); });
}

}  // namespace

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, snhc,
                  "MPEG-4 synthetic-natural hybrid coding: face and 2D mesh animation", plugin_init,
                  VERSION, "MIT/X11", PACKAGE, SNHC_PACKAGE_ORIGIN)
