#include "tools/cli/element_options.h"
#include "tools/cli/text.h"
#include "tools/cli/track_report.h"
#include "tools/cli/verb.h"
#include "tools/media/scan.h"
#include "tools/media/sources.h"
#include "tools/media/throughput.h"
#include "tools/media/writer.h"

namespace snhc {
namespace {

Throughput write_face_track(const Media& input, const OutputFile& output,
                            const Arguments& arguments) {
  const Track& video = input.pictures(TrackKind::video);
  if (video.kind == TrackKind::face) throw FileError(input.file, "is a face track already");

  Pipeline pipeline(input.file);
  Writer writer(pipeline, output);
  const auto add_queue = [&] { return pipeline.add("queue", {{"max-size-buffers", "2"}}); };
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
  writer.add_track(link_chain({last, add_queue(),
                               pipeline.add("faptrack", element_properties("faptrack", arguments)),
                               pipeline.add("fapenc", element_properties("fapenc", arguments))}));
  writer.add_audio(input);
  return run_with_progress(pipeline, converter, input);
}

Report encode(const Arguments& arguments) {
  check_extension(arguments.at("--output"), Content::face_track);
  const Media input = scan_media(arguments.at("INPUT"));
  OutputFile output(arguments.at("--output"), {input.file});
  const Throughput run = write_face_track(input, output, arguments);

  const Media written = scan_media(output.draft(), output.path());
  const Track& face = written.pictures(TrackKind::face);
  output.commit();
  return {output.path().string() + ": " + counted(face.frames, "frame") + ", " +
              std::to_string(face.frames_with_face) + " with a face, " + rate_text(face) + ", " +
              decimal(run.speed(), 1) + "x real time",
          {{"file", output.path().string()},
           {"track", describe_track(face).figures},
           {"speed", run.speed()}}};
}

}  // namespace

Verb encode_verb() {
  std::vector<Option> options{
      {"-o,--output", "The file to write: " + extensions_for(Content::face_track), "FILE", true},
      {"--keep-video", "Also store the video as H.264, for players without the plugin"}};
  for (const char* element : {"faptrack", "fapenc"}) {
    const std::vector<Option> own = element_options(element);
    options.insert(options.end(), own.begin(), own.end());
  }
  return {"encode", "Code a talking video as a face track, keeping its audio", "Any video", options,
          encode};
}

}  // namespace snhc
