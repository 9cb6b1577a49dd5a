
#include "codec/text_lines.h"
#include "face/blend_shapes.h"
#include "face/model_reader.h"
#include "face/model_writer.h"
#include "face/table_generator.h"
#include "gst/glue/picture_file.h"
#include "tools/cli/element_options.h"
#include "tools/cli/output_file.h"
#include "tools/cli/text.h"
#include "tools/cli/verb.h"

namespace snhc {
namespace {

/// One --pose: a FAP's value, or else the blend shape that the file is named after.
struct PoseFile {
  Path file;
  int fap = 0;
  float value = 0;
};

int fap_named(const std::string& name) {
  for (const FapSpec& spec : kFaps) {
    if (name != spec.name && name != std::to_string(spec.number)) continue;
    if (!has_table(spec.number)) throw UsageError("--pose: " + name + " can have no table");
    return spec.number;
  }
  throw UsageError("--pose: " + quoted_text(name) + " is no FAP's name or number");
}

PoseFile pose_file_of(const std::string& text) {
  constexpr double kLargestValue = 1e6;
  const std::size_t equals = text.find('=');
  const std::size_t colon = text.find(':', equals);
  if (colon == std::string::npos || text.find('/') < equals) {
    if (find_blend_shape(Path(text).stem().string())) return {text};
    throw UsageError("--pose " + text +
                     " is not named after an ARKit blend shape, so it needs FAP=VALUE: before it");
  }
  const std::optional<double> value = parse_number(text.substr(equals + 1, colon - equals - 1));
  if (!value || std::abs(*value) < 1 || std::abs(*value) > kLargestValue)
    throw UsageError("--pose " + text + " needs a value of 1 to 1000000, or its negative");
  return {text.substr(colon + 1), fap_named(text.substr(0, equals)), static_cast<float>(*value)};
}

Model read_file(const Path& file, const ModelAccess& access) {
  try {
    return read_model(file, access);
  } catch (const Error& error) {
    throw FileError(file, std::string(error.what()).substr(file.string().size() + 2));
  }
}

std::vector<Vec3> read_pose(const Model& neutral, const Path& file, const ModelAccess& access) {
  const Model copy = read_file(file, access);
  try {
    return posed_vertices(neutral, copy);
  } catch (const DataError& error) {
    throw FileError(file, error.what());
  }
}

void add_target(const std::string& name, const std::vector<Vec3>& posed, Model& model) {
  std::erase_if(model.targets, [&](const MorphTarget& old) { return old.name == name; });
  MorphTarget& target = model.targets.emplace_back(MorphTarget{name, {}});
  for (int vertex = 0; vertex < std::ssize(posed); ++vertex) {
    if (posed[vertex] != model.vertices[vertex])
      target.shifts.push_back({vertex, posed[vertex] - model.vertices[vertex]});
  }
}

/// A model that has tables is driven by them alone.
void move_blend_shapes_to(Rig& tables, std::vector<MorphTarget>& targets) {
  std::erase_if(targets, [&](const MorphTarget& target) {
    const std::optional<int> shape = find_blend_shape(target.name);
    if (shape) tables.morphs.push_back({blend_shape_terms(*shape), 0, 0, 1, target.shifts});
    return shape.has_value();
  });
}

Report tables(const Arguments& arguments) {
  if (extension_of(arguments.at("--output")) != ".glb")
    throw FileError(arguments.at("--output"), "must end in .glb");
  std::vector<PoseFile> files;
  std::vector<Path> inputs{arguments.at("INPUT")};
  for (const std::string& text : values_of(arguments.at("--pose")))
    inputs.push_back(files.emplace_back(pose_file_of(text)).file);
  OutputFile output(arguments.at("--output"), inputs);

  ModelAccess access;
  access.leaves_folder = arguments.contains("--leave-folder");
  const ModelAccess shape_only = access;
  access.decode_picture = decode_picture;
  Model model = read_file(inputs[0], access);
  std::vector<FapPose> poses;
  for (const auto& [file, fap, value] : files) {
    std::vector<Vec3> posed = read_pose(model, file, shape_only);
    if (fap == 0) {
      add_target(file.stem().string(), posed, model);
    } else {
      poses.push_back({fap, value, std::move(posed)});
    }
  }
  const FaceDefTables made = generate_tables(model, poses);
  if (!poses.empty()) add_tables(made, model);
  if (model.tables) move_blend_shapes_to(*model.tables, model.targets);

  output.write(model_files(model, output.path()).back().bytes);
  output.commit();
  const auto shapes = std::ssize(files) - std::ssize(poses);
  return {output.path().string() + ": " + counted(std::ssize(made.meshes), "mesh table") + ", " +
              counted(std::ssize(made.transforms), "transform") + ", " +
              counted(shapes, "blend shape"),
          {{"file", output.path().string()},
           {"meshes", made.meshes.size()},
           {"transforms", made.transforms.size()},
           {"blend_shapes", shapes}}};
}

}  // namespace

Verb tables_verb() {
  return {"tables",
          "Make a model's face animation tables from posed copies of it",
          "The neutral model",
          {{"-o,--output", "The file to write: .glb", "FILE", true},
           {"--pose", "A copy at a FAP's value, or one that is named after an ARKit blend shape",
            "[FAP=VALUE:]FILE", true, true},
           {"--leave-folder", "Let the models name files outside their own folders"}},
          tables};
}

}  // namespace snhc
