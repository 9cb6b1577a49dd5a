#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

#include "face/model_reader.h"

namespace snhc::test {

/// A folder for a model's files, inside another that stands for the rest of the disk.
class ModelScratch {
 public:
  ModelScratch() { std::filesystem::create_directories(folder_); }
  ModelScratch(const ModelScratch&) = delete;
  ModelScratch& operator=(const ModelScratch&) = delete;
  ~ModelScratch() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_.parent_path(), ignored);
  }

  /// Returns the file's path.
  std::string write(const std::string& name, std::string_view text) {
    std::ofstream(folder_ / name, std::ios::binary) << text;
    return folder_ / name;
  }

 private:
  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("snhc-formats-" + std::to_string(getpid())) / "in";
};

/// Each picture is as wide as its file is long.
inline Model read_without_pictures(const std::string& path) {
  ModelAccess access;
  access.decode_picture = [](ByteSpan bytes, const std::string&) {
    return Plane<Rgba>(static_cast<int>(bytes.size()), 1);
  };
  return read_model(path, access);
}

inline std::string repeated(const std::string& text, int count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

inline Bytes bytes_of(std::string_view text) { return {text.begin(), text.end()}; }

}  // namespace snhc::test
