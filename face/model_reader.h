#pragma once

#include <functional>
#include <string>

#include "codec/bytes.h"
#include "face/model.h"

namespace snhc {

struct ModelAccess {
  /// Decodes a picture file's bytes. Its errors give `name`.
  std::function<Plane<Rgba>(ByteSpan bytes, const std::string& name)> decode_picture;
  /// Whether the model may name files outside its own folder. The network is never read.
  bool leaves_folder = false;
  /// A picture for the materials that have none, as with a scan whose texture comes apart.
  std::string texture;
  bool flips_texture = false;  ///< top for bottom
};

/// Whether read_model() takes a file with this name's extension.
bool is_model_file(const std::string& path);

/// Reads glTF, GLB, OBJ, PLY, VRML97 or Xface's .fdp. Throws ResourceError or DataError with the
/// file's name and the cause.
Model read_model(const std::string& path, const ModelAccess& access);

}  // namespace snhc
