#pragma once

#include <optional>
#include <string>

#include "codec/text_lines.h"
#include "mesh2d/mesh_frame.h"

// A mesh track as JSON Lines; docs/formats/mesh-text.md has the format.
namespace snhc {

/// With its line end. The numbers read back exactly, in any locale. A texture is left out.
std::string mesh_json_line(double seconds, const MeshFrame& frame);

/// Whether these first bytes of a file open an object with one of a mesh's keys, and list its nodes
/// as points. Throws DataError if they are not text.
bool starts_like_mesh_text(ByteSpan bytes);

struct TimedMesh {
  double seconds = 0;
  MeshFrame frame;
};

class MeshTextReader {
 public:
  /// The pieces may be cut anywhere.
  void push(ByteSpan bytes) { lines_.push(bytes); }
  void finish() { lines_.finish(); }
  /// Nothing if more bytes are needed, or all are read. Times ascend, and each frame fits its key.
  /// Throws a DataError that gives the line's number.
  [[nodiscard]] std::optional<TimedMesh> next();

 private:
  /// Room for the largest key frame, with spaces and long numbers.
  static constexpr std::size_t kLongestLine = 1 << 22;

  TimedMesh read(const std::string& text);

  TextLines lines_{kLongestLine};
  std::shared_ptr<const Topology> topology_;
  std::optional<double> last_seconds_;
};

}  // namespace snhc
