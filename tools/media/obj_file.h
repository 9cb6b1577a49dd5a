#pragma once

#include <string>
#include <vector>

#include "codec/text_lines.h"
#include "face/head.h"

namespace snhc {

/// A Wavefront OBJ file whose vertices can be moved while all else stays as it was written.
class ObjFile {
 public:
  /// The vertices of the objects or groups that `still` names become markers. Throws DataError.
  ObjFile(ByteSpan bytes, const std::vector<std::string>& still);

  /// Vertices, parts and triangles alone.
  [[nodiscard]] const Head& mesh() const { return mesh_; }
  /// `vertices` starts with one for each of the mesh's.
  [[nodiscard]] std::string text_with(const std::vector<Vec3>& vertices) const;

 private:
  void add_face(const TextLine& line, const std::vector<std::string_view>& words, bool is_still);

  std::vector<TextLine> lines_;
  Head mesh_;
};

}  // namespace snhc
