#pragma once

#include <map>
#include <vector>

#include "face/formats/json_field.h"
#include "face/formats/model_folder.h"

namespace snhc {

/// An accessor's numbers, with a column for each element. Doubles hold any index exactly.
using GltfArray = Eigen::MatrixXd;

/// The JSON, buffers and pictures of a .gltf or .glb file.
class GltfFile {
 public:
  /// Both arguments must outlive it. Refuses a file that requires an extension which we lack.
  GltfFile(ByteSpan bytes, ModelFolder& folder);

  [[nodiscard]] JsonField operator[](std::string_view key) const { return root_[key]; }

  /// The finite numbers of the accessor that `index` gives. Its elements must have from
  /// `least_width` to `most_width` numbers.
  GltfArray array(const JsonField& index, int least_width, int most_width);
  /// The same, and it must have `count` elements.
  GltfArray array_of(std::size_t count, const JsonField& index, int least_width, int most_width);
  SharedPicture picture(const JsonField& index);
  [[nodiscard]] WorkBudget& budget() const { return folder_.budget(); }

 private:
  ByteSpan buffer(const JsonField& index);
  ByteSpan view(const JsonField& index);
  /// Fills `values` from the bufferView and byteOffset of `source`.
  void copy(const JsonField& source, const JsonField& type, bool is_normalised, GltfArray& values);

  ModelFolder& folder_;
  ByteSpan binary_;  ///< a GLB's own buffer
  JsonField root_;
  std::map<std::size_t, Bytes> buffers_;
  std::map<std::size_t, SharedPicture> pictures_;
};

}  // namespace snhc
