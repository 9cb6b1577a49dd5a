#include "face/model_writer.h"

#include <unistd.h>

#include <cerrno>
#include <fstream>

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

void write_model(const Model& model, const std::string& path) {
  for (const auto& [name, bytes] : model_files(model, path)) {
    const fs::path draft = name.string() + "." + std::to_string(gettid()) + ".part";
    std::ofstream file(draft, std::ios::binary);
    file.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
    file.close();
    std::error_code error(file ? 0 : errno, std::generic_category());
    if (file) fs::rename(draft, name, error);
    if (file && !error) continue;
    const std::string cause = error.message();
    fs::remove(draft, error);
    throw ResourceError(name.string() + " cannot be written: " + cause);
  }
}

}  // namespace snhc
