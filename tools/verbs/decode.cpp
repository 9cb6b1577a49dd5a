#include "tools/cli/text.h"
#include "tools/cli/verb.h"
#include "tools/media/scan.h"
#include "tools/media/sources.h"
#include "tools/media/throughput.h"
#include "tools/media/writer.h"

namespace snhc {
namespace {

constexpr const char* kTextExtension = ".fap";

Throughput write_text(const Media& input, const Track& face, const OutputFile& output) {
  Pipeline pipeline(input.file);
  GstElement* faps = add_decoded(pipeline, input, face);
  link_chain({faps, pipeline.add("faptextenc"), add_file_sink(pipeline, output)});
  return run_with_progress(pipeline, faps, input);
}

Throughput write_video(const Media& input, const Track& face, const OutputFile& output) {
  Pipeline pipeline(input.file);
  Writer writer(pipeline, output);
  GstElement* pictures = add_pictures(pipeline, input, face);
  writer.add_video(pictures);
  writer.add_audio(input);
  return run_with_progress(pipeline, pictures, input);
}

Report decode(const Arguments& arguments) {
  const bool as_text = extension_of(arguments.at("--output")) == kTextExtension;
  if (!as_text) check_extension(arguments.at("--output"), Content::video, kTextExtension);
  const Media input = scan_media(arguments.at("INPUT"));
  const Track* face = input.find(TrackKind::face);
  if (!face) throw FileError(input.file, "has no face track");

  OutputFile output(arguments.at("--output"), {input.file});
  const Throughput run = (as_text ? write_text : write_video)(input, *face, output);
  output.commit();
  return {output.path().string() + ": " + counted(run.frames, "frame") + ", " +
              decimal(run.video_seconds, 2) + " s, " + decimal(run.speed(), 1) + "x real time",
          {{"file", output.path().string()},
           {"frames", run.frames},
           {"seconds", run.video_seconds},
           {"speed", run.speed()}}};
}

}  // namespace

Verb decode_verb() {
  const std::string extensions = extensions_for(Content::video) + ", " + kTextExtension;
  return {"decode",
          "Draw a face track as an ordinary video with its audio, or write its FAPs as text",
          "A file with a face track",
          {{"-o,--output", "The file to write: " + extensions, "FILE", true}},
          decode};
}

}  // namespace snhc
