#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "codec/carriage.h"
#include "codec/key_place.h"
#include "codec/track_info.h"

/// How the frames of a mesh track, in either syntax, become samples. See docs/formats/mesh.md.
namespace snhc {

constexpr TrackTag kMeshTag{'M', '2', 'D', '1'};
constexpr TrackTag kIsoMeshTag{'M', '2', 'D', 'I'};

enum class MeshSyntax : std::uint8_t { extended, iso };

constexpr TrackTag tag_of(MeshSyntax syntax) {
  return syntax == MeshSyntax::iso ? kIsoMeshTag : kMeshTag;
}

/// Throws the DataError for a fault in a coded mesh.
[[noreturn]] void fail_mesh(const std::string& fault);

/// All that is coded for one frame.
struct MeshUnit {
  MeshSyntax syntax = MeshSyntax::extended;
  std::optional<TrackInfo> key{};  ///< set if decoding can start here
  Bytes payload{};
  KeyPlace place{};  ///< of a key in the extended syntax
};

/// One packet, unless the unit is too large for a sample. Only the first stands for a frame.
std::vector<Packet> write_mesh_samples(const MeshUnit& unit);

/// The size of the sample that starts `bytes`, or nothing if it is not all there. Throws DataError.
std::optional<std::size_t> mesh_sample_size(ByteSpan bytes);

/// One sample, which is a unit or a part of one.
struct MeshSample {
  /// Only a wrapped sample tells its syntax, and only the first part of a key has the track.
  MeshUnit unit;
  int part = 0;
  bool more_follows = false;
};

/// Throws DataError for damage, and for a newer format.
MeshSample read_mesh_sample(ByteSpan bytes);

/// Joins samples into units again.
class MeshUnitReader {
 public:
  /// The unit that this sample completes, if any. Throws DataError.
  std::optional<MeshUnit> add(ByteSpan bytes);
  /// Samples were lost, so a unit that lacks parts is dropped without an error.
  void mark_discontinuity();
  /// Whether the latest sample went on with a unit that an earlier one began.
  [[nodiscard]] bool continued() const { return continued_; }
  [[nodiscard]] bool is_between_units() const { return next_part_ == 0; }

 private:
  MeshUnit unit_;
  int next_part_ = 0;
  bool in_step_ = false;
  bool continued_ = false;
};

}  // namespace snhc
