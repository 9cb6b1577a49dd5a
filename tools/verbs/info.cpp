#include "tools/cli/text.h"
#include "tools/cli/track_report.h"
#include "tools/cli/verb.h"
#include "tools/media/scan.h"

namespace snhc {
namespace {

Report info(const Arguments& arguments) {
  const Media media = scan_media(arguments.at("INPUT"));
  const std::uintmax_t size = file_size(media.file);
  Report report{media.file.string() + ": " + counted(std::ssize(media.tracks), "track") + ", " +
                    kilobytes(size),
                {{"file", media.file.string()}, {"bytes", size}, {"tracks", Json::array()}}};
  for (const Track& track : media.tracks) {
    const Report line = describe_track(track);
    report.text += "\n  " + std::to_string(track.index + 1) + ": " + line.text;
    report.figures["tracks"].push_back(line.figures);
  }
  return report;
}

}  // namespace

Verb info_verb() {
  return {"info", "List a file's tracks, with their sizes and rates", "A media file", {}, info};
}

}  // namespace snhc
