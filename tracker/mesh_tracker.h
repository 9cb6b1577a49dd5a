#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "mesh2d/mesh_frame.h"
#include "tracker/mesh_design.h"

namespace snhc {

enum class MeshEvent : std::uint8_t {
  none,
  lost,       ///< the object is hidden, or has left the picture
  scene_cut,  ///< it went with the whole scene
  found,      ///< it is back
};

struct TrackedMesh {
  MeshFrame frame;
  MeshEvent event = MeshEvent::none;
  float confidence = 0;  ///< the share of the object that looks as it should, 0 to 1
};

/// Pins a mesh to an object and follows it, with no delay.
class MeshTracker {
 public:
  /// `outline` is a simple polygon round the object in the first picture, as check_region() gives
  /// it. If it is empty the object is the whole picture, and starts afresh after a scene cut.
  MeshTracker(std::vector<Point> outline, const MeshDesign& design);
  ~MeshTracker();
  MeshTracker(const MeshTracker&) = delete;
  MeshTracker& operator=(const MeshTracker&) = delete;

  /// All pictures must have the same size. The first frame is a key, and each key has a texture.
  TrackedMesh track(const PictureView& picture);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace snhc
