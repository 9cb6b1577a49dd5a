#include "tools/media/demuxer.h"

#include <fstream>

#include "tools/cli/output_file.h"

namespace snhc {
namespace {

/// In GStreamer 1.22 some of FFmpeg's demuxers, such as GIF's, ask for more at the end for ever.
void forbid_endless_reading(Pipeline& pipeline, GstElement* source, std::uintmax_t size) {
  constexpr int kMaxTries = 1000;
  constexpr auto kBeforeRead = static_cast<GstPadProbeType>(
      GST_PAD_PROBE_TYPE_PULL | GST_PAD_PROBE_TYPE_BLOCK | GST_PAD_PROBE_TYPE_BUFFER);
  pipeline.add_probe(source, "src", kBeforeRead, [size, tries = 0](GstPadProbeInfo* info) mutable {
    tries = info->offset < size ? 0 : tries + 1;
    if (tries > kMaxTries)
      throw Error("GStreamer cannot finish reading this format; convert it first");
    return GST_PAD_PROBE_PASS;
  });
}

/// FAPs and meshes share an extension, so their keys tell them apart, in any case and encoding.
bool is_mesh_text(const Path& file) {
  if (extension_of(file) != ".jsonl") return false;
  std::string start(1 << 16, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  std::erase(start, '\0');
  for (char& letter : start) letter = g_ascii_tolower(letter);
  for (const char* key : {R"("nodes")", R"("triangles")", R"("origins")"}) {
    if (start.find(key) != std::string::npos) return true;
  }
  return false;
}

}  // namespace

std::optional<std::string> text_format_of(const Path& file) {
  const std::string extension = extension_of(file);
  if (extension != ".fap" && extension != ".csv" && extension != ".jsonl") return std::nullopt;
  return extension.substr(1);
}

bool is_pho_file(const Path& file) { return extension_of(file) == ".pho"; }

GstElement* add_pho_reader(Pipeline& pipeline, const Path& file, const Properties& properties) {
  return link_chain(
      {pipeline.add("filesrc", {{"location", file}}), pipeline.add("fapphodec", properties)});
}

GstElement* add_text_reader(Pipeline& pipeline, const Path& file, Properties properties) {
  properties.emplace_back("format", text_format_of(file).value_or("fap"));
  return link_chain(
      {pipeline.add("filesrc", {{"location", file}}), pipeline.add("faptextdec", properties)});
}

void add_demuxer(Pipeline& pipeline, const Path& file,
                 const std::function<void(GstPad*, int)>& on_track) {
  if (is_pho_file(file)) {
    GstElement* reader = add_pho_reader(pipeline, file);
    return on_track(ObjectPtr<GstPad>(gst_element_get_static_pad(reader, "src")).get(), 0);
  }
  if (text_format_of(file)) {
    GstElement* reader = is_mesh_text(file)
                             ? link_chain({pipeline.add("filesrc", {{"location", file}}),
                                           pipeline.add("mesh2dtextdec")})
                             : add_text_reader(pipeline, file);
    return on_track(ObjectPtr<GstPad>(gst_element_get_static_pad(reader, "src")).get(), 0);
  }
  GstElement* source = pipeline.add("filesrc", {{"location", file}});
  forbid_endless_reading(pipeline, source, file_size(file));
  GstElement* demuxer = link_chain({source, pipeline.add("parsebin")});
  pipeline.on_pad_added(demuxer,
                        [on_track, count = 0](GstPad* pad) mutable { on_track(pad, count++); });
}

}  // namespace snhc
