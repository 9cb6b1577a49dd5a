#include "face/model_reader.h"

#include <algorithm>

#include "face/formats/model_limits.h"
#include "face/formats/polygons.h"
#include "face/formats/readers.h"

namespace snhc {
namespace {

using Reader = Model (*)(ByteSpan, ModelFolder&);
constexpr auto kReaders = std::to_array<std::pair<std::string_view, Reader>>({
    {".glb", read_gltf},
    {".gltf", read_gltf},
    {".obj", read_obj},
    {".ply", read_ply},
    {".wrl", read_vrml},
    {".wrz", read_vrml},
    {".wrl.gz", read_vrml},
    {".vrml", read_vrml},
    {".fdp", read_xface},
});

Reader reader_of(const std::string& path) {
  for (const auto& [extension, reader] : kReaders) {
    if (lower_case(path).ends_with(extension)) return reader;
  }
  return nullptr;
}

/// Finite numbers can still overflow under a transform.
void check_finite(const Model& model) {
  const auto is_finite = [](const auto& point) { return point.allFinite(); };
  bool all = std::ranges::all_of(model.vertices, is_finite);
  all = all && std::ranges::all_of(model.uv, is_finite);
  for (const MorphTarget& target : model.targets)
    all = all && std::ranges::all_of(target.shifts, is_finite, &VertexShift::shift);
  if (!all) throw DataError("its transforms give a NaN or an infinite number");
}

void lay_texture(Model& model, const ModelAccess& access, ModelFolder& folder) {
  if (model.uv.empty())
    throw DataError("it has no texture coordinates for the texture " + access.texture);
  const Bytes bytes = naming_errors("the texture " + access.texture,
                                    [&] { return folder.read_chosen(access.texture); });
  const SharedPicture picture = folder.decode(bytes, access.texture);
  for (Material& material : model.materials) {
    if (material.picture) continue;
    material.picture = picture;
    material.colour = {UINT8_MAX, UINT8_MAX, UINT8_MAX, material.colour[3]};
  }
}

/// Flips the texture on the parts that have none yet, or on all.
void flip_uv(Model& model, bool on_all) {
  if (model.uv.empty()) return;
  for (const ModelPart& part : model.parts) {
    if (!on_all && model.materials[part.material].picture) continue;
    for (Vec2& uv : std::span(model.uv).subspan(part.first_vertex, part.vertex_count))
      uv.y() = 1 - uv.y();
  }
}

}  // namespace

bool is_model_file(const std::string& path) { return reader_of(path) != nullptr; }

Model read_model(const std::string& path, const ModelAccess& access) {
  return naming_errors(path, [&] {
    const Reader reader = reader_of(path);
    if (reader == nullptr) {
      std::string known;
      for (const auto& entry : kReaders) (known += ' ') += entry.first;
      throw DataError("a model file's name must end in one of" + known);
    }
    ModelFolder folder(path, access);
    const Bytes bytes = folder.read_chosen(path);
    if (bytes.empty()) throw DataError("the file is empty");
    Model model = reader(bytes, folder);
    model.source = path;
    if (model.triangles.empty()) throw DataError("it has no triangles or polygons");
    check_finite(model);
    if (access.flips_texture) flip_uv(model, access.texture.empty());
    if (!access.texture.empty()) lay_texture(model, access, folder);
    return model;
  });
}

}  // namespace snhc
