#pragma once

#include <map>
#include <string>

#include "face/formats/model_folder.h"

namespace snhc {

/// Each reads one format. Their errors leave it to read_model() to name the model's file.
Model read_obj(ByteSpan bytes, ModelFolder& folder);
Model read_gltf(ByteSpan bytes, ModelFolder& folder);
Model read_ply(ByteSpan bytes, ModelFolder& folder);
Model read_vrml(ByteSpan bytes, ModelFolder& folder);
Model read_xface(ByteSpan bytes, ModelFolder& folder);

/// Where a named shape of a VRML file has gone.
struct VrmlShape {
  std::size_t part;
  int first_position;  ///< in Model::file_positions
  std::size_t position_count;
};

struct VrmlScene {
  Model model;
  std::map<std::string, VrmlShape> shapes;
  int position_count = 0;
};

void add_vrml(ByteSpan bytes, ModelFolder& folder, VrmlScene& scene);

class JsonField;
/// Reads the feature points and tables that glb_of() writes, if `extras` is there.
void read_gltf_extras(const JsonField& extras, Model& model, WorkBudget& budget);

/// A picture that an MTL file names, and how texture coordinates lie on it.
struct TextureMap {
  std::string name;
  Vec2 offset = Vec2::Zero();
  Vec2 scale = Vec2::Ones();
};

struct ObjMaterial {
  Material material;
  TextureMap map;
};
using ObjMaterials = std::map<std::string, ObjMaterial>;

/// Fills in those of `materials` that the MTL file defines.
void read_mtl(const std::string& name, ModelFolder& folder, ObjMaterials& materials);

}  // namespace snhc
