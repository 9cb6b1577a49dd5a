#include "gst/glue/filter_element.h"

#include <map>
#include <mutex>
#include <string>
#include <utility>

#include "gst/glue/joining_filter.h"

namespace snhc {
namespace {

/// The properties that were set, by name. A GstStructure would refuse a path that is not UTF-8.
using Settings = std::map<std::string, GValue>;

struct FilterElement {
  GstElement parent;
  std::mutex mutex;  ///< guards the rest
  Settings settings;
  /// Null while the element is stopped. Queries and upstream events may come at any time, so each
  /// call holds a share.
  std::shared_ptr<Filter> filter;
};

FilterElement& self_of(void* object) { return *static_cast<FilterElement*>(object); }

GQuark type_quark() { return g_quark_from_static_string("snhc-filter-type"); }

const FilterType& type_of(GstElement* element) {
  return *static_cast<const FilterType*>(g_type_get_qdata(G_OBJECT_TYPE(element), type_quark()));
}

GstElementClass* parent_class() { return GST_ELEMENT_CLASS(g_type_class_peek(GST_TYPE_ELEMENT)); }

std::shared_ptr<Filter> filter_of(GstObject* element) {
  const std::scoped_lock lock(self_of(element).mutex);
  return self_of(element).filter;
}

void replace_filter(GstElement* element, std::shared_ptr<Filter> filter) {
  const std::scoped_lock lock(self_of(element).mutex);
  self_of(element).filter.swap(filter);
}

GstFlowReturn chain(GstPad* /*pad*/, GstObject* element, GstBuffer* buffer) {
  BufferPtr owned(buffer);
  const auto filter = filter_of(element);
  return filter ? filter->chain(std::move(owned)) : GST_FLOW_FLUSHING;
}

template <bool (Filter::*Handle)(EventPtr)>
gboolean pad_event(GstPad* pad, GstObject* element, GstEvent* event) {
  const auto filter = filter_of(element);
  return filter ? (*filter.*Handle)(EventPtr(event)) : gst_pad_event_default(pad, element, event);
}

template <bool (Filter::*Handle)(GstQuery*)>
gboolean pad_query(GstPad* pad, GstObject* element, GstQuery* query) {
  const auto filter = filter_of(element);
  return filter ? (*filter.*Handle)(query) : gst_pad_query_default(pad, element, query);
}

std::shared_ptr<JoiningFilter> joining_filter_of(void* element) {
  return std::dynamic_pointer_cast<JoiningFilter>(filter_of(GST_OBJECT(element)));
}

GstFlowReturn side_chain(GstPad* pad, GstObject* element, GstBuffer* buffer) {
  BufferPtr owned(buffer);
  const auto filter = joining_filter_of(element);
  return filter ? filter->side_chain(pad, std::move(owned)) : GST_FLOW_FLUSHING;
}

gboolean side_event(GstPad* pad, GstObject* element, GstEvent* event) {
  EventPtr owned(event);
  const auto filter = joining_filter_of(element);
  return filter && filter->side_event(pad, std::move(owned));
}

GstPad* new_src_pad(GstPadTemplate* pattern, const char* name) {
  GstPad* pad = gst_pad_new_from_template(pattern, name);
  gst_pad_set_event_function(pad, pad_event<&Filter::src_event>);
  gst_pad_set_query_function(pad, pad_query<&Filter::src_query>);
  return pad;
}

/// With no number in `name`, the pad gets the lowest that is free from 1 on, and lastly 0: `src`
/// itself is the first output.
GstPad* request_output(GstElement* element, GstPadTemplate* pattern, const gchar* name) {
  const bool is_any = name == nullptr || g_str_equal(name, pattern->name_template);
  const int count = filter_of(GST_OBJECT(element)) ? 0 : type_of(element).more_outputs;
  for (int place = 1; place <= count; ++place) {
    const std::string own = "src_" + std::to_string(place % count);
    if (!is_any && own != name) continue;
    if (ObjectPtr<GstPad>(gst_element_get_static_pad(element, own.c_str()))) continue;
    GstPad* pad = new_src_pad(pattern, own.c_str());
    return gst_element_add_pad(element, pad) ? pad : nullptr;
  }
  GST_WARNING_OBJECT(element, "src_0 to src_%d can be requested once each, before the start",
                     type_of(element).more_outputs - 1);
  return nullptr;
}

GstPad* request_pad(GstElement* element, GstPadTemplate* pattern, const gchar* name,
                    const GstCaps* /*caps*/) {
  if (pattern->direction == GST_PAD_SRC) return request_output(element, pattern, name);
  if (ObjectPtr<GstPad>(gst_element_get_static_pad(element, pattern->name_template)))
    return nullptr;
  GstPad* pad = gst_pad_new_from_template(pattern, pattern->name_template);
  gst_pad_set_chain_function(pad, side_chain);
  gst_pad_set_event_function(pad, side_event);
  GST_PAD_SET_ACCEPT_TEMPLATE(pad);
  if (const auto filter = joining_filter_of(element)) filter->reset_side(pad, true);
  return gst_element_add_pad(element, pad) ? pad : nullptr;
}

void release_pad(GstElement* element, GstPad* pad) {
  if (const auto filter = joining_filter_of(element)) filter->reset_side(pad, false);
  gst_pad_set_active(pad, FALSE);
  gst_element_remove_pad(element, pad);
  // No other thread may be left to do it, and the caller's must not wait in a paused sink.
  const auto resume = [](GstElement* owner, gpointer /*data*/) {
    if (const auto filter = joining_filter_of(owner)) filter->resume();
  };
  if (joining_filter_of(element)) gst_element_call_async(element, resume, nullptr, nullptr);
}

GstStateChangeReturn change_state(GstElement* element, GstStateChange change) {
  if (change == GST_STATE_CHANGE_READY_TO_PAUSED) {
    if (!guarded(element, [&] { replace_filter(element, type_of(element).make(element)); })) {
      return GST_STATE_CHANGE_FAILURE;
    }
  }
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
    if (const auto filter = joining_filter_of(element)) filter->unblock();
  }
  const GstStateChangeReturn result = parent_class()->change_state(element, change);
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY) replace_filter(element, nullptr);
  return result;
}

void set_property(GObject* object, guint /*id*/, const GValue* value, GParamSpec* spec) {
  const std::scoped_lock lock(self_of(object).mutex);
  const auto [place, is_new] = self_of(object).settings.try_emplace(spec->name);
  if (is_new) g_value_init(&place->second, spec->value_type);
  g_value_copy(value, &place->second);
}

void get_property(GObject* object, guint /*id*/, GValue* value, GParamSpec* spec) {
  const std::scoped_lock lock(self_of(object).mutex);
  const Settings& settings = self_of(object).settings;
  const auto set = settings.find(spec->name);
  g_value_copy(set != settings.end() ? &set->second : g_param_spec_get_default_value(spec), value);
}

void finalize(GObject* object) {
  FilterElement& self = self_of(object);
  for (auto& [name, value] : self.settings) g_value_unset(&value);
  std::destroy_at(&self.settings);
  std::destroy_at(&self.filter);
  std::destroy_at(&self.mutex);
  G_OBJECT_CLASS(parent_class())->finalize(object);
}

void add_template(GstElementClass* klass, const RequestPad& pad, GstPadDirection direction,
                  GstPadPresence presence) {
  const CapsPtr caps(gst_caps_from_string(pad.caps));
  GST_MINI_OBJECT_FLAG_SET(caps.get(), GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
  gst_element_class_add_pad_template(
      klass, gst_pad_template_new(pad.name, direction, presence, caps.get()));
}

void offer_pad(GstElementClass* klass, const RequestPad& pad, GstPadDirection direction) {
  add_template(klass, pad, direction, GST_PAD_REQUEST);
  klass->request_new_pad = request_pad;
  klass->release_pad = release_pad;
}

void class_init(gpointer klass, gpointer data) {
  const auto& type = *static_cast<const FilterType*>(data);
  g_type_set_qdata(G_TYPE_FROM_CLASS(klass), type_quark(), data);
  describe_element(GST_ELEMENT_CLASS(klass), type.info);
  GST_ELEMENT_CLASS(klass)->change_state = change_state;
  for (const RequestPad& pad : type.request_pads)
    offer_pad(GST_ELEMENT_CLASS(klass), pad, GST_PAD_SINK);
  if (type.more_outputs > 0)
    offer_pad(GST_ELEMENT_CLASS(klass), {"src_%u", type.info.src_caps}, GST_PAD_SRC);
  for (const RequestPad& pad : type.other_outputs)
    add_template(GST_ELEMENT_CLASS(klass), pad, GST_PAD_SRC, GST_PAD_ALWAYS);

  GObjectClass* object_class = G_OBJECT_CLASS(klass);
  object_class->set_property = set_property;
  object_class->get_property = get_property;
  object_class->finalize = finalize;
  guint id = 0;
  for (GParamSpec* spec : type.properties()) {
    g_object_class_install_property(object_class, ++id, spec);
  }
}

void instance_init(GTypeInstance* instance, gpointer klass) {
  FilterElement& self = self_of(instance);
  std::construct_at(&self.mutex);
  std::construct_at(&self.filter);
  std::construct_at(&self.settings);

  const auto pattern = [klass](const char* name) {
    return gst_element_class_get_pad_template(GST_ELEMENT_CLASS(klass), name);
  };
  GstPad* sink = gst_pad_new_from_template(pattern("sink"), "sink");
  gst_pad_set_chain_function(sink, chain);
  gst_pad_set_event_function(sink, pad_event<&Filter::sink_event>);
  gst_pad_set_query_function(sink, pad_query<&Filter::sink_query>);
  GST_PAD_SET_ACCEPT_TEMPLATE(sink);
  gst_element_add_pad(&self.parent, sink);
  gst_element_add_pad(&self.parent, new_src_pad(pattern("src"), "src"));
  for (const RequestPad& pad : type_of(&self.parent).other_outputs)
    gst_element_add_pad(&self.parent, new_src_pad(pattern(pad.name), pad.name));
}

}  // namespace

bool property_is_set(GstElement* element, const char* name) {
  const std::scoped_lock lock(self_of(element).mutex);
  return self_of(element).settings.contains(name);
}

bool register_filter(GstPlugin* plugin, const FilterType& type) {
  return register_element(plugin, type.info, GST_TYPE_ELEMENT, class_init, &type,
                          sizeof(FilterElement), instance_init);
}

}  // namespace snhc
