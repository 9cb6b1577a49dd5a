#include "tracker/mesh_tracker.h"

#include <cmath>
#include <utility>

#include "codec/error.h"
#include "mesh2d/polygon.h"
#include "tracker/mesh_follower.h"

namespace snhc {
namespace {

/// A larger object is tracked on a smaller copy of the picture, which bounds a frame's time.
constexpr float kMostPixels = 100e3F;
/// An object with less pattern than this gives nothing to follow, so its mesh stays.
constexpr float kLeastPattern = 0.01F;

/// A new key mesh needs a clear view and some frames since the last. It comes when the key's look
/// is borne out by less than this share, or the object's size has changed by this factor.
constexpr float kMostHiddenAtKey = 0.03F;
constexpr int kFewestFramesToKey = 30;
constexpr float kWornKey = 0.6F;
constexpr float kLargestZoom = 1.5F;
/// Nodes that stand this many pixels off their neighbours' plane, on average, get twice the
/// density.
constexpr float kNotableKink = 0.5F;

std::shared_ptr<const KeyTexture> texture_under(const Nodes& nodes, const PictureView& picture) {
  constexpr float kMargin = 4;
  const Eigen::Array2f size(static_cast<float>(picture.width()),
                            static_cast<float>(picture.height()));
  const Eigen::Array2i low =
      (nodes.rowwise().minCoeff().array() - kMargin).min(size - 1).max(0).cast<int>() / 2 * 2;
  const Eigen::Array2i high =
      (nodes.rowwise().maxCoeff().array() + kMargin).min(size).max(1).ceil().cast<int>();
  const Box window{low.x(), low.y(), high.x() - low.x(), high.y() - low.y()};
  return std::make_shared<const KeyTexture>(KeyTexture{
      window, Picture(picture.crop(window.left, window.top, window.width, window.height))});
}

/// Whether two pictures have nothing in common, even in their largest shapes.
bool is_cut(const SmoothPyramid& before, const SmoothPyramid& after) {
  constexpr float kLeastCorrelation = 0.4F;
  const auto centred = [](const SmoothPyramid& picture) {
    const PlaneSpan<const float> plane =
        picture.level(std::max(picture.finest(), picture.coarsest() - 2));
    const Eigen::Map<const Eigen::VectorXf> luma(plane.data,
                                                 Eigen::Index{plane.width} * plane.height);
    return Eigen::VectorXf(luma.array() - luma.mean());
  };
  const Eigen::VectorXf one = centred(before);
  const Eigen::VectorXf other = centred(after);
  return one.dot(other) <= kLeastCorrelation * one.norm() * other.norm();
}

}  // namespace

class MeshTracker::State {
 public:
  State(std::vector<Point> outline, const MeshDesign& design)
      : is_whole_picture_(outline.empty()), outline_(std::move(outline)), design_(design) {}

  TrackedMesh track(const PictureView& picture) {
    if (!follower_) return start(picture);
    if (picture.width() != first_luma_.width() || picture.height() != first_luma_.height()) {
      throw DataError("the picture's size changed while a mesh was tracked");
    }
    std::swap(pyramid_, last_pyramid_);
    pyramid_.build(picture.y, first_pyramid_.finest());
    if (follower_->aligner().pattern() < kLeastPattern) return await_pattern(picture);

    const std::optional<Verdict> verdict = follower_->follow(pyramid_);
    const bool was_lost = std::exchange(is_lost_, !verdict);
    if (verdict) {
      TrackedMesh tracked = report(*verdict, picture);
      if (was_lost) tracked.event = MeshEvent::found;
      return tracked;
    }
    const MeshEvent loss =
        !was_lost && is_cut(last_pyramid_, pyramid_) ? MeshEvent::scene_cut : MeshEvent::lost;
    TrackedMesh tracked = is_whole_picture_ ? start(picture) : TrackedMesh{};
    if (!was_lost) tracked.event = loss;
    return tracked;
  }

 private:
  /// Makes this picture the object's first.
  TrackedMesh start(const PictureView& picture) {
    const auto width = static_cast<float>(picture.width());
    const auto height = static_cast<float>(picture.height());
    if (is_whole_picture_) outline_ = {{0, 0}, {width, 0}, {width, height}, {0, height}};
    int finest = 0;
    while (std::ldexp(polygon_area(outline_), -2 * finest) > kMostPixels &&
           std::min(width, height) >= std::ldexp(16.0F, finest))
      ++finest;
    first_luma_ = Picture(picture).y;
    first_pyramid_.build(picture.y, finest);
    pyramid_ = first_pyramid_;
    is_lost_ = false;
    auto topology = std::make_shared<const Topology>(design_mesh(picture.y, outline_, design_));
    follower_ =
        std::make_unique<MeshFollower>(*topology, first_pyramid_, to_nodes(topology->origins));
    return {key_frame(std::move(topology), picture), MeshEvent::none, 1};
  }

  /// A video that starts black, or a bare wall, holds its mesh until there is something to follow.
  TrackedMesh await_pattern(const PictureView& picture) {
    if (MeshAligner(*topology_, pyramid_).pattern() >= 3 * kLeastPattern) return start(picture);
    return {{topology_->origins, {}, {}, {}}, MeshEvent::none, 1};
  }

  MeshFrame key_frame(std::shared_ptr<const Topology> topology, const PictureView& picture) {
    const Nodes& nodes = follower_->nodes();
    topology_ = std::move(topology);
    key_scale_ = follower_->aligner().shape().scale(nodes);
    frames_since_key_ = 0;
    kinks_ = Eigen::VectorXf::Zero(nodes.cols());
    return {to_points(nodes), topology_, texture_under(nodes, picture), {}};
  }

  TrackedMesh report(const Verdict& verdict, const PictureView& picture) {
    const MeshAligner& aligner = follower_->aligner();
    kinks_ += (aligner.solver().kinks(follower_->nodes()) - kinks_) /
              static_cast<float>(++frames_since_key_);
    const auto hidden = static_cast<float>(std::ranges::count(verdict.hidden, 1));
    const float zoom = aligner.shape().scale(follower_->nodes()) / key_scale_;
    const bool is_worn = verdict.key_support < kWornKey * verdict.support || zoom > kLargestZoom ||
                         zoom < 1 / kLargestZoom;
    if (is_worn && frames_since_key_ >= kFewestFramesToKey &&
        hidden <= kMostHiddenAtKey * static_cast<float>(verdict.hidden.size())) {
      return {renew_mesh(picture), MeshEvent::none, verdict.support};
    }
    return {{to_points(follower_->nodes()),
             {},
             {},
             hidden > 0 ? verdict.hidden : std::vector<std::uint8_t>{}},
            MeshEvent::none,
            verdict.support};
  }

  /// Designs the mesh again at the origins, denser where the old one had to bend.
  MeshFrame renew_mesh(const PictureView& picture) {
    const MeshAligner& old = follower_->aligner();
    const auto density = [&](const Point& origin) {
      const Triangle& corners =
          old.shape().triangles()[locate(old.locator(), {origin.x, origin.y}).triangle];
      const float kink = (kinks_[corners[0]] + kinks_[corners[1]] + kinks_[corners[2]]) / 3;
      return std::min(4.0F, 1 + std::ldexp(kink, -first_pyramid_.finest()) / kNotableKink);
    };
    auto topology = std::make_shared<const Topology>(
        design_mesh(first_luma_.view(), outline_, design_, density));
    Nodes nodes = to_nodes(topology->origins);
    for (auto node : nodes.colwise())
      node = old.shape().place(locate(old.locator(), node), follower_->nodes());
    if (MeshShape(*topology).is_unfolded(nodes)) {
      follower_ = std::make_unique<MeshFollower>(*topology, first_pyramid_, std::move(nodes));
    } else {
      topology = topology_;
    }
    follower_->aligner().take_key(pyramid_, follower_->nodes());
    return key_frame(std::move(topology), picture);
  }

  bool is_whole_picture_;
  std::vector<Point> outline_;
  MeshDesign design_;

  Plane<std::uint8_t> first_luma_;
  SmoothPyramid first_pyramid_;
  SmoothPyramid pyramid_;
  SmoothPyramid last_pyramid_;
  std::unique_ptr<MeshFollower> follower_;
  bool is_lost_ = false;

  std::shared_ptr<const Topology> topology_;
  float key_scale_ = 1;
  int frames_since_key_ = 0;
  Eigen::VectorXf kinks_;  ///< each node's mean since the key
};

MeshTracker::MeshTracker(std::vector<Point> outline, const MeshDesign& design)
    : state_(std::make_unique<State>(std::move(outline), design)) {}

MeshTracker::~MeshTracker() = default;

TrackedMesh MeshTracker::track(const PictureView& picture) { return state_->track(picture); }

}  // namespace snhc
