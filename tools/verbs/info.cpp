#include <cmath>

#include "tools/cli/text.h"
#include "tools/cli/track_report.h"
#include "tools/cli/verb.h"
#include "tools/media/mesh_reader.h"
#include "tools/media/scan.h"

namespace snhc {
namespace {

/// Without the digits that a float has only by accident.
double rounded(double value) { return std::round(value * 1e4) / 1e4 + 0; }

Report describe_mesh(const Media& media, Track& track) {
  const TrackIndex index = read_mesh_track(media, track);
  Json outline = Json::array();
  for (const Point& corner : index.outline)
    outline.push_back({rounded(corner.x), rounded(corner.y)});
  Json trajectory = Json::array();
  for (const ObjectPose& pose : index.trajectory) {
    trajectory.push_back({{"time", pose.seconds},
                          {"x", rounded(pose.centre().x)},
                          {"y", rounded(pose.centre().y)},
                          {"scale", rounded(pose.scale())},
                          {"rotation", rounded(pose.degrees())},
                          {"bend", rounded(pose.bend)}});
  }
  Report report = describe_track(track);
  report.text += ", " + counted(index.nodes, "node") + ", object in " +
                 counted(std::ssize(index.trajectory), "frame");
  report.figures.update({{"nodes", index.nodes},
                         {"frames_with_object", index.trajectory.size()},
                         {"outline", std::move(outline)},
                         {"trajectory", std::move(trajectory)}});
  return report;
}

Report info(const Arguments& arguments) {
  Media media = scan_media(arguments.at("INPUT"));
  const std::uintmax_t size = file_size(media.file);
  Report report{media.file.string() + ": " + counted(std::ssize(media.tracks), "track") + ", " +
                    kilobytes(size),
                {{"file", media.file.string()}, {"bytes", size}, {"tracks", Json::array()}}};
  for (Track& track : media.tracks) {
    const Report line = track.kind == TrackKind::mesh && track.bytes > 0
                            ? describe_mesh(media, track)
                            : describe_track(track);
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
