#include "tracker/occlusion.h"

#include <cmath>
#include <numeric>

namespace snhc {
namespace {

using Eigen::Array3f;
using Values = std::array<float, kFaceVertexCount>;

/// Differences of a Look's colours that expression and shading seldom reach.
constexpr float kLumaLimit = 0.18F;
constexpr float kChromaLimit = 0.07F;
/// While the net is as sure of the face as it usually is, the limits are wider by this share.
constexpr float kLenience = 0.7F;
constexpr float kTellingPresenceDrop = 6;

/// Shares of a change that are learnt in a frame. What stays, such as glasses, becomes the face.
constexpr float kClearRate = 0.1F;
constexpr float kHiddenRate = 0.003F;

struct Neighbour {
  int vertex;
  float weight;
};

/// The edges of the lips, lids and face show whatever lies behind them.
Values voting_weights() {
  Values weights;
  weights.fill(1);
  for (const auto& line : {kInnerUpperLip, kInnerLowerLip}) {
    for (const int vertex : line) weights[vertex] = 0;
  }
  for (const auto& line : {kUpperLid[0], kUpperLid[1], kLowerLid[0], kLowerLid[1]}) {
    for (const int vertex : line) weights[vertex] = 0;
  }
  for (const int vertex : kOval) weights[vertex] = 0;
  return weights;
}

std::vector<std::vector<Neighbour>> find_neighbours() {
  constexpr float kReach = 2.5F;  // centimetres
  const FaceShape& shape = canonical_shape();
  const Values votes = voting_weights();
  std::vector<std::vector<Neighbour>> all(kFaceVertexCount);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    for (int other = 0; other < kFaceVertexCount; ++other) {
      const float near =
          1 - (shape[vertex] - shape[other]).head<2>().squaredNorm() / (kReach * kReach);
      if (near > 0 && votes[other] > 0) all[vertex].push_back({other, near * near});
    }
  }
  return all;
}

/// The median change, which is the light's.
Array3f common_change(const Look& look, const Look& known) {
  Array3f median;
  Values changes;
  for (int channel = 0; channel < 3; ++channel) {
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
      changes[vertex] = look.colours[vertex][channel] - known.colours[vertex][channel];
    std::ranges::nth_element(changes, changes.begin() + kFaceVertexCount / 2);
    median[channel] = changes[kFaceVertexCount / 2];
  }
  return median;
}

/// 1 at the limits.
float oddness(const Array3f& change) {
  return (change / Array3f(kLumaLimit, kChromaLimit, kChromaLimit)).matrix().norm();
}

}  // namespace

Occlusion::Occlusion(const Look& first, float presence)
    : first_(first), recent_(first), usual_presence_(presence) {
  clearness_.fill(1);
}

void Occlusion::update(const Look& look, float presence) {
  static const std::vector<std::vector<Neighbour>> neighbours = find_neighbours();
  const float limit = 1 + kLenience * ease(kTellingPresenceDrop, 1, usual_presence_ - presence);
  const Array3f since_first = common_change(look, first_);
  const Array3f since_recent = common_change(look, recent_);
  Values odd;
  Values votes;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const Array3f& colour = look.colours[vertex];
    const float least = std::min(oddness(colour - since_first - first_.colours[vertex]),
                                 oddness(colour - since_recent - recent_.colours[vertex]));
    votes[vertex] = look.shown[vertex] * recent_.shown[vertex];
    odd[vertex] = votes[vertex] * ease(0.7F, 1.4F, least / limit);
  }
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    float against = 0;
    float all = 1;  // so that a lone point cannot decide
    for (const auto& [other, weight] : neighbours[vertex]) {
      against += weight * odd[other];
      all += weight * votes[other];
    }
    const float share = against / all;
    clearness_[vertex] = ease(0.55F, 0.3F, share + 0.1F * (1 - clearness_[vertex]));

    const float shown = look.shown[vertex];
    const float rate = shown > recent_.shown[vertex] + 0.1F
                           ? 1
                           : shown * (kHiddenRate + kClearRate * ease(0.35F, 0.1F, share));
    recent_.colours[vertex] +=
        rate * (look.colours[vertex] - since_recent - recent_.colours[vertex]);
    if (rate == 1) recent_.shown[vertex] = shown;
  }
  const float rate = hidden_share() < 0.02F ? kClearRate / 4 : kHiddenRate;
  usual_presence_ += rate * (presence - usual_presence_);
}

float Occlusion::hidden_share() const {
  return 1 - std::accumulate(clearness_.begin(), clearness_.end(), 0.0F) / kFaceVertexCount;
}

}  // namespace snhc
