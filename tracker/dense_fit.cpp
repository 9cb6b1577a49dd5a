#include "tracker/dense_fit.h"

#include <cmath>

#include "face/posing.h"
#include "tracker/pose_prior.h"

namespace snhc {
namespace {

/// Pixels a centimetre, at most: on the last passes, on the ones before, and where a search starts.
constexpr float kSharpScale = 18;
constexpr float kFineScale = 9;
constexpr float kSearchScale = 1.4F;
constexpr float kMargin = 1.5F;  // centimetres round the face

/// The weight of the landmarks beside the picture.
constexpr float kLandmarkTrust = 0.15F;
/// Levels of luma by which teeth, wrinkles and shadows may differ from the texture.
constexpr float kNoise = 100;
constexpr float kAnyDifference = 1000;

/// Neighbouring pixels share the model's faults, so the face counts as only this many.
constexpr float kIndependentPixels = 1500;

/// Holds a step to what the flow equation can vouch for. A coarse level shows little but the head's
/// place, and would otherwise explain a shift by turns, light and grimaces.
Quadratic step_limit(const Pose& pose) {
  Quadratic limit;
  for (int unknown = 0; unknown < kUnknownCount; ++unknown) {
    const int channel = kUnknownChannels[unknown];
    float step = 0.1F;  // centimetres
    if (channel >= scene_channel(kLight)) {
      step = 0.005F;
    } else if (channel >= scene_channel(kHeadRight)) {
      step = channel == scene_channel(kHeadNearer) ? 0.5F : 3;
    } else if (fap_spec(channel + kFirstLowLevelFap).unit == Fapu::au) {
      step = 0.02F;
    }
    limit.curvature(unknown, unknown) = 1 / (step * step);
  }
  limit.pull = limit.curvature * unknowns_of(pose);
  return limit;
}

float pixels_per_cm(const Head& head, const Pose& pose, const Camera& camera) {
  return camera.focal.y() / std::max(kNearestDepth, -(head.place + pose.translation()).z());
}

/// The least power of two that brings the head down to `most` pixels a centimetre.
int shrink_to(float most, float scale) {
  int shrink = 1;
  while (scale > most * static_cast<float>(shrink) && shrink < kMaxPictureSide) shrink *= 2;
  return shrink;
}

}  // namespace

DenseFit::DenseFit(const Head& head, const Camera& camera, const Quadratic& prior)
    : head_(head), camera_(camera), prior_(prior), equations_(head, camera) {}

LumaLevel DenseFit::face_level(PlaneSpan<const std::uint8_t> luma, const Pose& pose,
                               int shrink) const {
  std::vector<Vec3> posed;
  std::vector<DrawnVertex> drawn;
  pose_vertices(head_, pose, posed);
  project_vertices(head_, pose, posed, camera_, drawn);
  const float scale =
      std::min(pixels_per_cm(head_, pose, camera_), static_cast<float>(kMaxPictureSide));
  const Box face =
      bounds_within(std::span(drawn).first(kFaceVertexCount), {0, 0, luma.width, luma.height});
  const int margin = static_cast<int>(kMargin * scale);
  return shrunk(
      luma,
      {face.left - margin, face.top - margin, face.width + 2 * margin, face.height + 2 * margin},
      shrink);
}

float DenseFit::improve(const LumaLevel& level, const Pass& pass, const Quadratic& others,
                        DenseEstimate& result) {
  Pose& pose = result.estimate.pose;
  const PictureFit fit = equations_.compare(level, pose, pass.farthest_flow, kNoise, pass.blurs);
  Quadratic& evidence = result.estimate.evidence = others;
  evidence.add(fit.relative_error, pass.independent_pixels);
  Quadratic total = prior_;
  total.add(evidence, 1);
  const Unknowns before = unknowns_of(pose);
  const Unknowns best = total.minimum();
  if (best.allFinite()) pose = with_unknowns(pose, before + pass.step_share * (best - before));
  keep_possible(head_, pose);
  result.sensitivity = fit.relative_error.curvature;
  const Unknowns step = unknowns_of(pose) - before;
  return step.dot(result.sensitivity * step);
}

void DenseFit::try_lids(const LumaLevel& level, Pose& pose) {
  const auto error_of = [&](const Pose& tried) {
    return equations_.compare(level, tried, kAnyDifference, kAnyDifference).mean_square;
  };
  float least = error_of(pose);
  for (const Side side : kSides) {
    Pose tried = pose;
    for (const float closure : {0.0F, 0.5F, 1.0F}) {
      tried.faps[fap("close_t_l_eyelid") + side] = closure * eye_opening(head_.vertices, side);
      keep_possible(head_, tried);
      if (const float error = error_of(tried); error < least) {
        least = error;
        pose = tried;
      }
    }
  }
}

DenseEstimate DenseFit::refine(PlaneSpan<const std::uint8_t> luma, const Pose& start,
                               const Quadratic& landmarks) {
  constexpr float kFarOff = 0.5F;
  constexpr float kUnsettled = 0.04F;
  constexpr Pass kCoarse{5, kIndependentPixels / 3, 0.7F};
  constexpr Pass kFine{3, kIndependentPixels, 1};
  constexpr Pass kSharp{2, kIndependentPixels, 0.8F};
  const float scale = pixels_per_cm(head_, start, camera_);
  Quadratic points;
  points.add(landmarks, kLandmarkTrust);
  DenseEstimate result{{start, {}}, {}};

  LumaLevel level = face_level(luma, start, shrink_to(kFineScale, scale));
  const bool has_coarse = scale >= 2 * kSearchScale * static_cast<float>(level.shrink);
  // The landmarks have mostly taken up the large motion, and then the hierarchy can be cut short.
  if (improve(has_coarse ? halved(level) : level, kCoarse, points, result) > kFarOff)
    return search(luma, result.estimate.pose, points);
  improve(level, kFine, points, result);
  if (const int shrink = shrink_to(kSharpScale, scale); shrink != level.shrink)
    level = face_level(luma, start, shrink);
  if (improve(level, kSharp, points, result) > kUnsettled) improve(level, kSharp, points, result);
  return result;
}

DenseEstimate DenseFit::search(PlaneSpan<const std::uint8_t> luma, const Pose& start,
                               const Quadratic& others) {
  constexpr int kCoarsePasses = 10;
  constexpr float kNearEnough = 0.002F;
  constexpr int kFullSteps = 3;
  constexpr int kSharpPasses = 16;
  constexpr float kSettled = 1e-6F;
  const float scale = pixels_per_cm(head_, start, camera_);
  const int sharpest = shrink_to(kSharpScale, scale);
  DenseEstimate result{{start, {}}, {}};
  Pose& pose = result.estimate.pose;
  for (int shrink = shrink_to(kSearchScale, scale); shrink > sharpest; shrink /= 2) {
    const int coarseness = shrink / sharpest;
    const Pass pass{5, kIndependentPixels / static_cast<float>(coarseness * coarseness), 1,
                    coarseness > 2 ? coarseness : 1};
    for (int count = 0; count < kCoarsePasses; ++count) {
      Quadratic held = step_limit(pose);
      held.add(others, 1);
      if (improve(face_level(luma, pose, shrink), pass, held, result) < kNearEnough) break;
    }
  }
  const LumaLevel level = face_level(luma, pose, sharpest);
  try_lids(level, pose);
  for (int count = 0; count < kSharpPasses; ++count) {
    // Sharp edges are steeper than their differences say, so full steps would swing for ever.
    const Pass pass{0.5F, kIndependentPixels, count < kFullSteps ? 1 : 0.5F};
    if (improve(level, pass, others, result) < kSettled) break;
  }
  return result;
}

Eigen::MatrixXf DenseFit::sensitivity(PlaneSpan<const std::uint8_t> luma, const Pose& pose,
                                      float mean_square) {
  const int shrink = shrink_to(kFineScale, pixels_per_cm(head_, pose, camera_));
  const PictureFit fit =
      equations_.compare(face_level(luma, pose, shrink), pose, kAnyDifference, kAnyDifference);
  return fit.relative_error.curvature * (fit.mean_square / mean_square);
}

}  // namespace snhc
