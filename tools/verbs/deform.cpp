#include <bitset>
#include <cmath>
#include <list>

#include "codec/error.h"
#include "codec/text_file.h"
#include "codec/text_lines.h"
#include "face/formats/obj_positions.h"
#include "face/model_reader.h"
#include "face/model_writer.h"
#include "face/stock_units.h"
#include "face/unit_text.h"
#include "face/volume_rig.h"
#include "gst/glue/picture_file.h"
#include "tools/cli/element_options.h"
#include "tools/cli/input_files.h"
#include "tools/cli/output_file.h"
#include "tools/cli/verb.h"

namespace snhc {
namespace {

constexpr std::size_t kLargestMeshMib = 1024;
constexpr double kLargestIntensity = 100;

std::vector<std::string> all_of(const Arguments& arguments, const char* option) {
  return arguments.contains(option) ? values_of(arguments.at(option)) : std::vector<std::string>{};
}

UnitSet read_units(const Arguments& arguments) {
  const auto given = arguments.find("--units");
  if (given == arguments.end()) return load_units(std::string(kDefaultUnits));
  if (std::optional<UnitSet> stock = stock_units(given->second)) return *stock;
  check_input(given->second);
  try {
    return read_units_file(given->second);
  } catch (const DataError& error) {
    throw FileError(given->second, error.what());
  }
}

std::vector<float> read_intensities(const Arguments& arguments, const UnitSet& units) {
  std::vector<float> intensities(units.size());
  for (const std::string& setting : all_of(arguments, "--set")) {
    const std::size_t equals = setting.find('=');
    const std::optional<double> value =
        equals == std::string::npos ? std::nullopt : parse_number(setting.substr(equals + 1));
    if (!value || std::abs(*value) > kLargestIntensity)
      throw UsageError("--set takes UNIT=NUMBER, from -100 to 100, not " + quoted_text(setting));
    const auto unit = std::ranges::find(units, setting.substr(0, equals), &DeformationUnit::name);
    if (unit == units.end())
      throw UsageError("--units has no unit " + quoted_text(setting.substr(0, equals)));
    intensities[unit - units.begin()] = static_cast<float>(*value);
  }
  return intensities;
}

void read_features(ByteSpan text, const UnitSet& units, Head& head) {
  std::bitset<kFeaturePointCount> given;
  for (const TextLine& line : text_lines(text)) {
    const auto words = split_words(std::string_view(line.text).substr(0, line.text.find('#')));
    if (words.empty()) continue;
    if (words.size() != 2) line.fail("write a feature point and its vertex's number");
    const int index = find_feature(words[0]);
    if (index < 0) line.fail(quoted_text(words[0]) + " names no feature point");
    if (given[index]) line.fail(quoted_text(words[0]) + " is given twice");
    const double number = read_number(line, words[1]);
    if (number < 1 || number > head.vertex_count() || number != std::round(number))
      line.fail("the mesh has vertices 1 to " + std::to_string(head.vertex_count()));
    head.feature_vertices[index] = static_cast<int>(number) - 1;
    given.set(index);
  }
  std::vector<FeaturePoint> needed = lattice_features();
  for (const DeformationUnit& unit : units) {
    for (const DeformationUnit::Point& moved : unit.points) needed.push_back(moved.point);
  }
  for (const FeaturePoint point : needed) {
    if (!given[feature_index(point)])
      throw DataError("has no line for " + std::string(kFeaturePoints[feature_index(point)].name));
  }
}

/// Measures the FAP units, with each pupil half way between its eye's corners, whatever unit of
/// length the mesh has.
Fapus fapus_of(Head head) {
  constexpr float kUsualEyeSeparation = 6.3F;
  const Vec3 left =
      (head.at(feature("left_eye_inner_corner")) + head.at(feature("left_eye_outer_corner"))) / 2;
  const Vec3 right =
      (head.at(feature("right_eye_inner_corner")) + head.at(feature("right_eye_outer_corner"))) / 2;
  head.set_feature(feature("left_pupil"), head.add_vertex(left, Part::marker));
  head.set_feature(feature("right_pupil"), head.add_vertex(right, Part::marker));
  const float centimetre = (left - right).norm() / kUsualEyeSeparation;
  for (Vec3& vertex : head.vertices) vertex /= centimetre;
  const auto [irisd, es, ens, mns, mw] = measure_fapus(head);
  return {irisd * centimetre, es * centimetre, ens * centimetre, mns * centimetre, mw * centimetre};
}

VolumeRig rig_of(Head head, const Path& points, const UnitSet& units) {
  try {
    read_features(read_text_file(points, "points", 1), units, head);
    head.fapus = fapus_of(head);
    return {head, units};
  } catch (const DataError& error) {
    throw FileError(points, error.what());
  }
}

/// The model with a vertex for each of its file's positions, so that seams stay closed. `positions`
/// may have those that no face uses.
Head mesh_of(const Model& model, std::vector<Vec3> positions) {
  constexpr float kFarthest = 1e9;
  const std::vector<int>& numbers = model.file_positions;
  positions.resize(std::max<std::size_t>(positions.size(), std::ranges::max(numbers) + 1),
                   Vec3::Zero());
  for (std::size_t vertex = 0; vertex < numbers.size(); ++vertex)
    positions[numbers[vertex]] = model.vertices[vertex];
  Head mesh;
  for (const Vec3& position : positions) {
    if (position.cwiseAbs().maxCoeff() > kFarthest)
      throw FileError(model.source, "has a coordinate that is too large");
    mesh.add_vertex(position, Part::skin);
  }
  for (const auto& [a, b, c] : model.triangles)
    mesh.triangles.push_back({numbers[a], numbers[b], numbers[c]});
  return mesh;
}

void hold_still(const Model& model, const std::string& name, Head& mesh) {
  bool is_found = false;
  for (const ModelPart& part : model.parts) {
    if (part.name != name && std::ranges::count(split_words(part.name), name) == 0) continue;
    is_found = true;
    for (int vertex = 0; vertex < part.vertex_count; ++vertex)
      mesh.parts[model.file_positions[part.first_vertex + vertex]] = Part::marker;
  }
  if (!is_found) throw FileError(model.source, "has no object or group " + quoted_text(name));
}

/// What the file says of the neutral face no longer holds.
Model moved_to(Model model, const std::vector<Vec3>& positions) {
  for (std::size_t vertex = 0; vertex < model.vertices.size(); ++vertex)
    model.vertices[vertex] = positions[model.file_positions[vertex]];
  model.feature_points = {};
  model.tables.reset();
  return model;
}

void write_files(const std::vector<NamedBytes>& files, const std::vector<Path>& inputs) {
  std::list<OutputFile> outputs;
  for (const auto& [path, bytes] : files) outputs.emplace_back(path, inputs).write(bytes);
  OutputFile::commit_all(outputs);
}

Report deform(const Arguments& arguments) {
  const Path output = arguments.at("--output");
  if (extension_of(output) != ".obj" && extension_of(output) != ".glb")
    throw FileError(output, "must end in .obj or .glb");
  const UnitSet units = read_units(arguments);
  const std::vector<float> intensities = read_intensities(arguments, units);
  const std::vector<Path> inputs = checked_inputs(arguments, {"INPUT", "--points"});
  const bool is_obj = extension_of(inputs[0]) == ".obj";
  const bool keeps_text = is_obj && extension_of(output) == ".obj";
  ModelAccess access;
  access.leaves_folder = arguments.contains("--leave-folder");
  if (!keeps_text) access.decode_picture = decode_picture;
  const Model model = read_model(inputs[0], access);
  const Bytes text = is_obj ? read_text_file(inputs[0], "mesh", kLargestMeshMib) : Bytes();

  Head mesh = mesh_of(model, obj_positions(text));
  for (const std::string& name : all_of(arguments, "--still")) hold_still(model, name, mesh);
  const std::vector<Vec3>& neutral = mesh.vertices;
  std::vector<Vec3> vertices = neutral;
  rig_of(mesh, arguments.at("--points"), units).deform(intensities, vertices);
  write_files(keeps_text ? std::vector<NamedBytes>{{output, with_obj_positions(text, vertices)}}
                         : model_files(moved_to(model, vertices), output),
              inputs);
  std::size_t moved = 0;
  for (std::size_t vertex = 0; vertex < vertices.size(); ++vertex)
    moved += vertices[vertex] != neutral[vertex] ? 1 : 0;
  return {output.string() + ": " + std::to_string(moved) + " of " +
              std::to_string(vertices.size()) + " vertices moved",
          {{"file", output.string()}, {"vertices", vertices.size()}, {"moved", moved}}};
}

}  // namespace

Verb deform_verb() {
  return {"deform",
          "Give any head's mesh an expression, a viseme or action units, by Bezier volumes",
          "A neutral head in any model file, upright and looking along z",
          {{"-o,--output", "The file to write: .obj or .glb", "FILE", true},
           {"--points", "Lines of a feature point's name and its vertex's number", "FILE", true},
           {"--units", "A units file, or " + std::string(kStockUnitNames) + " [actions]", "VALUE"},
           {"--set", "The intensities", "UNIT=NUMBER", true, true},
           {"--still", "Objects or groups that stay, such as eyeballs", "NAME", false, true},
           {"--leave-folder", "Let the model name files outside its folder", ""}},
          deform};
}

}  // namespace snhc
