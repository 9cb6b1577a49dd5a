#include <gst/app/gstappsrc.h>

#include <algorithm>

#include "tools/cli/element_options.h"
#include "tools/cli/input_files.h"
#include "tools/cli/run_report.h"
#include "tools/cli/verb.h"
#include "tools/media/demuxer.h"
#include "tools/media/writer.h"

namespace snhc {
namespace {

constexpr const char* kUndrawnExtensions = ".fap, .fba, .snhc, .csv, .jsonl, .wav";
/// What errors call an INPUT that is no file.
constexpr const char* kGivenText = "the text";

bool has_speech() {
  return ObjectPtr<GstElementFactory>(gst_element_factory_find("fapspeak")) != nullptr;
}

/// Where faprender has a property of the same name, the option is fapspeak's.
bool is_speech_option(const std::string& name) { return name == "--pitch" || name == "--gender"; }

Properties view_properties(Arguments arguments) {
  std::erase_if(arguments, [](const auto& entry) { return is_speech_option(entry.first); });
  return element_properties("faprender", arguments);
}

void feed_text(Pipeline& pipeline, GstElement* speaker, const std::string& text) {
  GstElement* source = pipeline.add("appsrc", {{"caps", "text/x-raw, format=utf8"}});
  if (!text.empty()) gst_app_src_push_buffer(GST_APP_SRC(source), buffer_of(text).release());
  gst_app_src_end_of_stream(GST_APP_SRC(source));
  link_chain({source, speaker});
}

/// A container's first text track, subtitles, or plain text.
void feed_file(Pipeline& pipeline, GstElement* speaker, const Path& file) {
  GstElement* source = pipeline.add("filesrc", {{"location", file}});
  const std::string extension = extension_of(file);
  if (extension == ".srt" || extension == ".vtt") {
    link_chain({source, pipeline.add("subparse"), speaker});
    return;
  }
  if (extension != ".mp4" && extension != ".mov" && extension != ".mkv") {
    link_chain({source, speaker});
    return;
  }
  GstElement* demuxer =
      link_chain({source, pipeline.add(extension == ".mkv" ? "matroskademux" : "qtdemux")});
  pipeline.on_pad_added(demuxer, [speaker](GstPad* pad) {
    // Other kinds of track fail to link, as do text tracks after the first.
    gst_pad_link(pad, ObjectPtr<GstPad>(gst_element_get_static_pad(speaker, "sink")).get());
  });
  const auto check = +[](GstElement* self, GstElement* target) {
    if (gst_pad_is_linked(ObjectPtr<GstPad>(gst_element_get_static_pad(target, "sink")).get()))
      return;
    GST_ELEMENT_ERROR(self, STREAM, DEMUX, ("has no text track"), (nullptr));
  };
  g_signal_connect(demuxer, "no-more-pads", G_CALLBACK(check), speaker);
}

/// A queue behind one of the speaker's pads.
GstElement* add_branch(Pipeline& pipeline, GstElement* speaker, const char* pad,
                       const Properties& limits = {}) {
  GstElement* queue = pipeline.add("queue", limits);
  gst_element_link_pads(speaker, pad, queue, "sink");
  return queue;
}

void add_drawing(Pipeline& pipeline, GstElement* speaker, const Properties& view,
                 const OutputFile& output) {
  Writer writer(pipeline, output);
  writer.add_video(
      link_chain({add_branch(pipeline, speaker, "src"), pipeline.add("faprender", view)}));
  if (extension_of(output.path()) == ".y4m") return;
  // The sound waits while the video's encoder holds frames. The face's queue sets the pace.
  writer.add_sound(
      add_branch(pipeline, speaker, "audio",
                 {{"max-size-buffers", "0"}, {"max-size-bytes", "0"}, {"max-size-time", "0"}}));
}

/// The last element before the file, for an output that is not drawn.
GstElement* add_undrawn(Pipeline& pipeline, GstElement* speaker, const Path& file, bool as_script) {
  const std::string extension = extension_of(file);
  if (as_script) {
    GstElement* muxer = pipeline.add(extension == ".mkv" ? "matroskamux" : "mp4mux");
    gst_element_link_pads(speaker, "text", muxer, "subtitle_%u");
    return muxer;
  }
  if (extension == ".wav")
    return link_chain({add_branch(pipeline, speaker, "audio"), pipeline.add("wavenc")});
  if (const auto format = text_format_of(file))
    return link_chain({speaker, pipeline.add("faptextenc", {{"format", *format}})});
  return link_chain(
      {speaker, pipeline.add("fapenc", {{"syntax", extension == ".fba" ? "iso" : "extended"},
                                        {"quant", "1"}})});
}

bool is_undrawn(const Path& file) {
  const std::string extension = extension_of(file);
  return text_format_of(file) || extension == ".fba" || extension == ".snhc" || extension == ".wav";
}

/// On the bus, it comes after any error that has cut the speech off. No muxer sees the empty
/// stream.
void refuse_empty_speech(Pipeline& pipeline, GstElement* speaker) {
  const auto watch = [speaker, has_frame = false](GstPadProbeInfo* info) mutable {
    has_frame = has_frame || GST_IS_BUFFER(info->data);
    if (has_frame || GST_EVENT_TYPE(info->data) != GST_EVENT_EOS) return GST_PAD_PROBE_OK;
    GST_ELEMENT_ERROR(speaker, STREAM, FAILED, ("has nothing to say"), (nullptr));
    return GST_PAD_PROBE_DROP;
  };
  for (const char* pad : {"src", "audio", "text"})
    pipeline.add_probe(speaker, pad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, watch);
}

/// Only for the progress bar.
double likely_seconds(std::uintmax_t bytes, GstElement* speaker) {
  constexpr double kBytesInWord = 5.5;
  int words_a_minute = 0;
  g_object_get(speaker, "rate", &words_a_minute, nullptr);
  return static_cast<double>(bytes) / kBytesInWord / words_a_minute * 60;
}

Report say(const Arguments& arguments) {
  const Path file = arguments.at("--output");
  if (!has_speech()) throw FileError(file, "needs the plugin snhcspeech, which is not installed");
  const bool as_script = arguments.contains("--text-track");
  if (as_script) check_extension(file, Content::face_track);
  if (!is_undrawn(file)) check_extension(file, Content::video, kUndrawnExtensions);
  const bool is_drawn = !as_script && !is_undrawn(file);
  const Properties view = view_properties(arguments);
  if (!is_drawn && !view.empty())
    throw UsageError("--" + view[0].first + " serves only to draw a video");

  const std::string& input = arguments.at("INPUT");
  const bool is_file = arguments.contains("--file");
  const Path subject = is_file ? input : kGivenText;
  std::vector<Path> inputs =
      checked_inputs(arguments, {"--model", "--model-texture", "--word-times", "--phoneme-times"});
  if (is_file) check_input(inputs.emplace_back(input));
  OutputFile output(file, inputs);

  Pipeline pipeline(subject);
  GstElement* speaker = pipeline.add("fapspeak", element_properties("fapspeak", arguments));
  if (is_file) {
    feed_file(pipeline, speaker, input);
  } else {
    feed_text(pipeline, speaker, input);
  }
  if (is_drawn) {
    add_drawing(pipeline, speaker, view, output);
  } else {
    link_chain({add_undrawn(pipeline, speaker, file, as_script), add_file_sink(pipeline, output)});
  }
  refuse_empty_speech(pipeline, speaker);
  const double seconds = likely_seconds(is_file ? file_size(subject) : input.size(), speaker);
  const Throughput run = run_with_progress(pipeline, speaker, {subject, seconds, {}});
  output.commit();

  Report report = report_run(output.path(), run);
  for (const std::string& warning : pipeline.warnings()) report.text += "; " + warning;
  report.figures["warnings"] = pipeline.warnings();
  return report;
}

}  // namespace

Verb say_verb() {
  const std::string extensions = extensions_for(Content::video) + ", " + kUndrawnExtensions;
  std::vector<Option> options{
      {"-o,--output", "The file to write: " + extensions, "FILE", true},
      {"--file",
       "INPUT names a file: text, subtitles, or an MP4 or Matroska file with a text track"},
      {"--text-track", "Store only the timed text, in .mp4 or .mkv, to be spoken later"}};
  if (has_speech()) std::ranges::copy(element_options("fapspeak"), std::back_inserter(options));
  for (const Option& option : element_options("faprender")) {
    if (!is_speech_option(option.names)) options.push_back(option);
  }
  return {"say", "Speak a text, as a video of a talking head or as its animation",
          "The text, which may have bookmarks such as <FAP 2 1 60 1 0 400 3>", options, say};
}

}  // namespace snhc
