#pragma once

#include <nlohmann/json.hpp>
#include <span>
#include <string>

#include "codec/bytes.h"
#include "face/formats/gltf_format.h"
#include "face/rig.h"

namespace snhc {

/// Collects the JSON and the one buffer of a GLB file.
class GltfBuilder {
 public:
  using Json = nlohmann::json;
  /// What a buffer view is for.
  enum Use : std::uint16_t { kOther = 0, kVertices = 34962, kIndices = 34963 };

  GltfBuilder();

  Json& operator[](const char* key) { return root_[key]; }
  /// These return the number of the new entry.
  std::size_t add(const char* list, Json entry);
  std::size_t add_view(ByteSpan bytes, Use use = kOther);
  /// Floats get their bounds.
  std::size_t add_accessor(ByteSpan bytes, GltfComponent component, int width, Use use = kOther);
  /// Sparse if few of the `count` vertices move. `shifts` are in order, with each vertex once,
  /// and there is at least one.
  std::size_t add_shifts(std::span<const VertexShift> shifts, int first_vertex, int count);

  /// Throws DataError if it is too large for a GLB file.
  [[nodiscard]] Bytes finish();

 private:
  Json root_;
  Bytes buffer_;
};

template <typename Values>
ByteSpan bytes_in(const Values& values) {
  return {reinterpret_cast<const std::uint8_t*>(values.data()), values.size() * sizeof(values[0])};
}

}  // namespace snhc
