#include "tools/cli/element_options.h"
#include "tools/cli/run_report.h"
#include "tools/cli/verb.h"
#include "tools/media/scan.h"
#include "tools/media/sources.h"
#include "tools/media/writer.h"

namespace snhc {
namespace {

constexpr const char* kTextExtensions = ".fap, .jsonl";

Throughput write_text(const Media& input, const Track& track, const OutputFile& output) {
  Pipeline pipeline(input.file);
  GstElement* frames = add_decoded(pipeline, input, track);
  GstElement* encoder =
      track.kind == TrackKind::mesh
          ? pipeline.add("mesh2dtextenc")
          : pipeline.add("faptextenc", {{"format", extension_of(output.path()).substr(1)}});
  link_chain({frames, encoder, add_file_sink(pipeline, output)});
  return run_with_progress(pipeline, frames, input);
}

Throughput write_video(const Media& input, const Track& track, const Properties& face_view,
                       const OutputFile& output) {
  Pipeline pipeline(input.file);
  Writer writer(pipeline, output);
  GstElement* pictures = add_pictures(pipeline, input, track, face_view);
  writer.add_video(pictures);
  writer.add_audio(input);
  return run_with_progress(pipeline, pictures, input);
}

Report decode(const Arguments& arguments) {
  const std::string extension = extension_of(arguments.at("--output"));
  const bool as_text = extension == ".fap" || extension == ".jsonl";
  if (!as_text) check_extension(arguments.at("--output"), Content::video, kTextExtensions);
  const Media input = scan_media(arguments.at("INPUT"));
  const Track* track = input.find(TrackKind::face);
  if (!track && extension == ".fap") throw FileError(input.file, "has no face track");
  if (!track) track = input.find(TrackKind::mesh);
  if (!track) throw FileError(input.file, "has no face track or mesh track");
  const Properties face_view = element_properties("faprender", arguments);
  if (!face_view.empty() && (as_text || track->kind != TrackKind::face))
    throw UsageError("--" + face_view[0].first + " serves only to draw a face track");

  OutputFile output(arguments.at("--output"), {input.file});
  const Throughput run =
      as_text ? write_text(input, *track, output) : write_video(input, *track, face_view, output);
  output.commit();
  return report_run(output.path(), run);
}

}  // namespace

Verb decode_verb() {
  const std::string extensions = extensions_for(Content::video) + ", " + kTextExtensions;
  std::vector<Option> options{{"-o,--output", "The file to write: " + extensions, "FILE", true}};
  std::ranges::copy(element_options("faprender"), std::back_inserter(options));
  return {"decode",
          "Draw a face or mesh track as an ordinary video with its audio, or write it as text",
          "A file with a face track or a mesh track", options, decode};
}

}  // namespace snhc
