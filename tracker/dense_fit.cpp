#include "tracker/dense_fit.h"

#include <cmath>

#include "face/posing.h"
#include "tracker/pose_prior.h"

namespace snhc {
namespace {

/// Pixels that the finest level gives to a centimetre, at most, and that the coarsest does, at
/// least.
constexpr float kFinestScale = 9;
constexpr float kCoarsestScale = 1.4F;
constexpr float kMargin = 1.5F;  // centimetres round the face

/// The weight of the landmarks beside the picture.
constexpr float kLandmarkTrust = 0.15F;
/// Levels of luma by which teeth, wrinkles and shadows may differ from the texture.
constexpr float kNoise = 100;

struct Pass {
  bool is_coarse;
  float farthest_flow;  ///< the paper's G, in pixels
  /// Neighbouring pixels share the model's faults, so the face counts as only this many.
  float independent_pixels;
};
/// The landmarks have taken up the large motion, so two levels are enough.
constexpr std::array<Pass, 3> kPasses{{{true, 5, 500}, {false, 3, 1500}, {false, 2, 1500}}};

float pixels_per_cm(const Head& head, const Pose& pose, const Camera& camera) {
  return camera.focal.y() / std::max(kNearestDepth, -(head.place + pose.translation()).z());
}

}  // namespace

DenseFit::DenseFit(const Head& head, const Camera& camera, const Quadratic& prior)
    : head_(head), camera_(camera), prior_(prior), equations_(head, camera) {}

LumaLevel DenseFit::face_level(PlaneSpan<const std::uint8_t> luma, const Pose& pose) const {
  std::vector<Vec3> posed;
  std::vector<DrawnVertex> drawn;
  pose_vertices(head_, pose, posed);
  project_vertices(head_, pose, posed, camera_, drawn);
  const float scale =
      std::min(pixels_per_cm(head_, pose, camera_), static_cast<float>(kMaxPictureSide));
  const Box face =
      bounds_within(std::span(drawn).first(kFaceVertexCount), {0, 0, luma.width, luma.height});
  const int margin = static_cast<int>(kMargin * scale);
  int shrink = 1;
  while (scale > kFinestScale * static_cast<float>(shrink)) shrink *= 2;
  return shrunk(
      luma,
      {face.left - margin, face.top - margin, face.width + 2 * margin, face.height + 2 * margin},
      shrink);
}

DenseEstimate DenseFit::refine(PlaneSpan<const std::uint8_t> luma, const Pose& start,
                               const Quadratic& landmarks) {
  const LumaLevel fine = face_level(luma, start);
  const LumaLevel coarse = halved(fine);
  const bool has_coarse =
      pixels_per_cm(head_, start, camera_) >= kCoarsestScale * static_cast<float>(coarse.shrink);
  DenseEstimate result{{start, {}}, {}};
  Pose& pose = result.estimate.pose;
  for (const Pass& pass : kPasses) {
    const PictureFit fit = equations_.compare(pass.is_coarse && has_coarse ? coarse : fine, pose,
                                              pass.farthest_flow, kNoise);
    Quadratic& evidence = result.estimate.evidence = {};
    evidence.add(fit.relative_error, pass.independent_pixels);
    evidence.add(landmarks, kLandmarkTrust);
    Quadratic total = prior_;
    total.add(evidence, 1);
    const Unknowns best = total.minimum();
    if (best.allFinite()) pose = with_unknowns(pose, best);
    keep_possible(head_, pose);
    result.sensitivity = fit.relative_error.curvature;
  }
  return result;
}

Eigen::MatrixXf DenseFit::sensitivity(PlaneSpan<const std::uint8_t> luma, const Pose& pose,
                                      float mean_square) {
  constexpr float kAnyDifference = 1000;
  const PictureFit fit =
      equations_.compare(face_level(luma, pose), pose, kAnyDifference, kAnyDifference);
  return fit.relative_error.curvature * (fit.mean_square / mean_square);
}

}  // namespace snhc
