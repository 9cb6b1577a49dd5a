#include "face/model_file.h"

#include <dlfcn.h>
#include <link.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <string>
#include <system_error>

#include "codec/error.h"
#include "face/model_location.h"

namespace snhc {
namespace {

namespace fs = std::filesystem;

struct AssetRange {
  std::streamoff begin;
  std::streamoff end;
  std::uint32_t crc;
};

constexpr std::uintmax_t kFileSize = 3'986'256;
/// In the order of ModelAsset.
constexpr std::array<AssetRange, 3> kAssets{{{0, 2'495'952, 0x76d3b90f},
                                             {3'737'848, 3'757'224, 0xf38ea9a5},
                                             {3'757'224, 3'986'256, 0xa69fb34a}}};

/// The plugin or program that holds this code; empty if the system does not tell.
fs::path own_binary() {
  Dl_info symbol{};
  link_map* object = nullptr;
  if (dladdr1(kAssets.data(), &symbol, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP) == 0) {
    return {};
  }
  const bool is_program = object->l_name[0] == '\0';
  std::error_code ignored;
  return fs::canonical(is_program ? "/proc/self/exe" : object->l_name, ignored);
}

[[noreturn]] void refuse(const fs::path& path, const std::string& fault) {
  throw ResourceError("the face landmark model " + path.string() + " " + fault +
                      "; install " SNHC_MODEL_NAME
                      " from the npm package @mediapipe/face_mesh@0.4.1657299874 there, or set "
                      "SNHC_LANDMARK_MODEL to its path");
}

}  // namespace

fs::path model_path() {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here writes the environment
  const char* chosen = std::getenv("SNHC_LANDMARK_MODEL");
  if (chosen != nullptr && chosen[0] != '\0') return chosen;

  // Searching from the binary keeps the build folder's name out of what is installed, and lets an
  // installed tree move.
  constexpr int kDeepestBinary = 4;  // lib/<architecture>/gstreamer-1.0/<plugin>
  fs::path folder = own_binary();
  for (int level = 0; level < kDeepestBinary && folder.has_parent_path(); ++level) {
    folder = folder.parent_path();
    for (const char* place : {"face", SNHC_MODEL_DIR}) {
      fs::path copy = folder / place / SNHC_MODEL_NAME;
      if (std::error_code ignored; fs::exists(copy, ignored)) return copy;
    }
  }
  return fs::path{SNHC_PREFIX} / SNHC_MODEL_DIR / SNHC_MODEL_NAME;
}

Bytes read_model_asset(ModelAsset asset, const fs::path& path) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  if (error) refuse(path, "cannot be read (" + error.message() + ")");
  if (size != kFileSize) {
    refuse(path, "has " + std::to_string(size) + " bytes instead of " + std::to_string(kFileSize));
  }

  std::ifstream file{path, std::ios::binary};
  if (!file) refuse(path, "cannot be read (" + std::generic_category().message(errno) + ")");
  const AssetRange& range = kAssets.at(static_cast<std::size_t>(asset));
  Bytes bytes(range.end - range.begin);
  file.seekg(range.begin).read(reinterpret_cast<char*>(bytes.data()), range.end - range.begin);
  if (!file || crc32_z(0, bytes.data(), bytes.size()) != range.crc) refuse(path, "is damaged");
  return bytes;
}

}  // namespace snhc
