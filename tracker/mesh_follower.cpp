#include "tracker/mesh_follower.h"

#include <utility>

namespace snhc {
namespace {

/// The share of the last motion that is expected again.
constexpr float kMomentum = 0.85F;
/// An attempt ends the search if its support is this near to the last picture's.
constexpr float kUsualLoss = 0.04F;
/// A wider search must do better by this much, since it has more ways to be wrong.
constexpr float kWiderLead = 0.02F;
constexpr float kElsewhereLead = 0.2F;
/// Under the first support the object is lost, and it takes the second to find it again.
constexpr float kLeastSupport = 0.15F;
constexpr float kSureSupport = 0.4F;

/// With this much the object is surely here, and is not searched for elsewhere.
constexpr float kAmpleSupport = 0.6F;

}  // namespace

MeshFollower::MeshFollower(const Topology& topology, const SmoothPyramid& first_picture,
                           Nodes nodes)
    : aligner_(topology, first_picture),
      search_(aligner_.shape(), aligner_.locator(), first_picture),
      nodes_(std::move(nodes)),
      velocity_(Nodes::Zero(2, nodes_.cols())) {}

MeshFollower::Attempt MeshFollower::best_attempt(const SmoothPyramid& picture) {
  Attempt best;
  const auto attempt = [&](const Nodes& start, int depth, float lead = kWiderLead) {
    Attempt tried{start, start};
    tried.support = aligner_.approach(picture, depth, tried.nodes);
    if (tried.support > best.support + lead) best = std::move(tried);
    return best.support >= std::max(support_ - kUsualLoss, kSureSupport);
  };
  Nodes predicted = nodes_;
  aligner_.shape().advance(kMomentum * velocity_, predicted);
  if (support_ > 0) {
    if (attempt(predicted, 2)) return best;
    if (aligner_.depth() > 2 && attempt(predicted, aligner_.depth())) return best;
  }
  if (attempt(nodes_, aligner_.depth()) || best.support > kAmpleSupport) return best;
  for (const Nodes& found : search_.search(picture, nodes_))
    attempt(found, aligner_.depth(), kElsewhereLead);
  return best;
}

std::optional<Verdict> MeshFollower::follow(const SmoothPyramid& picture) {
  Attempt best = best_attempt(picture);
  const bool was_lost = support_ == 0;
  if (best.support < (was_lost ? kSureSupport : kLeastSupport)) {
    support_ = 0;
    velocity_.setZero();
    return {};
  }
  aligner_.settle(picture, best.start, nodes_, best.nodes);
  if (!was_lost) velocity_ = best.nodes - nodes_;
  nodes_ = std::move(best.nodes);
  support_ = best.support;
  return aligner_.accept(picture, nodes_);
}

}  // namespace snhc
