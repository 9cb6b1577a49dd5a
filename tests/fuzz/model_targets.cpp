#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "face/model_reader.h"
#include "tests/fuzz/sections.h"
#include "tests/fuzz/targets.h"
#include "tracker/definition_file.h"

namespace snhc::fuzz {
namespace {

/// A folder of this process's own, for one input's files.
class InputFolder {
 public:
  InputFolder() { std::filesystem::create_directory(path_); }
  InputFolder(const InputFolder&) = delete;
  InputFolder& operator=(const InputFolder&) = delete;
  ~InputFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  /// The file's path, or nothing unless the name is a plain one, which keeps it in the folder.
  [[nodiscard]] std::string add(const Section& file) const {
    const std::string& name = file.name;
    if (!name.starts_with('a') || name.size() > 16 ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") != std::string::npos) {
      return {};
    }
    std::ofstream(path_ / name, std::ios::binary) << as_text(file.bytes);
    return path_ / name;
  }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / ("snhc-fuzz-" + std::to_string(getpid()));
};

void require_sound_model(const Model& model) {
  const std::size_t count = model.vertices.size();
  for (const std::size_t size :
       {model.uv.size(), model.colours.size(), model.file_positions.size()})
    require(size == 0 || size == count, "all vertices have a value, or none");
  for (const Triangle& corners : model.triangles) {
    for (const std::size_t corner : corners) require(corner < count, "corners are vertices");
  }
  int vertices = 0;
  int triangles = 0;
  for (const ModelPart& part : model.parts) {
    require(part.first_vertex == vertices && part.first_triangle == triangles,
            "parts are in order");
    require(part.material >= 0 && part.material < std::ssize(model.materials), "materials exist");
    vertices += part.vertex_count;
    triangles += part.triangle_count;
  }
  require(vertices == std::ssize(model.vertices) && triangles == std::ssize(model.triangles),
          "parts cover the model");
  for (const MorphTarget& target : model.targets) {
    for (const VertexShift& shift : target.shifts)
      require(static_cast<std::size_t>(shift.vertex) < count, "targets move vertices");
  }
  for (const std::optional<Vec3>& point : model.feature_points)
    require(!point || point->allFinite(), "feature points are finite");
  if (!model.tables) return;
  FapAmounts amounts{};
  amounts.fill(100);
  std::vector<Vec3> posed = model.vertices;
  model.tables->deform(amounts, posed);
}

}  // namespace

void fuzz_model_files(ByteSpan input) {
  const InputFolder folder;
  std::string model;
  for (const Section& file : split_sections(input)) {
    const std::string path = folder.add(file);
    if (model.empty()) model = path;
  }
  ModelAccess access;
  // Picture files are gdk-pixbuf's to read.
  access.decode_picture = [](ByteSpan bytes, const std::string&) {
    return Plane<Rgba>(static_cast<int>(bytes.size() % 8) + 1, 2);
  };
  if (is_definition_file(model)) {
    read_definition_file(model, access);
  } else {
    require_sound_model(read_model(model, access));
  }
}

}  // namespace snhc::fuzz
