#include "tracker/likeness_fit.h"

#include <cmath>
#include <limits>
#include <optional>

#include "face/bare_face.h"
#include "face/eyeball.h"
#include "face/neutral_face.h"
#include "tracker/face_alignment.h"
#include "tracker/landmark_fit.h"
#include "tracker/pose_prior.h"

namespace snhc {
namespace {

constexpr float kUsualDistance = 90;  // centimetres

/// The landmarks' depth is a guess, so the mean face has a say in it.
constexpr float kCanonicalDepthShare = 0.3F;

Vec2 centre_of(const FaceLandmarks& landmarks) {
  Vec2 sum = Vec2::Zero();
  for (const Vec3& point : landmarks.points) sum += point.head<2>();
  return sum / kLandmarkCount;
}

/// A camera that looks straight at the face, so that FAPs of 0 mean facing it.
Camera camera_at(float distance, const FaceLandmarks& landmarks, float pixel_aspect) {
  constexpr float kTrialFocal = 1e4F;
  const Camera trial{{kTrialFocal / pixel_aspect, kTrialFocal}, centre_of(landmarks)};
  return {trial.focal * (distance / align_face(landmarks, trial, canonical_shape()).depth),
          trial.centre};
}

/// Perspective enlarges the nose and hides the ears, but so may the face itself. Hence the distance
/// that best explains the views is weighed against the usual one.
Camera fit_camera(std::span<const FaceLandmarks> views, const FaceLandmarks& reference,
                  const FaceShape& shape, float pixel_aspect) {
  constexpr float kMisfitVariance = 0.01F;
  constexpr float kOctavesSpread = 0.7F;
  Camera best;
  float least = std::numeric_limits<float>::infinity();
  for (int step = -4; step <= 4; ++step) {
    const float octaves = share_of(step, 4);
    const Camera camera = camera_at(kUsualDistance * std::exp2(octaves), reference, pixel_aspect);
    float cost = octaves * octaves / (kOctavesSpread * kOctavesSpread);
    for (const FaceLandmarks& view : views) {
      cost += align_face(view, camera, shape).misfit /
              (kMisfitVariance * static_cast<float>(views.size()));
    }
    if (cost < least) {
      least = cost;
      best = camera;
    }
  }
  return best;
}

float mean_eye_opening(const FaceShape& shape) {
  return (eye_opening(shape, kLeft) + eye_opening(shape, kRight)) / 2;
}

float share_outside(const FaceLandmarks& landmarks, const Box& picture) {
  const auto outside =
      std::count_if(landmarks.points.begin(), landmarks.points.end(), [&](const Vec3& point) {
        return !picture.contains(static_cast<int>(std::floor(point.x())),
                                 static_cast<int>(std::floor(point.y())));
      });
  return share_of(static_cast<int>(outside), kLandmarkCount);
}

std::size_t best_view(std::span<const FaceLandmarks> views, const Box& picture,
                      float pixel_aspect) {
  // Whatever covers a part of the face makes the net less sure of it.
  constexpr float kUsualPresenceDrop = 2.5F;
  const float surest = std::ranges::max(views, {}, &FaceLandmarks::presence).presence;
  std::vector<float> faults;
  for (std::size_t index = 0; index < views.size(); ++index) {
    const Camera camera = camera_at(kUsualDistance, views[index], pixel_aspect);
    const Alignment face = align_face(views[index], camera, canonical_shape());
    const std::size_t before = index > 0 ? index - 1 : 0;
    const std::size_t after = std::min(index + 1, views.size() - 1);
    const float speed =
        (centre_of(views[after]) - centre_of(views[before])).norm() * face.depth /
        (camera.focal.y() * static_cast<float>(std::max<std::size_t>(1, after - before)));
    const float turned = std::acos(std::min(1.0F, face.rotation(2, 2)));
    const float covered = std::max(0.0F, surest - views[index].presence - kUsualPresenceDrop);
    // On a tie the later view wins: cameras settle their exposure and focus over the first frames.
    faults.push_back(2 * turned + covered / 2 + speed + mouth_opening(face.seen) / 2 -
                     2 * std::min(1.0F, mean_eye_opening(face.seen)) +
                     10 * share_outside(views[index], picture) - 0.01F * static_cast<float>(index));
  }
  return std::min_element(faults.begin(), faults.end()) - faults.begin();
}

FaceShape face_part(const Alignment& alignment) {
  return {alignment.seen.begin(), alignment.seen.begin() + kFaceVertexCount};
}

/// Slides the reference's points along their rays to the mean depth of all views. They stay where
/// the picture has them, so that the texture fits.
void settle_depth(const std::vector<Alignment>& views, float eye_opening, Alignment& reference) {
  const FaceShape own = neutralise(face_part(reference), eye_opening).shape;
  FaceShape mean(kFaceVertexCount, Vec3::Zero());
  for (const Alignment& view : views) {
    const FaceShape shape = neutralise(face_part(view), eye_opening).shape;
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
      mean[vertex] += shape[vertex] / static_cast<float>(views.size());
  }
  const Vec3 eye = -reference.rotation.transpose() * reference.origin;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const Vec3 ray = (reference.seen[vertex] - eye).normalized();
    const Vec3 target =
        mean[vertex] + kCanonicalDepthShare * (canonical_shape()[vertex] - mean[vertex]);
    reference.seen[vertex] += ray * ray.dot(target - own[vertex]);
  }
}

/// Turns each eye so that its pupil is seen where the picture has it.
void aim_eyes(const Alignment& reference, Likeness& likeness) {
  const Head head = bare_face(likeness.shape);
  const Vec3 eye = -reference.rotation.transpose() * reference.origin;
  for (const Side side : kSides) {
    const Vec3& pupil = head.at(fap_spec(fap("yaw_l_eyeball") + side).point);
    const Vec3 ray = reference.seen[iris_landmark(side)] - eye;
    Vec2 offset = Vec2::Zero();
    for (int iteration = 0; iteration < 3; ++iteration) {
      const float depth = pupil.z() - kEyeballRadius * (1 - std::sqrt(1 - offset.squaredNorm()));
      offset = (eye + ray * ((depth - eye.z()) / std::min(ray.z(), -1.0F)) - pupil).head<2>() /
               kEyeballRadius;
      offset = offset.cwiseMax(-0.6F).cwiseMin(0.6F);
    }
    const float pitch = std::asin(-offset.y());
    likeness.rest.faps[fap("pitch_l_eyeball") + side] = pitch;
    likeness.rest.faps[fap("yaw_l_eyeball") + side] = std::asin(offset.x() / std::cos(pitch));
  }
}

/// With a known shape, all that the reference picture shows beside it is pose and expression.
void pose_known_shape(const FaceLandmarks& reference, Likeness& likeness) {
  Head head = bare_face(likeness.shape);
  head.place = align_face(reference, likeness.camera, likeness.shape).to_camera(kSpineTop);
  const Quadratic prior = pose_prior(head);
  const Pose pose = LandmarkFit(head, likeness.camera, prior).fit(reference).pose;
  likeness.rest.faps = pose.faps;
  likeness.place = head.place + pose.translation();
}

}  // namespace

ViewQuality view_quality(const FaceLandmarks& landmarks, const Box& picture, float pixel_aspect) {
  constexpr float kHarmlessTurn = 0.15F;
  constexpr float kOpenEye = 0.55F;
  const Alignment face =
      align_face(landmarks, camera_at(kUsualDistance, landmarks, pixel_aspect), canonical_shape());
  const float turned = std::abs(std::asin(std::clamp(face.rotation(2, 0), -1.0F, 1.0F)));
  const float outside = share_outside(landmarks, picture);
  return {.turn = std::acos(std::clamp(face.rotation(2, 2), -1.0F, 1.0F)),
          .outside = outside,
          .misfit = face.misfit,
          .texture_fault = 2 * std::max(0.0F, turned - kHarmlessTurn) +
                           2 * std::max(0.0F, kOpenEye - mean_eye_opening(face.seen)) +
                           5 * outside};
}

float skin_roughness(const FaceLandmarks& landmarks, PlaneSpan<const std::uint8_t> luma) {
  // From one cheek bone round the mouth to the other, clear of lips, nose and the face's border.
  constexpr std::array kPath{101, 50,  205, 187, 207, 214, 210, 211, 32,  208, 199,
                             428, 262, 431, 430, 434, 427, 411, 425, 280, 330};
  constexpr int kSamples = 6;
  float brightness = 1;
  float change = 0;
  std::optional<float> last;
  for (std::size_t leg = 1; leg < kPath.size(); ++leg) {
    const Vec3& from = landmarks.points[kPath[leg - 1]];
    for (int sample = 0; sample < kSamples; ++sample) {
      const Vec3 place = from + share_of(sample, kSamples) * (landmarks.points[kPath[leg]] - from);
      const float value = luma.at(std::clamp(static_cast<int>(place.x()), 0, luma.width - 1),
                                  std::clamp(static_cast<int>(place.y()), 0, luma.height - 1));
      brightness += value;
      change += std::abs(value - last.value_or(value));
      last = value;
    }
  }
  return change / brightness;
}

FittedLikeness fit_likeness(std::span<const FaceLandmarks> views, const Box& picture,
                            float pixel_aspect, const Calibration& known) {
  FittedLikeness fitted;
  fitted.reference = best_view(views, picture, pixel_aspect);
  Likeness& likeness = fitted.likeness;
  likeness.camera = known.camera
                        ? *known.camera
                        : fit_camera(views, views[fitted.reference],
                                     known.shape.value_or(canonical_shape()), pixel_aspect);
  if (known.shape) {
    likeness.shape = *known.shape;
    pose_known_shape(views[fitted.reference], likeness);
    return fitted;
  }

  std::vector<Alignment> alignments;
  std::vector<float> eye_openings;
  for (const FaceLandmarks& view : views) {
    alignments.push_back(align_face(view, likeness.camera, canonical_shape()));
    eye_openings.push_back(mean_eye_opening(alignments.back().seen));
  }
  // Blinks pull the mean down, and the widest may be surprise.
  std::sort(eye_openings.begin(), eye_openings.end());
  const float usual_eye_opening = eye_openings[eye_openings.size() * 3 / 4];

  Alignment reference = alignments[fitted.reference];
  settle_depth(alignments, usual_eye_opening, reference);
  NeutralFace face = neutralise(face_part(reference), usual_eye_opening);
  likeness.shape = std::move(face.shape);
  likeness.rest.faps = face.expression;
  likeness.rest.set_rotation(reference.rotation);
  likeness.place = reference.to_camera(kSpineTop);
  aim_eyes(reference, likeness);
  return fitted;
}

}  // namespace snhc
