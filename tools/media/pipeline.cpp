#include "tools/media/pipeline.h"

#include <string_view>

#include "tools/cli/interrupt.h"

namespace snhc {
namespace {

constexpr const char* kBlameKey = "snhc-file";

using ErrorPtr = std::unique_ptr<GError, FreeWith<g_error_free>>;

void set_property(GstElement* element, const std::string& name, const std::string& value) {
  const GParamSpec* spec = g_object_class_find_property(G_OBJECT_GET_CLASS(element), name.c_str());
  if (!spec) throw Error(GST_ELEMENT_NAME(element) + (" has no property " + name));
  if (G_IS_PARAM_SPEC_STRING(spec)) {
    g_object_set(element, name.c_str(), value.c_str(), nullptr);
  } else {
    gst_util_set_object_arg(G_OBJECT(element), name.c_str(), value.c_str());
  }
}

bool is_ours(const GstMessage* message) {
  if (!GST_IS_ELEMENT(message->src)) return false;
  auto* factory = GST_PLUGIN_FEATURE(gst_element_get_factory(GST_ELEMENT(message->src)));
  const char* plugin = factory ? gst_plugin_feature_get_plugin_name(factory) : nullptr;
  return plugin && g_str_has_prefix(plugin, "snhc");
}

std::string warning_text(GstMessage* message) {
  GError* warning = nullptr;
  gst_message_parse_warning(message, &warning, nullptr);
  return ErrorPtr(warning)->message;
}

/// The stock elements' messages name the draft file, or no cause; that is in the details.
std::string cause_of(const GError* error, std::string_view details) {
  const std::string detail(details.substr(details.rfind('\n') + 1));
  const auto is = [error](GQuark domain, int code) { return g_error_matches(error, domain, code); };
  if (is(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NO_SPACE_LEFT)) {
    return "cannot be written: the disk is full";
  }
  if (is(GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_WRITE)) {
    return "cannot be written:" + detail.substr(detail.rfind(':') + 1);
  }
  if (is(GST_STREAM_ERROR, GST_STREAM_ERROR_TYPE_NOT_FOUND)) return "is not a video";
  if (detail.starts_with("streaming stopped")) return "cannot be processed: " + detail;
  return error->message;
}

}  // namespace

ObjectPtr<GstElement> make_element(const char* factory) {
  GstElement* element = gst_element_factory_make(factory, nullptr);
  if (!element) throw Error(std::string("the GStreamer element ") + factory + " is not installed");
  return ObjectPtr<GstElement>(GST_ELEMENT(gst_object_ref_sink(element)));
}

GstElement* link_chain(std::initializer_list<GstElement*> elements) {
  GstElement* previous = nullptr;
  for (GstElement* element : elements) {
    if (previous && !gst_element_link(previous, element)) {
      throw Error(std::string("cannot link ") + GST_ELEMENT_NAME(previous) + " to " +
                  GST_ELEMENT_NAME(element));
    }
    previous = element;
  }
  return previous;
}

Pipeline::Pipeline(Path subject)
    : subject_(std::move(subject)),
      pipeline_(make_element("pipeline")),
      bus_(gst_element_get_bus(pipeline_.get())) {}

Pipeline::~Pipeline() { gst_element_set_state(pipeline_.get(), GST_STATE_NULL); }

GstElement* Pipeline::add(const char* factory, const Properties& properties) {
  const ObjectPtr<GstElement> element = make_element(factory);
  for (const auto& [name, value] : properties) set_property(element.get(), name, value);
  gst_bin_add(GST_BIN(pipeline_.get()), element.get());
  return element.get();
}

void Pipeline::blame(GstElement* element, const Path& file) {
  g_object_set_data_full(G_OBJECT(element), kBlameKey, g_strdup(file.c_str()), g_free);
}

void Pipeline::on_pad_added(GstElement* element, PadHandler handler) {
  using Data = Callback<PadHandler>;
  const auto call = +[](GstElement*, GstPad* pad, Data* data) {
    try {
      data->function(pad);
    } catch (...) {
      data->pipeline->keep_current_exception();
    }
  };
  g_signal_connect_data(
      element, "pad-added", G_CALLBACK(call), new Data{this, std::move(handler)},
      [](gpointer data, GClosure*) { delete static_cast<Data*>(data); }, GConnectFlags{});
}

void Pipeline::add_probe(GstPad* pad, GstPadProbeType type, Probe probe) {
  using Data = Callback<Probe>;
  const auto call = [](GstPad*, GstPadProbeInfo* info, gpointer data) {
    try {
      return static_cast<Data*>(data)->function(info);
    } catch (...) {
      static_cast<Data*>(data)->pipeline->keep_current_exception();
      return GST_PAD_PROBE_DROP;
    }
  };
  gst_pad_add_probe(pad, type, call, new Data{this, std::move(probe)},
                    [](gpointer data) { delete static_cast<Data*>(data); });
}

void Pipeline::add_probe(GstElement* element, const char* pad, GstPadProbeType type, Probe probe) {
  add_probe(ObjectPtr<GstPad>(gst_element_get_static_pad(element, pad)).get(), type,
            std::move(probe));
}

void Pipeline::start() {
  if (gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE) return;
  poll(0);
  throw FileError(subject_, "cannot be processed: the pipeline does not start");
}

bool Pipeline::poll(GstClockTime timeout) {
  constexpr auto kWanted =
      static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);
  for (;; timeout = 0) {
    const MessagePtr message(gst_bus_timed_pop_filtered(bus_.get(), ended_ ? 0 : timeout, kWanted));
    throw_if_interrupted();
    throw_kept_exception();
    if (!message) return !ended_;
    if (message->type == GST_MESSAGE_ERROR) fail(message.get());
    if (message->type == GST_MESSAGE_EOS) {
      ended_ = true;
    } else if (is_ours(message.get())) {
      warnings_.push_back(warning_text(message.get()));
    }
  }
}

void Pipeline::finish() { gst_bus_post(bus_.get(), gst_message_new_eos(nullptr)); }

void Pipeline::run(const std::function<void()>& tick) {
  const auto stop = [](GstElement* element) { gst_element_set_state(element, GST_STATE_NULL); };
  const std::unique_ptr<GstElement, decltype(stop)> playing(pipeline_.get());
  start();
  while (poll(kPollInterval)) {
    if (tick) tick();
  }
}

void Pipeline::keep_current_exception() noexcept {
  const std::scoped_lock lock(mutex_);
  if (!kept_exception_) kept_exception_ = std::current_exception();
}

void Pipeline::throw_kept_exception() {
  const std::scoped_lock lock(mutex_);
  if (!kept_exception_) return;
  try {
    std::rethrow_exception(kept_exception_);
  } catch (const FileError&) {
    throw;
  } catch (const std::exception& error) {
    throw FileError(subject_, error.what());
  }
}

void Pipeline::fail(GstMessage* message) const {
  GError* error = nullptr;
  gchar* details = nullptr;
  gst_message_parse_error(message, &error, &details);
  const ErrorPtr error_owner(error);
  const StringPtr details_owner(details);
  const std::string cause =
      is_ours(message) ? error->message : cause_of(error, details ? details : "");
  for (GstObject* object = message->src; object; object = GST_OBJECT_PARENT(object)) {
    if (const void* file = g_object_get_data(G_OBJECT(object), kBlameKey)) {
      throw FileError(static_cast<const char*>(file), cause);
    }
  }
  throw FileError(subject_, cause);
}

}  // namespace snhc
