#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "codec/bytes.h"
#include "face/head.h"
#include "face/model.h"

namespace snhc {

/// A head in its own axes, with its feature points, and its rig as tables. The parts are called
/// skin, left_eye, upper_teeth and so on, and `file_positions` gives each vertex's number in the
/// head. `format` says what the texture's colours mean.
Model model_of(const Head& head, const SampleFormat& format = {});

struct NamedBytes {
  std::filesystem::path path;
  Bytes bytes;
};

/// The files of a model that is called `path`, which comes last. A .glb holds everything. An .obj
/// has an .mtl and pictures beside it, and no targets, feature points or tables. Throws DataError
/// for any other extension.
std::vector<NamedBytes> model_files(const Model& model, const std::filesystem::path& path);

}  // namespace snhc
