#include "face/model_writer.h"

#include "codec/error.h"
#include "face/formats/model_folder.h"
#include "face/formats/writers.h"

namespace snhc {

namespace fs = std::filesystem;

std::vector<NamedBytes> model_files(const Model& model, const fs::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".glb") return {{path, glb_of(model)}};
  if (extension == ".obj") return obj_files(model, path);
  throw DataError(path.string() + ": a model is written as .glb or .obj");
}

}  // namespace snhc
