#include "gst/glue/element_info.h"

#include <algorithm>
#include <utility>

#include "gst/glue/pointers.h"

namespace snhc {

void describe_element(GstElementClass* element_class, const ElementInfo& info) {
  gst_element_class_set_static_metadata(element_class, info.long_name, info.klass, info.description,
                                        "The gst-snhc contributors");
  const auto add_pad = [&](const char* name, GstPadDirection direction, const char* text) {
    const CapsPtr caps(gst_caps_from_string(text));
    GST_MINI_OBJECT_FLAG_SET(caps.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
    gst_element_class_add_pad_template(
        element_class, gst_pad_template_new(name, direction, GST_PAD_ALWAYS, caps.get()));
  };
  add_pad("sink", GST_PAD_SINK, info.sink_caps);
  add_pad("src", GST_PAD_SRC, info.src_caps);
}

bool register_element(GstPlugin* plugin, const ElementInfo& info, GType parent,
                      GClassInitFunc class_init, const void* class_data, std::size_t instance_size,
                      GInstanceInitFunc instance_init) {
  GTypeQuery parent_info;
  g_type_query(parent, &parent_info);
  GTypeInfo type_info{};
  type_info.class_size = parent_info.class_size;
  type_info.class_init = class_init;
  type_info.class_data = class_data;
  type_info.instance_size = instance_size;
  type_info.instance_init = instance_init;
  const GType type = g_type_register_static(parent, info.type_name, &type_info, GTypeFlags{});
  return gst_element_register(plugin, info.name, info.rank, type);
}

GType enum_type(const char* name, std::initializer_list<GEnumValue> values) {
  if (const GType known = g_type_from_name(name)) return known;
  // GLib keeps the table for good, and finds its end by an empty row.
  GEnumValue* table = g_new0(GEnumValue, values.size() + 1);
  std::ranges::copy(values, table);
  const GType type = g_enum_register_static(name, table);
  gst_type_mark_as_plugin_api(type, GstPluginAPIFlags{});
  return type;
}

}  // namespace snhc
