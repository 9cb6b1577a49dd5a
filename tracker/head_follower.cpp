#include "tracker/head_follower.h"

#include <cmath>
#include <numeric>

#include "face/portrait_head.h"
#include "tracker/pose_prior.h"
#include "tracker/steadier.h"

namespace snhc {
namespace {

/// The landmarks method measures no error, so its sensitivity assumes this one: 29 dB.
constexpr float kUsualMeanSquare = 80;
/// FAPs that this picture hardly shows still drive other heads: the prior's weight in the
/// sensitivity.
constexpr float kMeaningWeight = 0.002F;
/// The sensitivity to the shoulders' place, for a square centimetre.
constexpr float kShoulderSensitivity = 0.7F;

/// A correction fades, so that one bad frame cannot hold the search away from the landmarks.
constexpr float kCorrectionKept = 0.9F;

/// Hidden parts keep a little weight, so that the head has a place even if all are hidden.
constexpr float kHiddenTrust = 0.005F;
/// A hidden FAP is held this tightly, in centimetres or radians, and keeps this share of its way
/// from the rest pose in each frame.
constexpr float kHoldSpread = 0.005F;
constexpr float kHeldShare = 0.98F;

/// As seen from the front.
std::vector<int> nearest_face_vertices(const Head& head) {
  const auto face = std::span(head.vertices).first(kFaceVertexCount);
  std::vector<int> nearest(head.vertices.size());
  std::iota(nearest.begin(), nearest.end(), 0);
  for (std::size_t vertex = face.size(); vertex < nearest.size(); ++vertex) {
    const auto distance = [&](const Vec3& other) {
      return (other - head.vertices[vertex]).head<2>().squaredNorm();
    };
    nearest[vertex] = static_cast<int>(std::ranges::min_element(face, {}, distance) - face.begin());
  }
  return nearest;
}

std::int32_t to_units(float value, float unit) {
  return static_cast<std::int32_t>(std::lround(value / unit));
}

Sensitivity in_channel_units(const Eigen::MatrixXf& curvature, const Fapus& fapus) {
  Sensitivity sensitivity{{kUnknownChannels.begin(), kUnknownChannels.end()}, {}};
  sensitivity.channels.push_back(scene_channel(kShouldersRight));
  sensitivity.channels.push_back(scene_channel(kShouldersUp));
  const auto count = static_cast<Eigen::Index>(sensitivity.channels.size());
  Eigen::VectorXf units(count);
  for (Eigen::Index index = 0; index < count; ++index)
    units[index] = channel_unit(sensitivity.channels[index], fapus);

  Eigen::MatrixXf matrix = kShoulderSensitivity * Eigen::MatrixXf::Identity(count, count);
  matrix.topLeftCorner(kUnknownCount, kUnknownCount) = curvature;
  matrix.diagonal() *= 1.001F;  // keeps it positive definite through rounding
  matrix = matrix.cwiseProduct(units * units.transpose());
  sensitivity.matrix.assign(matrix.data(), matrix.data() + matrix.size());
  return sensitivity;
}

}  // namespace

HeadFollower::HeadFollower(const Likeness& likeness, const PictureView& reference,
                           TrackMethod method, const UnitSet& units)
    : method_(method),
      head_(portrait_head(likeness)),
      usual_prior_(pose_prior(head_)),
      prior_(usual_prior_),
      landmark_fit_(head_, likeness.camera, prior_),
      dense_fit_(head_, likeness.camera, prior_),
      shoulder_fit_(likeness, reference.y),
      nearest_face_vertices_(nearest_face_vertices(head_)),
      pose_(head_.rest) {
  if (method != TrackMethod::dense)
    sensitivity_ = dense_fit_.sensitivity(reference.y, head_.rest, kUsualMeanSquare);
  if (method == TrackMethod::pbvd) volume_tracker_.emplace(head_, likeness.camera, units);
}

std::vector<float> HeadFollower::allow_for(const Clearness& clearness) {
  std::vector<float> trust;
  trust.reserve(nearest_face_vertices_.size());
  for (const int vertex : nearest_face_vertices_)
    trust.push_back(std::max(kHiddenTrust, clearness[vertex]));

  prior_ = usual_prior_;
  for (const FapSpec& spec : kFaps) {
    const bool moves_head = spec.number >= fap("head_pitch") && spec.number <= fap("head_roll");
    const int unknown = spec.number < kFirstLowLevelFap ? -1 : fap_unknown(spec.number);
    if (unknown < 0 || moves_head) continue;
    const float hidden = ease(0.5F, 0, trust[head_.vertex_of(spec.point)]) / kHoldSpread;
    const float held = std::lerp(head_.rest.faps[spec.number], pose_.faps[spec.number], kHeldShare);
    prior_.curvature(unknown, unknown) += hidden * hidden;
    prior_.pull[unknown] += hidden * hidden * held;
  }
  return trust;
}

FaceFrame HeadFollower::follow(const PictureView& picture, const FaceLandmarks& landmarks,
                               const Clearness& clearness) {
  if (stillness_.is_still(picture.y, landmarks)) return current_frame();
  const std::vector<float> trust = allow_for(clearness);
  dense_fit_.set_trust(trust);
  PoseEstimate estimate = landmark_fit_.fit(landmarks, trust);
  if (method_ == TrackMethod::dense) {
    const Unknowns from_points = unknowns_of(estimate.pose);
    const Pose start =
        correction_ ? with_unknowns(estimate.pose, from_points + *correction_) : estimate.pose;
    DenseEstimate dense = dense_fit_.refine(picture.y, start, estimate.evidence);
    correction_ = (unknowns_of(dense.estimate.pose) - from_points) * kCorrectionKept;
    estimate = std::move(dense.estimate);
    sensitivity_ = std::move(dense.sensitivity);
  } else if (volume_tracker_) {
    VolumeEstimate volumes = volume_tracker_->follow(picture.y, estimate.pose);
    estimate = std::move(volumes.lit.estimate);
    sensitivity_ = std::move(volumes.lit.sensitivity);
    intensities_ = std::move(volumes.intensities);
  }
  const Unknowns held = unknowns_of(pose_);
  const Unknowns change =
      steady(prior_.curvature + estimate.evidence.curvature, unknowns_of(estimate.pose) - held);
  if (change.allFinite()) pose_ = with_unknowns(pose_, held + change);

  const Vec2 shoulders = shoulder_fit_.fit(picture.y, pose_);
  pose_.scene[kShouldersRight] = shoulders.x();
  pose_.scene[kShouldersUp] = shoulders.y();
  return current_frame();
}

void HeadFollower::forget_motion() {
  correction_.reset();
  if (volume_tracker_) volume_tracker_->lose();
  stillness_ = {};
}

FaceFrame HeadFollower::current_frame() const {
  FaceFrame frame;
  for (const int channel : kUnknownChannels) {
    if (channel >= kLowLevelFapCount) break;
    frame.faps.set(channel + kFirstLowLevelFap,
                   to_units(pose_[channel], channel_unit(channel, head_.fapus)));
  }
  for (int value = 0; value < kSceneValueCount; ++value)
    frame.scene.push_back(to_units(pose_.scene[value], scene_unit(value)));
  frame.intensities = intensities_;
  frame.sensitivity =
      in_channel_units(sensitivity_ + kMeaningWeight * usual_prior_.curvature, head_.fapus);
  return frame;
}

}  // namespace snhc
