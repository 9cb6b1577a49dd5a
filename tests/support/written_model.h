#pragma once

#include <fstream>

#include "face/model_writer.h"

namespace snhc {

inline void write_model(const Model& model, const std::filesystem::path& path) {
  for (const auto& [name, bytes] : model_files(model, path)) {
    std::ofstream(name, std::ios::binary)
        .write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
  }
}

}  // namespace snhc
