#include <algorithm>
#include <set>

#include "mesh2d/track_likeness.h"
#include "tools/cli/element_options.h"
#include "tools/cli/interrupt.h"
#include "tools/cli/output_file.h"
#include "tools/cli/progress.h"
#include "tools/cli/text.h"
#include "tools/cli/verb.h"
#include "tools/media/mesh_reader.h"
#include "tools/media/scan.h"

namespace snhc {
namespace {

namespace fs = std::filesystem;

constexpr const char* kPlaces = "FILE_OR_FOLDER";

struct StoredObject {
  int track = 0;  ///< as `snhc info` numbers it
  TrackIndex index;
};

struct Match {
  Path file;
  int track = 0;
  double likeness = 0;
};

/// At least one. Throws FileError.
std::vector<StoredObject> objects_in(const Path& file) {
  Media media = scan_media(file);
  std::vector<StoredObject> objects;
  for (Track& track : media.tracks) {
    if (track.kind != TrackKind::mesh || track.bytes == 0) continue;
    objects.push_back({track.index + 1, read_mesh_track(media, track)});
  }
  if (objects.empty()) throw FileError(file, "has no mesh track");
  std::erase_if(objects, [](const StoredObject& object) { return object.index.outline.empty(); });
  if (objects.empty()) throw FileError(file, "has a mesh track, but never an object in it");
  return objects;
}

bool may_hold_meshes(const Path& file) {
  static const std::set<std::string> kExtensions{".mp4",  ".m4v", ".mov",  ".mkv",
                                                 ".snhc", ".m2d", ".jsonl"};
  return kExtensions.contains(extension_of(file));
}

/// Hidden entries, such as the drafts of unfinished outputs, and links to folders are passed over.
void add_folder(const Path& folder, std::set<Path>& files, Json& skipped) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    throw_if_interrupted();
    if (entry->path().filename().string().starts_with('.')) continue;
    if (std::error_code unknown; is_directory(entry->symlink_status(unknown))) {
      add_folder(entry->path(), files, skipped);
    } else if (may_hold_meshes(entry->path())) {
      files.insert(entry->path().lexically_normal());
    }
  }
  if (error) skipped.push_back(FileError(folder, error.message()).what());
}

std::set<Path> files_in(const std::vector<std::string>& places, Json& skipped) {
  std::set<Path> files;
  for (const Path place : places) {
    std::error_code error;
    const fs::file_status kind = status(place, error);
    if (error) throw FileError(place, error.message());
    if (is_directory(kind)) {
      add_folder(place, files, skipped);
    } else {
      files.insert(place.lexically_normal());
    }
  }
  return files;
}

Report report_of(const std::vector<Match>& matches, const Json& skipped, const std::string& example,
                 const std::string& by) {
  Report report{
      example + ": compared by " + by + " with " + counted(std::ssize(matches), "track"),
      {{"example", example}, {"by", by}, {"matches", Json::array()}, {"skipped", skipped}}};
  for (const Match& match : matches) {
    report.text += "\n  " + decimal(match.likeness, 3) + "  " + match.file.string() + ", track " +
                   std::to_string(match.track);
    report.figures["matches"].push_back(
        {{"file", match.file.string()}, {"track", match.track}, {"likeness", match.likeness}});
  }
  for (const Json& cause : skipped) report.text += "\n  skipped " + cause.get<std::string>();
  return report;
}

Report search(const Arguments& arguments) {
  const std::string by = arguments.contains("--by") ? arguments.at("--by") : "motion";
  if (by != "motion" && by != "shape") throw UsageError("--by is motion or shape, not " + by);
  const auto likeness = by == "motion" ? motion_likeness : shape_likeness;
  const TrackIndex example = objects_in(arguments.at("INPUT")).front().index;

  Json skipped = Json::array();
  const std::set<Path> files = files_in(values_of(arguments.at(kPlaces)), skipped);
  std::vector<Match> matches;
  Progress progress;
  double done = 0;
  for (const Path& file : files) {
    try {
      for (const StoredObject& object : objects_in(file)) {
        matches.push_back({file, object.track, likeness(example, object.index)});
      }
    } catch (const FileError& error) {
      skipped.push_back(error.what());
    }
    throw_if_interrupted();
    progress.show(++done / static_cast<double>(files.size()));
  }
  std::ranges::stable_sort(matches, std::greater{}, &Match::likeness);
  return report_of(matches, skipped, arguments.at("INPUT"), by);
}

}  // namespace

Verb search_verb() {
  return {"search",
          "Rank stored mesh tracks by their likeness to an example",
          "A file whose first mesh track is the example",
          {{.names = kPlaces, .help = "Where to look", .required = true, .repeats = true},
           {"--by", "What to compare; the default is motion", "motion|shape"}},
          search};
}

}  // namespace snhc
