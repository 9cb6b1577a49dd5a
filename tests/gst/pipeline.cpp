#include "tests/gst/pipeline.h"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <regex>

namespace snhc::test {
namespace {

std::string error_text_of(const MessagePtr& message) {
  if (!message || GST_MESSAGE_TYPE(message.get()) != GST_MESSAGE_ERROR) return "";
  GError* parsed = nullptr;
  gst_message_parse_error(message.get(), &parsed, nullptr);
  return std::unique_ptr<GError, FreeWith<g_error_free>>(parsed)->message;
}

}  // namespace

Pipeline::Pipeline(const std::string& description) {
  GError* error = nullptr;
  GstElement* made = gst_parse_launch(description.c_str(), &error);
  if (error != nullptr) throw Error(description + ": " + error->message);
  pipeline_.reset(GST_ELEMENT(gst_object_ref_sink(made)));

  ObjectPtr<GstElement> sink(gst_bin_get_by_name(GST_BIN(made), "out"));
  if (g_object_class_find_property(G_OBJECT_GET_CLASS(made), "video-sink") != nullptr) {
    sink.reset(GST_ELEMENT(gst_object_ref_sink(gst_element_factory_make("fakesink", nullptr))));
    g_object_set(made, "video-sink", sink.get(), "audio-sink",
                 gst_element_factory_make("fakesink", nullptr), nullptr);
  }
  if (!sink) return;
  gst_pad_add_probe(
      ObjectPtr<GstPad>(gst_element_get_static_pad(sink.get(), "sink")).get(),
      GstPadProbeType(GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM | GST_PAD_PROBE_TYPE_EVENT_FLUSH), keep,
      this, nullptr);
}

Pipeline::~Pipeline() { gst_element_set_state(element(), GST_STATE_NULL); }

GstPadProbeReturn Pipeline::keep(GstPad* pad, GstPadProbeInfo* info, gpointer data) {
  auto& self = *static_cast<Pipeline*>(data);
  if (GST_IS_BUFFER(info->data)) {
    self.output_.emplace_back(gst_buffer_copy_deep(GST_BUFFER(info->data)));
    if (const CapsPtr caps{gst_pad_get_current_caps(pad)}) self.output_caps_ = to_string(caps);
  } else if (GST_EVENT_TYPE(info->data) == GST_EVENT_FLUSH_STOP) {
    self.output_.clear();
  }
  return GST_PAD_PROBE_OK;
}

std::string Pipeline::wait_for(GstMessageType type) {
  const ObjectPtr<GstBus> bus(gst_element_get_bus(element()));
  const MessagePtr message(gst_bus_timed_pop_filtered(bus.get(), 60 * GST_SECOND,
                                                      GstMessageType(type | GST_MESSAGE_ERROR)));
  return message ? error_text_of(message) : "the pipeline hangs";
}

std::string Pipeline::take_error() {
  const ObjectPtr<GstBus> bus(gst_element_get_bus(element()));
  return error_text_of(MessagePtr(gst_bus_pop_filtered(bus.get(), GST_MESSAGE_ERROR)));
}

void Pipeline::stop() {
  gst_element_set_state(element(), GST_STATE_READY);
  EXPECT_EQ(take_error(), "");
  output_.clear();
}

void Pipeline::feed(const std::string& caps, const Buffers& buffers) {
  const ObjectPtr<GstElement> source(gst_bin_get_by_name(GST_BIN(element()), "in"));
  gst_util_set_object_arg(G_OBJECT(source.get()), "caps", caps.c_str());
  gst_element_set_state(element(), GST_STATE_PLAYING);
  GstFlowReturn flow = GST_FLOW_OK;
  for (const BufferPtr& buffer : buffers)
    g_signal_emit_by_name(source.get(), "push-buffer", buffer.get(), &flow);
  g_signal_emit_by_name(source.get(), "end-of-stream", &flow);
}

ObjectPtr<GstPad> Pipeline::pad(const char* element_name, const char* pad_name) const {
  const ObjectPtr<GstElement> owner(gst_bin_get_by_name(GST_BIN(element()), element_name));
  return ObjectPtr<GstPad>(gst_element_get_static_pad(owner.get(), pad_name));
}

std::string Pipeline::pause() {
  gst_element_set_state(element(), GST_STATE_PAUSED);
  return wait_for(GST_MESSAGE_ASYNC_DONE);
}

std::string Pipeline::play_to_end() {
  gst_element_set_state(element(), GST_STATE_PLAYING);
  return wait_for(GST_MESSAGE_EOS);
}

std::string Pipeline::seek(GstClockTime time, GstSeekFlags flags) {
  if (!gst_element_seek_simple(element(), GST_FORMAT_TIME,
                               GstSeekFlags(flags | GST_SEEK_FLAG_FLUSH),
                               static_cast<gint64>(time))) {
    return "the seek is refused";
  }
  return wait_for(GST_MESSAGE_ASYNC_DONE);
}

InTempFolder::InTempFolder() : folder_(StringPtr(g_dir_make_tmp("snhc-XXXXXX", nullptr)).get()) {
  std::filesystem::current_path(folder_);
}

InTempFolder::~InTempFolder() {
  std::filesystem::current_path(before_);
  std::filesystem::remove_all(folder_);
}

std::string run(const std::string& description) { return Pipeline(description).play_to_end(); }

std::string playing(const std::string& player, const std::filesystem::path& file) {
  return player + " uri=" + StringPtr(gst_filename_to_uri(file.c_str(), nullptr)).get();
}

bool has_elements(std::initializer_list<const char*> names) {
  return std::ranges::all_of(names, [](const char* name) {
    return ObjectPtr<GstElementFactory>(gst_element_factory_find(name)) != nullptr;
  });
}

Bytes read_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

void write_file(const std::filesystem::path& path, ByteSpan bytes) {
  std::ofstream(path, std::ios::binary)
      .write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
}

Bytes joined(const Buffers& buffers) {
  Bytes all;
  for (const BufferPtr& buffer : buffers) {
    const Bytes bytes = bytes_of(buffer);
    all.insert(all.end(), bytes.begin(), bytes.end());
  }
  return all;
}

testing::AssertionResult is_tail_of(const Buffers& tail, const Buffers& whole,
                                    std::size_t skipped) {
  if (tail.empty() || tail.size() + skipped != whole.size()) {
    return testing::AssertionFailure() << tail.size() << " buffers against " << whole.size();
  }
  for (std::size_t index = 0; index < tail.size(); ++index) {
    if (bytes_of(tail[index]) != bytes_of(whole[index + skipped])) {
      return testing::AssertionFailure() << "buffer " << index << " differs";
    }
  }
  return testing::AssertionSuccess();
}

std::vector<std::string> read_recipes(const char* name, std::size_t camera_frames) {
  const Bytes bytes = read_file(std::filesystem::path(SNHC_DOCS) / name);
  std::string page(bytes.begin(), bytes.end());
  const std::pair<const char*, std::string> replacements[] = {
      {R"(\\\n)", ""},
      {R"(\$PWD)", std::filesystem::current_path()},
      {"autovideosink", "fakesink name=out"},
      {"autovideosrc", "videotestsrc is-live=true num-buffers=" + std::to_string(camera_frames)}};
  for (const auto& [from, to] : replacements) page = std::regex_replace(page, std::regex(from), to);

  std::vector<std::string> recipes;
  const std::regex command("\n    gst-launch-1.0 (.*)");
  for (std::sregex_iterator found(page.begin(), page.end(), command), end; found != end; ++found) {
    recipes.push_back((*found)[1]);
  }
  return recipes;
}

}  // namespace snhc::test
