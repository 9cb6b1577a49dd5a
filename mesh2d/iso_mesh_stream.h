#pragma once

#include <cstddef>
#include <optional>

#include "mesh2d/iso_mesh_plane.h"
#include "mesh2d/mesh_samples.h"

/// The bare byte stream of an MPEG-4 mesh object.
namespace snhc {

/// How many bytes is_bare_iso_mesh_stream() needs. Video has the same first nine.
constexpr std::size_t kIsoMeshProbeSize = 11;
bool is_bare_iso_mesh_stream(ByteSpan start);

/// Joins the samples of an iso mesh track into a bare stream. The calls are those of IsoJoiner.
class IsoMeshJoiner {
 public:
  IsoMeshJoiner();

  [[nodiscard]] Bytes add(ByteSpan sample);
  void mark_discontinuity();
  [[nodiscard]] Bytes finish();

 private:
  Bytes bytes_;
  MeshUnitReader units_;
  bool decodable_ = false;
};

/// Cuts a bare stream into planes. They have no length and end at any bit, so it decodes them.
class IsoMeshSplitter {
 public:
  /// All that a key inherits.
  struct Place {
    std::size_t bit = 0;  ///< within the bytes that next() is given
    Fraction frame_rate{25, 1};
    bool in_object = false;
  };
  struct Plane {
    MeshUnit unit;
    int skipped = 0;       ///< frames before it that have no plane
    std::size_t size = 0;  ///< how many bytes the next call leaves out
  };

  IsoMeshSplitter() = default;
  /// Goes on from what place() was before a key.
  explicit IsoMeshSplitter(const Place& key) : place_(key) {}

  /// The first plane of `bytes`, if it is all there. `at_end` says that no more follow. Throws
  /// DataError where the stream is damaged or cut short.
  std::optional<Plane> next(ByteSpan bytes, bool at_end);
  [[nodiscard]] const Place& place() const { return place_; }

 private:
  Plane read_plane(BitReader& bits);

  Place place_;
  IsoMeshPlanes planes_;
};

}  // namespace snhc
