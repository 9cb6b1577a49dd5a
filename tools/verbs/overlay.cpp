#include "tools/cli/element_options.h"
#include "tools/cli/input_files.h"
#include "tools/cli/run_report.h"
#include "tools/cli/verb.h"
#include "tools/media/scan.h"
#include "tools/media/sources.h"
#include "tools/media/writer.h"

namespace snhc {
namespace {

constexpr const char* kElement = "mesh2doverlay";

void check_usage(const Arguments& arguments) {
  if (!arguments.contains("--track")) return;
  for (const Option& option : element_options("mesh2dtrack")) {
    if (arguments.contains(option.names)) {
      throw UsageError(option.names + " does not go with --track");
    }
  }
}

void add_stored_track(Pipeline& pipeline, const Path& file, GstElement* overlay) {
  const Media media = scan_media(file);
  const Track* track = media.find(TrackKind::mesh);
  if (track == nullptr) throw FileError(file, "has no mesh track");
  GstElement* meshes = add_decoded(pipeline, media, *track);
  Pipeline::blame(meshes, file);
  if (!gst_element_link_pads(meshes, "src", overlay, "mesh")) {
    throw FileError(file, "has a mesh track that cannot be read");
  }
}

Throughput write_overlay(const Media& input, const OutputFile& output, const Arguments& arguments) {
  Properties properties = element_properties(kElement, arguments);
  if (arguments.contains("--picture")) {
    properties.emplace_back("location", arguments.at("--picture"));
  }
  Pipeline pipeline(input.file);
  Writer writer(pipeline, output);
  GstElement* overlay =
      link_chain({add_pictures(pipeline, input, input.pictures(TrackKind::video)),
                  pipeline.add("videoconvert"), pipeline.add("queue", {{"max-size-buffers", "2"}}),
                  pipeline.add(kElement, properties)});
  if (arguments.contains("--track")) add_stored_track(pipeline, arguments.at("--track"), overlay);
  writer.add_video(overlay);
  writer.add_audio(input);
  return run_with_progress(pipeline, overlay, input);
}

Report overlay(const Arguments& arguments) {
  check_usage(arguments);
  check_extension(arguments.at("--output"), Content::video);
  const Media input = scan_media(arguments.at("INPUT"));
  OutputFile output(arguments.at("--output"),
                    checked_inputs(arguments, {"INPUT", "--picture", "--mask", "--track"}));
  const Throughput run = write_overlay(input, output, arguments);
  output.commit();
  return report_run(output.path(), run);
}

}  // namespace

Verb overlay_verb() {
  std::vector<Option> options{
      {"-o,--output", "The file to write: " + extensions_for(Content::video), "FILE", true},
      {"--picture", "The picture to pin to the object; with none, the mesh is drawn", "FILE"},
      {"--track", "A mesh track to follow, in place of tracking: .mp4, .mkv or .jsonl", "FILE"}};
  for (const Option& option : element_options(kElement)) {
    if (option.names != "--location") options.push_back(option);
  }
  return {"overlay", "Pin a picture to a moving, bending object in a video, keeping its audio",
          "Any video", options, overlay};
}

}  // namespace snhc
