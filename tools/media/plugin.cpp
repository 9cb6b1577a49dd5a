#include "tools/media/plugin.h"

#include <gst/pbutils/pbutils.h>

#include "gst/glue/pointers.h"
#include "tools/cli/file_error.h"

namespace snhc {
namespace {

void load_own_plugin(const char* name) {
  std::error_code absent;
  const Path folder = std::filesystem::read_symlink("/proc/self/exe", absent).parent_path();
  for (const Path& place : {folder / "../gst", folder / SNHC_PLUGINS_FROM_BINDIR}) {
    const Path file = canonical(place / name, absent);
    if (absent) continue;
    GError* error = nullptr;
    const ObjectPtr<GstPlugin> plugin(gst_plugin_load_file(file.c_str(), &error));
    if (plugin) return;
    const std::unique_ptr<GError, FreeWith<g_error_free>> owner(error);
    throw FileError(file, error ? error->message : "cannot be loaded");
  }
}

}  // namespace

void start_gstreamer() {
  gst_init(nullptr, nullptr);
  gst_pb_utils_init();
  load_own_plugin("libgstsnhc.so");
  load_own_plugin("libgstsnhcspeech.so");
}

}  // namespace snhc
