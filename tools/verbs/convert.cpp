#include <algorithm>

#include "tools/cli/element_options.h"
#include "tools/cli/input_files.h"
#include "tools/cli/text.h"
#include "tools/cli/verb.h"
#include "tools/media/conversion_losses.h"
#include "tools/media/demuxer.h"
#include "tools/media/input_check.h"
#include "tools/media/scan.h"
#include "tools/media/sources.h"
#include "tools/media/throughput.h"
#include "tools/media/track_animation.h"
#include "tools/media/writer.h"

namespace snhc {
namespace {

constexpr const char* kOtherExtensions = ".fba, .snhc, .fap, .csv, .jsonl";
constexpr std::array kModelOptions{"--model-texture", "--flip-texture", "--leave-folder"};

/// The form of the output.
struct Target {
  std::optional<std::string> text_format;
  bool in_container = false;
  Arguments coding;  ///< fapenc's options, with this verb's defaults; empty for text

  [[nodiscard]] Room room() const {
    if (text_format) return {.releases = text_format != "fap", .times = text_format != "fap"};
    const auto sends = coding.find("--send-head");
    const bool sends_head = sends == coding.end() || is_true(sends->second);
    return {.head = coding.at("--syntax") != "iso",
            .keeps_head = sends_head && !coding.contains("--model"),
            .releases = true,
            .times = in_container};
  }
};

Target target_of(const Arguments& arguments) {
  const Path file = arguments.at("--output");
  if (const auto format = text_format_of(file)) {
    if (const Properties coding = element_properties("fapenc", arguments); !coding.empty()) {
      throw UsageError("--" + coding[0].first + " is for coded outputs, and " + file.string() +
                       " is text");
    }
    return {format, false, {}};
  }
  const std::string extension = extension_of(file);
  Target target{{}, extension != ".fba" && extension != ".snhc", arguments};
  if (target.in_container)
    check_extension(file, Content::face_track, kOtherExtensions + std::string(", .glb"));
  const std::string syntax = extension == ".fba" ? "iso" : "extended";
  if (target.coding.try_emplace("--syntax", syntax).first->second != syntax &&
      !target.in_container) {
    throw UsageError("a " + extension + " file always has the syntax " + syntax);
  }
  if (!arguments.contains("--bitrate")) target.coding.try_emplace("--quant", "1");
  // A .fba has no use for later keys, and other software may not expect them.
  if (extension == ".fba") target.coding.try_emplace("--key-interval", "0");
  return target;
}

/// Text is not scanned first, since it may need --framerate to be read at all.
Media open_input(const Path& file) {
  if (!text_format_of(file) && !is_pho_file(file)) return scan_media(file);
  check_input(file);
  return {file, 0, {}};
}

GstElement* add_faps(Pipeline& pipeline, const Media& input, const Arguments& arguments) {
  const Properties phonemes = element_properties("fapphodec", arguments);
  if (is_pho_file(input.file)) return add_pho_reader(pipeline, input.file, phonemes);
  for (const auto& [name, value] : phonemes) {
    if (name != "framerate") throw UsageError("--" + name + " is for .pho inputs");
  }
  const Properties reading = element_properties("faptextdec", arguments);
  if (text_format_of(input.file)) return add_text_reader(pipeline, input.file, reading);
  if (!reading.empty()) throw UsageError("--framerate is for text inputs");
  const Track* face = input.find(TrackKind::face);
  if (!face) throw FileError(input.file, "has no face track; `snhc encode` makes one of a video");
  return add_decoded(pipeline, input, *face);
}

/// mp4mux prints assertion failures if a track ends without caps, as after an early error.
void end_before_muxer_if_empty(Pipeline& pipeline, GstElement* encoder) {
  const ObjectPtr<GstPad> owner(gst_element_get_static_pad(encoder, "src"));
  GstPad* pad = owner.get();
  pipeline.add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, [&pipeline, pad](auto* info) {
    if (GST_PAD_PROBE_INFO_EVENT(info)->type != GST_EVENT_EOS || gst_pad_has_current_caps(pad)) {
      return GST_PAD_PROBE_OK;
    }
    pipeline.finish();
    return GST_PAD_PROBE_DROP;
  });
}

void add_output(Pipeline& pipeline, GstElement* faps, const Media& input, const Target& target,
                const OutputFile& output) {
  GstElement* encoder = target.text_format
                            ? pipeline.add("faptextenc", {{"format", *target.text_format}})
                            : pipeline.add("fapenc", element_properties("fapenc", target.coding));
  link_chain({faps, encoder});
  if (target.in_container) {
    end_before_muxer_if_empty(pipeline, encoder);
    Writer writer(pipeline, output);
    writer.add_track(encoder);
    writer.add_audio(input);
  } else {
    link_chain({encoder, add_file_sink(pipeline, output)});
  }
}

void add_lost_tracks(const Media& input, bool keeps_audio, std::vector<std::string>& lost) {
  const long others = std::ranges::count_if(input.tracks, [&](const Track& track) {
    return track.bytes > 0 && &track != input.find(TrackKind::face) &&
           !(track.kind == TrackKind::audio && keeps_audio);
  });
  if (others > 0) lost.push_back(counted(others, "other track"));
}

/// What is lost whatever the frames hold.
void add_fixed_losses(const Media& input, const Target& target, std::vector<std::string>& lost) {
  add_lost_tracks(input, target.in_container, lost);
  if (target.coding.contains("--bitrate")) {
    lost.push_back("any detail beyond " + target.coding.at("--bitrate") + " bit/s");
  } else if (!target.text_format) {
    lost.push_back("any detail finer than the steps of quant " + target.coding.at("--quant"));
  }
}

Report report_of(const OutputFile& output, std::uintmax_t size, const Throughput& run,
                 const std::vector<std::string>& lost, const Pipeline& pipeline) {
  std::string text = output.path().string() + ": " + counted(run.frames, "frame") + ", " +
                     decimal(run.video_seconds, 2) + " s, " + kilobytes(size);
  for (const std::string& loss : lost) text += (&loss == lost.data() ? "; lost: " : ", ") + loss;
  for (const std::string& warning : pipeline.warnings()) text += "; " + warning;
  return {text,
          {{"file", output.path().string()},
           {"frames", run.frames},
           {"seconds", run.video_seconds},
           {"bytes", size},
           {"lost", lost},
           {"warnings", pipeline.warnings()}}};
}

std::optional<LoadedHead> chosen_head(const Arguments& arguments) {
  if (!arguments.contains("--model")) return std::nullopt;
  ModelAccess access;
  const auto is_set = [&](const char* name) {
    return arguments.contains(name) && is_true(arguments.at(name));
  };
  access.leaves_folder = is_set("--leave-folder");
  access.flips_texture = is_set("--flip-texture");
  if (arguments.contains("--model-texture")) access.texture = arguments.at("--model-texture");
  return read_head_file(arguments.at("--model"), access);
}

Report animate(const Arguments& arguments) {
  for (const auto& [name, value] : element_properties("fapenc", arguments)) {
    if (name != "model" && std::ranges::count(kModelOptions, "--" + name) == 0)
      throw UsageError("--" + name + " is for coded outputs, not for a .glb");
  }
  const Media input = open_input(arguments.at("INPUT"));
  OutputFile output(arguments.at("--output"),
                    checked_inputs(arguments, {"INPUT", "--model", "--model-texture"}));
  Pipeline pipeline(input.file);
  GstElement* faps = add_faps(pipeline, input, arguments);
  TrackAnimation animation(pipeline, faps, chosen_head(arguments));
  link_chain({faps, pipeline.add("fakesink")});
  const Throughput run = run_with_progress(pipeline, faps, input);
  const Bytes glb = animation.glb();
  output.write(glb);
  output.commit();
  std::vector<std::string> lost = animation.losses();
  add_lost_tracks(input, false, lost);
  return report_of(output, glb.size(), run, lost, pipeline);
}

Report convert(const Arguments& arguments) {
  const bool is_glb = extension_of(arguments.at("--output")) == ".glb";
  for (const std::string option : kModelOptions) {
    if (arguments.contains(option) && !arguments.contains("--model"))
      throw UsageError(option + " needs --model");
  }
  if (is_glb) return animate(arguments);
  const Target target = target_of(arguments);
  const Media input = open_input(arguments.at("INPUT"));
  OutputFile output(arguments.at("--output"),
                    checked_inputs(arguments, {"INPUT", "--model", "--model-texture"}));
  Pipeline pipeline(input.file);
  GstElement* faps = add_faps(pipeline, input, arguments);
  ConversionLosses losses(pipeline, faps);
  add_output(pipeline, faps, input, target, output);
  const Throughput run = run_with_progress(pipeline, faps, input);
  const std::uintmax_t size = file_size(output.draft());
  output.commit();
  std::vector<std::string> lost = losses.list(target.room());
  add_fixed_losses(input, target, lost);
  return report_of(output, size, run, lost, pipeline);
}

}  // namespace

Verb convert_verb() {
  const std::string extensions = extensions_for(Content::face_track) + ", " + kOtherExtensions;
  std::vector<Option> options{
      {"-o,--output", "The file to write: " + extensions + ", .glb", "FILE", true}};
  for (const char* element : {"faptextdec", "fapphodec", "fapenc"}) {
    for (Option option : element_options(element)) {
      if (option.names == "--quant")
        option.help.replace(option.help.rfind('['), std::string::npos, "[1]");
      if (option.names != "--format" &&
          std::ranges::count(options, option.names, &Option::names) == 0)
        options.push_back(option);
    }
  }
  return {"convert",
          "Convert FAPs between text, bare streams and containers, or to an animated GLB",
          "A file with FAPs (" + extensions + ") or timed phonemes (.pho)", options, convert};
}

}  // namespace snhc
