#include "tracker/steadier.h"

#include <Eigen/Cholesky>

namespace snhc {
namespace {

/// Holding a part may raise the cost by this much for each of its unknowns.
constexpr float kUnnoticedHold = 0.6F;

enum SteadyRegion : std::uint8_t { kHead, kBrows, kMidFace, kLights, kEyes, kMouth, kRegionCount };

SteadyRegion region_of(int channel) {
  if (channel >= scene_channel(kLight)) return kLights;
  if (channel >= scene_channel(kHeadRight)) return kHead;
  constexpr std::array kByGroup{kMouth, kEyes, kBrows, kMidFace, kMouth, kHead, kMouth, kMidFace};
  return kByGroup.at(fap_spec(channel + kFirstLowLevelFap).group - 2);
}

Eigen::ArrayXi members_of(int region) {
  Eigen::ArrayXi members(kUnknownCount);
  Eigen::Index count = 0;
  for (int unknown = 0; unknown < kUnknownCount; ++unknown) {
    if (region_of(kUnknownChannels[unknown]) == region) members[count++] = unknown;
  }
  return members.head(count);
}

}  // namespace

Unknowns steady(const Eigen::MatrixXf& curvature, const Unknowns& best_change) {
  // A Gaussian, which is conditioned on each part that is held.
  Eigen::MatrixXd covariance =
      curvature.cast<double>().llt().solve(Eigen::MatrixXd::Identity(kUnknownCount, kUnknownCount));
  Eigen::VectorXd change = best_change.cast<double>();
  Eigen::VectorXd moves = Eigen::VectorXd::Ones(kUnknownCount);
  for (int region = 0; region < kRegionCount; ++region) {
    const Eigen::ArrayXi members = members_of(region);
    const Eigen::LLT<Eigen::MatrixXd> spread(covariance(members, members));
    const Eigen::VectorXd motion = change(members);
    if (motion.dot(spread.solve(motion)) > kUnnoticedHold * static_cast<double>(members.size()))
      continue;
    const Eigen::MatrixXd shared = covariance(members, Eigen::all);
    const Eigen::MatrixXd gain = spread.solve(shared);
    change -= gain.transpose() * motion;
    covariance -= gain.transpose() * shared;
    moves(members).setZero();
  }
  return change.cwiseProduct(moves).cast<float>();
}

}  // namespace snhc
