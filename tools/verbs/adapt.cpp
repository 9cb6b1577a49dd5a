#include <cmath>
#include <list>

#include "codec/error.h"
#include "codec/text_file.h"
#include "codec/text_lines.h"
#include "face/builtin_head.h"
#include "face/model_reader.h"
#include "face/model_writer.h"
#include "face/subdivision.h"
#include "gst/glue/picture_file.h"
#include "tools/cli/element_options.h"
#include "tools/cli/input_files.h"
#include "tools/cli/output_file.h"
#include "tools/cli/text.h"
#include "tools/cli/verb.h"
#include "tracker/scan_points.h"

namespace snhc {
namespace {

constexpr std::array kStepNames{"calibration", "biharmonic", "compact"};

int subdivision_of(const Arguments& arguments) {
  if (!arguments.contains("--subdivision")) return 0;
  const std::string& text = arguments.at("--subdivision");
  if (text != "0" && text != "1" && text != "2")
    throw UsageError("--subdivision takes 0, 1 or 2, not " + quoted_text(text));
  return text[0] - '0';
}

/// The readers' messages start with the file's name, which the command would repeat.
template <typename Job>
auto naming_once(const std::string& file, Job job) {
  try {
    return job();
  } catch (const DataError& error) {
    const std::string message = error.what();
    throw FileError(file, message.substr(message.starts_with(file + ": ") ? file.size() + 2 : 0));
  }
}

Model read_scan(const Arguments& arguments) {
  const ModelAccess access{decode_picture, arguments.contains("--leave-folder"),
                           arguments.contains("--texture") ? arguments.at("--texture") : "",
                           arguments.contains("--flip-texture")};
  const std::string& input = arguments.at("INPUT");
  Model scan = naming_once(input, [&] { return read_model(input, access); });
  if (const auto points = arguments.find("--points"); points != arguments.end()) {
    naming_once(points->second,
                [&] { read_feature_points(read_text_file(points->second, "points", 1), scan); });
  }
  return scan;
}

/// No file appears until all are written.
void write_head(const Adaptation& adapted, const Path& path, const std::vector<Path>& inputs) {
  Model model = model_of(adapted.head);
  move_model(adapted.to_head.cast<double>().inverse().cast<float>(), model);
  std::list<OutputFile> outputs;
  for (const auto& [name, bytes] : model_files(model, path))
    outputs.emplace_back(name, inputs).write(bytes);
  OutputFile::commit_all(outputs);
}

Report report_of(const Adaptation& adapted, const Path& path) {
  std::ostringstream text;
  const auto row = [&](const std::string& step, const std::string& method,
                       std::initializer_list<std::string> figures) {
    text << std::setw(4) << step << "  " << std::left << std::setw(11) << method << std::right;
    for (const std::string& figure : figures) text << std::setw(10) << figure;
    text << '\n';
  };
  row("step", "method", {"points", "distance", "marker", "combined"});
  Json steps = Json::array();
  for (const AdaptationStep& step : adapted.steps) {
    const char* name = kStepNames.at(static_cast<std::size_t>(step.kind));
    row(std::to_string(steps.size()), name,
        {std::to_string(step.points), decimal(100 * step.distance_error, 3),
         adapted.markers > 0 ? decimal(100 * step.marker_error, 3) : "-",
         decimal(100 * step.combined_error, 3)});
    steps.push_back({{"method", name},
                     {"points", step.points},
                     {"distance_error", 100 * step.distance_error},
                     {"vertex_distance_error", 100 * step.vertex_distance_error},
                     {"marker_error", adapted.markers > 0 ? Json(100 * step.marker_error) : Json()},
                     {"combined_error", 100 * step.combined_error}});
  }
  text << "Errors are square millimetres on a head of average size.\n"
       << path.string() << ": step " << adapted.best_step << ", the face within "
       << decimal(100 * adapted.face_distance, 2) << " % of the head's height on average";
  Json points = Json::object();
  const Eigen::Affine3d to_scan = adapted.to_head.cast<double>().inverse();
  for (const FeaturePointSpec& spec : kFeaturePoints) {
    const Eigen::Vector3d place = to_scan * adapted.head.at(spec.point).cast<double>();
    points[std::string(spec.name)] = {place.x(), place.y(), place.z()};
  }
  return {text.str(),
          {{"file", path.string()},
           {"steps", steps},
           {"best_step", adapted.best_step},
           {"markers", adapted.markers},
           {"face_distance", adapted.face_distance},
           {"feature_points", points}}};
}

Report adapt(const Arguments& arguments) {
  const Path path = arguments.at("--output");
  if (extension_of(path) != ".glb" && extension_of(path) != ".obj")
    throw FileError(path, "must end in .glb or .obj");
  const int subdivision = subdivision_of(arguments);
  const std::vector<Path> inputs = checked_inputs(arguments, {"INPUT", "--points", "--texture"});
  {
    const OutputFile trial(path, inputs);  // refuses before the work rather than after it
  }
  const Model scan = read_scan(arguments);
  const Adaptation adapted = naming_once(scan.source, [&] {
    Head head = subdivided(builtin_head(), subdivision);
    const std::vector<ScanPoint> points =
        arguments.contains("--points") ? scan_points_of(head, scan) : find_scan_points(scan);
    return adapt_head(std::move(head), scan, points);
  });
  write_head(adapted, path, inputs);
  return report_of(adapted, path);
}

}  // namespace

Verb adapt_verb() {
  return {
      "adapt",
      "Make a head that FAPs and muscles animate from a 3D scan",
      "A scan of a head or a face, as a model file in any unit and axes",
      {{"-o,--output", "The file to write, in the scan's coordinates: .glb or .obj", "FILE", true},
       {"--points", "Lines of a feature point and its vertex's number or x y z [found]", "FILE"},
       {"--texture", "A picture for a scan that names none", "FILE"},
       {"--flip-texture", "Turn the texture top for bottom"},
       {"--leave-folder", "Let the scan name files outside its own folder"},
       {"--subdivision", "How often the head's triangles are cut in four: 0 to 2 [0]", "N"}},
      adapt};
}

}  // namespace snhc
