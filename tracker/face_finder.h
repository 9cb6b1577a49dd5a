#pragma once

#include <optional>
#include <vector>

#include "codec/source_picture.h"
#include "tracker/face_detector.h"
#include "tracker/mesh_net.h"

namespace snhc {

/// How far two crops differ in place and size: 0 if not at all, 1 if they lie side by side.
float mismatch(const Crop& a, const Crop& b);
/// Below this mismatch() two crops may show one face.
constexpr float kSamePlace = 0.6F;

/// Below this logit the mesh net is believed only if the detector agrees.
constexpr float kClearPresence = 12;

struct Sighting {
  FaceLandmarks face;
  /// The crop for the next frame.
  Crop crop;
};

/// Finds faces and their landmarks with the two nets. It knows nothing of who they are.
class FaceFinder {
 public:
  /// Throws ResourceError without the landmark model.
  FaceFinder(const SampleFormat& format, int threads);

  /// Readies the search for pictures of this size.
  void start(int width, int height);

  /// The face that was in `crop` a frame ago. `check` asks the detector even if nothing is amiss.
  std::optional<Sighting> follow(const PictureView& picture, const Crop& crop, bool check);

  /// Searches the whole picture, down to faces of a third of the largest one's size.
  std::vector<Sighting> find_all(const PictureView& picture, std::size_t most);
  /// Searches the next `count` windows of an endless round, and about the given crops.
  std::vector<Detection> glance(const PictureView& picture, int count,
                                const std::vector<Crop>& about);
  std::optional<Sighting> confirm(const PictureView& picture, const Detection& found);

  /// The box of the face that a crop is made for.
  [[nodiscard]] Area area_of(const Crop& crop) const;

 private:
  FaceFinder(const SampleFormat& format, const NetThreads& threads);

  /// Runs the mesh net on its own crops until one moves by less than `tolerance`.
  std::optional<Sighting> settle(const PictureView& picture, Crop crop, float tolerance,
                                 int max_runs);
  [[nodiscard]] bool is_plausible(const Crop& crop) const;
  /// The detector's view of the face in `crop`, from a window in which it is large and upright.
  std::optional<Crop> look_closely(const PictureView& picture, const Crop& crop, float least_score);

  float pixel_aspect_;
  MeshNet mesh_;
  FaceDetector detector_;
  Eigen::Array2f size_{0, 0};  ///< of the picture, in a crop's lengths
  /// The detector's windows, in groups of one size, and how many have had their turn.
  std::vector<std::vector<Crop>> windows_;
  std::size_t windows_taken_ = 0;
};

}  // namespace snhc
