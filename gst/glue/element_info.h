#pragma once

#include <gst/gst.h>

#include <initializer_list>
#include <vector>

namespace snhc {

/// What gst-inspect says about an element with one sink pad and one source pad.
struct ElementInfo {
  const char* name;
  const char* type_name;
  const char* long_name;
  const char* klass;
  const char* description;
  const char* sink_caps;
  const char* src_caps;
  guint rank = GST_RANK_NONE;
};

/// Sets the metadata and the pad templates.
void describe_element(GstElementClass* element_class, const ElementInfo& info);

/// Registers the element as a new child of `parent`, whose class struct it shares.
bool register_element(GstPlugin* plugin, const ElementInfo& info, GType parent,
                      GClassInitFunc class_init, const void* class_data, std::size_t instance_size,
                      GInstanceInitFunc instance_init);

using Properties = std::vector<GParamSpec*>;

/// A property that is read when the element starts.
constexpr auto kSetBeforeStart =
    static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY);
/// A property that is read for each frame.
constexpr auto kSetAnyTime = static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS |
                                                      GST_PARAM_MUTABLE_PLAYING);

/// The type for an enum property. It is registered at the first call with this name.
GType enum_type(const char* name, std::initializer_list<GEnumValue> values);

}  // namespace snhc
