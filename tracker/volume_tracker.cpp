#include "tracker/volume_tracker.h"

#include <cmath>

#include "face/posing.h"
#include "face/stock_units.h"
#include "face/unit_text.h"
#include "tracker/pose_prior.h"

namespace snhc {
namespace {

/// Pixels that the finest level gives to a centimetre, at most, and the coarsest, at least.
constexpr float kMostPixelsPerCm = 12;
constexpr float kCoarsestScale = 1;
/// Centimetres round the face that a level holds, beside the room for a search.
constexpr float kLevelMargin = 2;

/// How far an angle, a place in centimetres and an intensity usually change in a frame.
constexpr float kUsualTurn = 0.05F;
constexpr float kUsualShift = 1;
constexpr float kUsualChange = 1;

/// A node counts half when it is this many standard errors from the fit.
constexpr float kOutlier = 2;
constexpr int kReweightings = 3;

/// Centimetres between the track and the hint, at any vertex, that suggest a failure.
constexpr float kStrayed = 1;
/// The same for a lid in centimetres, and for the gaze in radians.
constexpr float kEyeStrayed = 0.3F;
constexpr float kBetterLikeness = 0.002F;

/// A coarse level's template spans a whole eye or mouth, and says little about its parts. This cost
/// holds the intensities back there, and fades at finer scales.
float stiffness(float pixels_per_cm) {
  constexpr float kScale = 7;
  return std::pow(kScale / pixels_per_cm, 4.0F);
}

}  // namespace

VolumeTracker::VolumeTracker(const Head& head, const Camera& camera, const UnitSet& units)
    : head_(head),
      camera_(camera),
      model_(head, units.empty() ? load_units(std::string(kDefaultUnits)) : units),
      matcher_(head),
      light_fit_(head, camera),
      inertia_(UnitState::Constant(model_.rest().size(), 1 / (kUsualChange * kUsualChange))),
      state_(model_.rest()) {
  const Eigen::MatrixXf rows = model_.to_unknowns().transpose();
  const Eigen::MatrixXf weighted = pose_prior(head).curvature * model_.to_unknowns();
  prior_ = rows * weighted;
  prior_.diagonal().tail(state_.size() - kRigidCount).array() += 1;  // units may repeat each other
  inertia_.head<3>().setConstant(1 / (kUsualTurn * kUsualTurn));
  inertia_.segment<3>(3).setConstant(1 / (kUsualShift * kUsualShift));
}

VolumeEstimate VolumeTracker::follow(PlaneSpan<const std::uint8_t> luma, const Pose& hint) {
  const UnitState hinted = model_.state_of(hint);
  bool restarted = previous_.levels.empty();
  Fit fit = search(luma, restarted ? hinted : state_, previous_);
  if (!restarted && has_strayed(fit, hinted)) {
    Fit fresh = search(luma, hinted, {});
    restarted = fresh.likeness > fit.likeness + kBetterLikeness;
    if (restarted) fit = std::move(fresh);
  }
  state_ = std::move(fit.state);
  previous_ = std::move(fit.picture);
  Pose pose = model_.pose_of(state_);
  keep_possible(head_, pose);
  VolumeEstimate estimate{light_fit_.fit(previous_.levels.front(), pose),
                          {state_.begin() + kRigidCount, state_.end()},
                          restarted};
  model_.set_lights(estimate.lit.estimate.pose);
  return estimate;
}

VolumeTracker::Fit VolumeTracker::search(PlaneSpan<const std::uint8_t> luma, const UnitState& start,
                                         const TrackedPicture& previous) {
  Fit fit{start, 0, {pyramid(luma, start), {}}};
  const auto refine = [&](const LumaLevel& level) {
    const float scale = share_of(1, level.shrink);
    model_.place(fit.state, camera_.scaled(Vec2::Constant(scale)));
    const float level_scale = scale * pixels_per_cm(fit.state);
    const NodeMotions motions = matcher_.match(level, model_.drawn(), level_scale, previous);
    fit.state = possible(solve(motions.nodes, fit.state, start, level_scale));
    fit.likeness = motions.likeness;
  };
  const std::vector<LumaLevel>& levels = fit.picture.levels;
  std::for_each(levels.rbegin(), levels.rend(), refine);
  // Lips and lids show only at the finest level, and one step there does not settle them.
  refine(levels.front());
  model_.place(fit.state, camera_);
  fit.picture.drawn = model_.drawn();
  return fit;
}

std::vector<LumaLevel> VolumeTracker::pyramid(PlaneSpan<const std::uint8_t> luma,
                                              const UnitState& state) {
  model_.place(state, camera_);
  const Box face = bounds_within(std::span(model_.drawn()).first(kFaceVertexCount),
                                 {0, 0, luma.width, luma.height});
  const float scale = pixels_per_cm(state);
  int shrink = 1;
  while (scale > kMostPixelsPerCm * static_cast<float>(shrink)) shrink *= 2;
  std::vector<LumaLevel> levels;
  do {
    const int margin = static_cast<int>(kLevelMargin * scale) + SearchWindow::kCentre * shrink;
    levels.push_back(shrunk(
        luma,
        {face.left - margin, face.top - margin, face.width + 2 * margin, face.height + 2 * margin},
        shrink));
    shrink *= 2;
  } while (scale >= kCoarsestScale * static_cast<float>(shrink));
  return levels;
}

UnitState VolumeTracker::solve(const std::vector<NodeMotion>& nodes, const UnitState& state,
                               const UnitState& start, float level_scale) const {
  const Eigen::Index count = std::ssize(nodes);
  Eigen::MatrixXf slopes(state.size(), 2 * count);
  for (Eigen::Index node = 0; node < count; ++node)
    slopes.middleCols<2>(2 * node) = model_.slopes(nodes[node].vertex);
  const Eigen::MatrixXf equations = slopes.transpose();

  UnitState next = state;
  Eigen::MatrixXf weighted(state.size(), 2 * count);
  for (int round = 0; round < kReweightings; ++round) {
    const Eigen::VectorXf step = next - state;
    const Eigen::VectorXf explained = equations * step;
    const Eigen::VectorXf from_rest = model_.rest() - state;
    Eigen::VectorXf pull = prior_ * from_rest + inertia_.cwiseProduct(start - state);
    // The first round is lenient, since a node that is far from the old state may be right.
    const float outlier = round == 0 ? 2 * kOutlier : kOutlier;
    for (Eigen::Index node = 0; node < count; ++node) {
      const NodeMotion& seen = nodes[node];
      const Vec2 miss = seen.motion - explained.segment<2>(2 * node);
      const float weight = 1 / (1 + miss.dot(seen.precision * miss) / (outlier * outlier));
      weighted.middleCols<2>(2 * node) =
          slopes.middleCols<2>(2 * node).lazyProduct(weight * seen.precision);
      pull += weighted.middleCols<2>(2 * node).lazyProduct(seen.motion);
    }
    Eigen::MatrixXf curvature = weighted * equations + prior_;
    curvature.diagonal() += inertia_;
    curvature.diagonal().tail(state.size() - kRigidCount).array() += stiffness(level_scale);
    next = model_.stepped(state, curvature, pull);
  }
  return next;
}

UnitState VolumeTracker::possible(const UnitState& state) const {
  const Pose wanted = model_.pose_of(state);
  Pose pose = wanted;
  keep_possible(head_, pose);
  return pose == wanted ? state : model_.state_of(pose);
}

float VolumeTracker::pixels_per_cm(const UnitState& state) const {
  const float depth = -(head_.place + model_.pose_of(state).translation()).z();
  return std::clamp(camera_.focal.y() / std::max(kNearestDepth, depth), 0.1F,
                    static_cast<float>(kMaxPictureSide));
}

bool VolumeTracker::has_strayed(const Fit& fit, const UnitState& hinted) {
  model_.place(hinted, camera_);
  const float scale = pixels_per_cm(hinted);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const DrawnVertex& here = fit.picture.drawn[vertex];
    const DrawnVertex& there = model_.drawn()[vertex];
    if (!(Vec2(here.x - there.x, here.y - there.y).norm() < kStrayed * scale)) return true;
  }
  // A blink or a glance is over in a frame or two, and leaves no template alike.
  const Pose tracked = model_.pose_of(fit.state);
  const Pose seen = model_.pose_of(hinted);
  return std::ranges::any_of(
      std::array{fap("close_t_l_eyelid"), fap("close_t_r_eyelid"), fap("yaw_l_eyeball"),
                 fap("pitch_l_eyeball")},
      [&](int number) { return std::abs(tracked.faps[number] - seen.faps[number]) > kEyeStrayed; });
}

}  // namespace snhc
