#include "tools/cli/element_options.h"
#include "tools/cli/input_files.h"
#include "tools/cli/text.h"
#include "tools/cli/track_report.h"
#include "tools/cli/verb.h"
#include "tools/media/scan.h"
#include "tools/media/sources.h"
#include "tools/media/throughput.h"
#include "tools/media/writer.h"

namespace snhc {
namespace {

/// The elements that make one kind of track.
struct Coder {
  TrackKind kind;
  const char* noun;
  const char* tracker;
  const char* encoder;
};
constexpr Coder kFaceCoder{TrackKind::face, "face", "faptrack", "fapenc"};
constexpr Coder kMeshCoder{TrackKind::mesh, "mesh", "mesh2dtrack", "mesh2denc"};

Option* find_option(std::vector<Option>& options, const std::string& names) {
  const auto found = std::ranges::find(options, names, &Option::names);
  return found == options.end() ? nullptr : &*found;
}

std::vector<Option> options_of(const Coder& coder) {
  std::vector<Option> options = element_options(coder.tracker);
  // Both elements have a `model`, and --model is the encoder's.
  if (Option* model = find_option(options, "--model")) model->names = "--track-model";
  for (const Option& option : element_options(coder.encoder)) {
    if (!find_option(options, option.names)) options.push_back(option);
  }
  return options;
}

/// Throws UsageError for an option that only the other kind of track has.
const Coder& chosen_coder(const Arguments& arguments) {
  const bool is_mesh = arguments.contains("--region") || arguments.contains("--mask");
  const Coder& coder = is_mesh ? kMeshCoder : kFaceCoder;
  std::vector<Option> own = options_of(coder);
  for (const Option& option : options_of(is_mesh ? kFaceCoder : kMeshCoder)) {
    if (!arguments.contains(option.names) || find_option(own, option.names)) continue;
    throw UsageError(option.names + (is_mesh ? " does not go with" : " needs") +
                     " --region or --mask");
  }
  return coder;
}

Arguments tracker_arguments(Arguments arguments) {
  arguments.erase("--model");
  if (const auto model = arguments.extract("--track-model")) arguments["--model"] = model.mapped();
  return arguments;
}

Throughput write_track(const Media& input, const OutputFile& output, const Coder& coder,
                       const Arguments& arguments) {
  const Track& video = input.pictures(TrackKind::video);
  if (video.kind == coder.kind) {
    throw FileError(input.file, std::string("is a ") + coder.noun + " track already");
  }

  Pipeline pipeline(input.file);
  Writer writer(pipeline, output);
  const auto add_queue = [&] { return pipeline.add("queue", {{"max-size-buffers", "2"}}); };
  const auto add_with = [&](const char* element, const Arguments& options) {
    return pipeline.add(element, element_properties(element, options));
  };
  GstElement* pictures = add_pictures(pipeline, input, video);
  GstElement* converter = pipeline.add("videoconvert");
  link_chain({pictures, converter});
  GstElement* last = converter;
  if (arguments.contains("--keep-video")) {
    // Players show the first track, so the ordinary one must come first.
    last = link_chain(
        {converter, pipeline.add_filter("video/x-raw,format=I420"), pipeline.add("tee")});
    writer.add_video(link_chain({last, add_queue()}));
  }
  writer.add_track(
      link_chain({last, add_queue(), add_with(coder.tracker, tracker_arguments(arguments)),
                  add_with(coder.encoder, arguments)}));
  writer.add_audio(input);
  return run_with_progress(pipeline, converter, input);
}

Report encode(const Arguments& arguments) {
  const Coder& coder = chosen_coder(arguments);
  check_extension(arguments.at("--output"), Content::face_track);
  const Media input = scan_media(arguments.at("INPUT"));
  OutputFile output(arguments.at("--output"), checked_inputs(arguments, {"INPUT", "--mask"}));
  const Throughput run = write_track(input, output, coder, arguments);

  const Media written = scan_media(output.draft(), output.path());
  const Track& track = written.pictures(coder.kind);
  output.commit();
  const std::string faces = coder.kind == TrackKind::face
                                ? std::to_string(track.frames_with_face) + " with a face, "
                                : "";
  return {output.path().string() + ": " + counted(track.frames, "frame") + ", " + faces +
              rate_text(track) + ", " + decimal(run.speed(), 1) + "x real time",
          {{"file", output.path().string()},
           {"track", describe_track(track).figures},
           {"speed", run.speed()}}};
}

}  // namespace

Verb encode_verb() {
  std::vector<Option> options{
      {"-o,--output", "The file to write: " + extensions_for(Content::face_track), "FILE", true},
      {"--keep-video", "Also store the video as H.264, for players without the plugin"}};
  std::ranges::copy(options_of(kFaceCoder), std::back_inserter(options));
  for (Option& option : options_of(kMeshCoder)) {
    option.help = "Mesh: " + option.help;
    if (Option* shared = find_option(options, option.names)) {
      shared->help += "\n" + option.help;
    } else {
      options.push_back(option);
    }
  }
  return {"encode",
          "Code a talking video as a face track, or the object in --region or --mask as a mesh "
          "track, keeping the audio",
          "Any video", options, encode};
}

}  // namespace snhc
