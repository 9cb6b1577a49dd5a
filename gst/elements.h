#pragma once

#include <gst/gst.h>

namespace snhc {

bool register_faptrack(GstPlugin* plugin);
bool register_fapenc(GstPlugin* plugin);
bool register_mesh2denc(GstPlugin* plugin);
/// With mesh2dvideodec.
bool register_mesh2ddec(GstPlugin* plugin);
bool register_fapdec(GstPlugin* plugin);
bool register_fapblendenc(GstPlugin* plugin);
bool register_fapoverlay(GstPlugin* plugin);
bool register_faplipsync(GstPlugin* plugin);
bool register_fapphodec(GstPlugin* plugin);
bool register_faprender(GstPlugin* plugin);
bool register_fapvideodec(GstPlugin* plugin);
bool register_mesh2doverlay(GstPlugin* plugin);
bool register_mesh2drender(GstPlugin* plugin);
/// With its typefinder.
bool register_faptextdec(GstPlugin* plugin);
bool register_faptextenc(GstPlugin* plugin);
bool register_mesh2dtrack(GstPlugin* plugin);
bool register_mesh2dtextdec(GstPlugin* plugin);
bool register_mesh2dtextenc(GstPlugin* plugin);
/// With its typefinder.
bool register_snhcparse(GstPlugin* plugin);

}  // namespace snhc
