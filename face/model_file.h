#pragma once

#include <cstdint>
#include <filesystem>

#include "codec/bytes.h"

namespace snhc {

/// The parts of the landmark model file, which is MediaPipe's packed face mesh.
enum class ModelAsset : std::uint8_t {
  mesh_net,        ///< a .tflite: 478 landmarks from a crop
  canonical_face,  ///< a protocol buffer: the mean face that the landmarks belong to
  detector_net,    ///< a .tflite: BlazeFace
};

/// SNHC_LANDMARK_MODEL if it is set, else the copy in the build tree that this code runs from,
/// else the installed place. The file may be absent.
std::filesystem::path model_path();

/// Throws a ResourceError that says what to install if the file is absent or is another file.
Bytes read_model_asset(ModelAsset asset, const std::filesystem::path& path = model_path());

}  // namespace snhc
