#include "tracker/skin_tracker.h"

#include <Eigen/Geometry>
#include <cmath>
#include <utility>

#include "tracker/likeness_fit.h"

namespace snhc {
namespace {

/// Pixels are matched where the face is between one and two times this high.
constexpr float kMatchedFaceHeight = 90;
constexpr int kSkinPatch = 7;  ///< samples a side
/// Centimetres over which points share their evidence, since a cheek alone has too little.
constexpr float kSharingReach = 2.6F;
/// The share of its way from its landmark that a point keeps in a frame.
constexpr float kOffsetKept = 0.88F;
/// And the longest such way, as a share of the face's height.
constexpr float kLongestOffset = 0.015F;
/// A landmark's step is half trusted if it differs from its neighbours' by this share of that
/// height.
constexpr float kTellingStep = 0.008F;
/// The landmark's own step weighs as much as this sum of squared slopes of luma.
constexpr float kLandmarkWeight = 15;
/// The mean squared difference at which a patch counts half, as when an eye shuts.
constexpr float kPatchTolerance = 20;

/// The normal equations of a shift.
struct ShiftEvidence {
  Eigen::Matrix2f curvature = Eigen::Matrix2f::Zero();
  Vec2 pull = Vec2::Zero();
};

using SkinPatch = Eigen::Array<float, kSkinPatch + 2, kSkinPatch + 2, Eigen::RowMajor>;

/// The samples round a pixel of the picture, with a border. Nothing if they leave the level.
std::optional<SkinPatch> skin_patch(const LumaLevel& level, const Vec2& pixel) {
  constexpr int kSide = kSkinPatch + 2;
  const Vec2 corner = pixel / static_cast<float>(level.shrink) -
                      Eigen::Vector2i(level.box.left, level.box.top).cast<float>() -
                      Vec2::Constant(kSide / 2.0F);
  if (!(corner.minCoeff() >= 0 && corner.x() < static_cast<float>(level.box.width - kSide) &&
        corner.y() < static_cast<float>(level.box.height - kSide))) {
    return std::nullopt;
  }
  const Eigen::Vector2i whole = corner.cast<int>();
  const Vec2 part = corner - whole.cast<float>();
  const auto at = [&](int right, int down) {
    return Eigen::Map<const SkinPatch, 0, Eigen::OuterStride<>>(
        &level.luma.at(whole.x() + right, whole.y() + down),
        Eigen::OuterStride<>(level.luma.width()));
  };
  return SkinPatch((1 - part.y()) * ((1 - part.x()) * at(0, 0) + part.x() * at(1, 0)) +
                   part.y() * ((1 - part.x()) * at(0, 1) + part.x() * at(1, 1)));
}

/// For the shift, in samples, that takes `now` to where it looks like `before`.
ShiftEvidence compare_patches(const SkinPatch& before, const SkinPatch& now) {
  using Inner = Eigen::Array<float, kSkinPatch, kSkinPatch, Eigen::RowMajor>;
  const auto inner = [](const SkinPatch& patch, int right, int down) -> Inner {
    return patch.block<kSkinPatch, kSkinPatch>(1 + down, 1 + right);
  };
  // Without their means, a change of light is not taken for motion.
  const auto centred = [](const Inner& values) -> Inner { return values - values.mean(); };
  const SkinPatch both = (before + now) / 4;
  const Inner across = centred(inner(both, 1, 0) - inner(both, -1, 0));
  const Inner down = centred(inner(both, 0, 1) - inner(both, 0, -1));
  const Inner change = centred(inner(before, 0, 0) - inner(now, 0, 0));
  const float weight = 1 / (1 + change.square().mean() / kPatchTolerance);
  const float mixed = (across * down).sum();
  ShiftEvidence evidence;
  evidence.curvature << across.square().sum(), mixed, mixed, down.square().sum();
  evidence.curvature *= weight;
  evidence.pull = weight * Vec2((across * change).sum(), (down * change).sum());
  return evidence;
}

using SkinNeighbours = std::vector<std::vector<std::pair<int, float>>>;

SkinNeighbours skin_neighbours() {
  const FaceShape& shape = canonical_shape();
  SkinNeighbours all(kFaceVertexCount);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    for (int other = 0; other < kFaceVertexCount; ++other) {
      const float near = ease(kSharingReach, 0, (shape[vertex] - shape[other]).norm());
      if (near > 0) all[vertex].emplace_back(other, near);
    }
  }
  return all;
}

/// Takes out of the points' next step what is small and not shared by their neighbours. `offsets`
/// are from the landmarks, and `points` are the last picture's.
void drop_lone_steps(std::span<const Vec3> marks, std::span<const Vec3> points, float telling,
                     const SkinNeighbours& neighbours, std::vector<Vec2>& offsets) {
  std::vector<Vec2> steps(kFaceVertexCount);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
    steps[vertex] = (marks[vertex] - points[vertex]).head<2>() + offsets[vertex];
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    Vec2 lone = Vec2::Zero();
    float total = 0;
    for (const auto& [other, weight] : neighbours[vertex]) {
      lone += weight * (steps[vertex] - steps[other]);
      total += weight;
    }
    lone /= total;
    offsets[vertex] -= lone / (1 + lone.squaredNorm() / (telling * telling + 1e-6F));
  }
}

}  // namespace

SkinTracker::SkinTracker(const SampleFormat& format, int face)
    : face_(face), pixel_aspect_(format.pixel_aspect), landmarks_(format, 1, FaceSet().set(face)) {}

const SeenSkin* SkinTracker::track(const PictureView& picture) {
  const Sightings sightings = landmarks_.track_all(picture);
  const std::optional<SeenFace>& face = sightings.faces.at(face_);
  if (sightings.is_cut) person_.reset();
  if (!face) {
    forget_motion();
    return nullptr;
  }
  skin_.is_new = std::exchange(person_, face->person) != face->person;
  if (skin_.is_new) {
    occlusion_.emplace(face->look, face->landmarks.presence);
    forget_motion();
  }
  occlusion_->update(face->look, face->landmarks.presence);
  skin_.clearness = occlusion_->clearness();
  follow_pixels(picture, *face);
  // Past these the points are guesses.
  const ViewQuality quality =
      view_quality(face->landmarks, {0, 0, picture.width(), picture.height()}, pixel_aspect_);
  skin_.confidence = ease(1.35F, 1.1F, quality.turn) * ease(1.8F, 1.2F, quality.misfit) *
                     ease(0.8F, 0.6F, occlusion_->hidden_share());
  return &skin_;
}

void SkinTracker::follow_pixels(const PictureView& picture, const SeenFace& face) {
  static const SkinNeighbours neighbours = skin_neighbours();
  const auto marks = std::span(face.landmarks.points).first(kFaceVertexCount);
  const float height = (marks[kOval[0]] - marks[kOval[kOvalSize / 2]]).norm();
  // The scale stays while it can, since pictures of two scales cannot be compared.
  const float wanted = height / kMatchedFaceHeight;
  const auto last = static_cast<float>(luma_.shrink);
  const bool follows =
      !luma_.box.empty() && wanted < 2.5F * last && (last == 1 || wanted > 0.7F * last);
  const int shrink = follows ? luma_.shrink : std::max(1, static_cast<int>(wanted));
  Eigen::AlignedBox2i bounds;
  for (const Vec3& mark : marks) bounds.extend(mark.head<2>().cast<int>());
  const int margin = 2 * kSkinPatch * shrink;
  const Box region{bounds.min().x() - margin, bounds.min().y() - margin,
                   bounds.sizes().x() + 2 * margin, bounds.sizes().y() + 2 * margin};
  LumaLevel luma = shrunk(picture.y, region, shrink);
  if (!luma.box.empty()) blur(luma.luma.span());

  if (follows) {
    drop_lone_steps(marks, skin_.points, kTellingStep * height, neighbours, offsets_);
  } else {
    offsets_.assign(kFaceVertexCount, Vec2::Zero());
  }
  std::vector<ShiftEvidence> evidence(kFaceVertexCount);
  for (int vertex = 0; follows && vertex < kFaceVertexCount; ++vertex) {
    if (face.look.shown[vertex] * skin_.clearness[vertex] < 0.5F) continue;
    const auto before = skin_patch(luma_, skin_.points[vertex].head<2>());
    const auto now = skin_patch(luma, marks[vertex].head<2>() + offsets_[vertex]);
    if (before && now) evidence[vertex] = compare_patches(*before, *now);
  }
  // Beyond the face's border lies what does not move with it.
  for (const int vertex : kOval) evidence[vertex] = {};

  skin_.points.assign(marks.begin(), marks.end());
  for (int vertex = 0; follows && vertex < kFaceVertexCount; ++vertex) {
    ShiftEvidence sum{kLandmarkWeight * Eigen::Matrix2f::Identity(), Vec2::Zero()};
    for (const auto& [other, weight] : neighbours[vertex]) {
      sum.curvature += weight * evidence[other].curvature;
      sum.pull += weight * evidence[other].pull;
    }
    Vec2& offset = offsets_[vertex];
    offset =
        kOffsetKept * (offset + static_cast<float>(shrink) * sum.curvature.inverse() * sum.pull);
    offset /= std::max(1.0F, offset.norm() / (kLongestOffset * height + 0.5F));
    skin_.points[vertex].head<2>() += offset;
  }
  luma_ = std::move(luma);
}

}  // namespace snhc
