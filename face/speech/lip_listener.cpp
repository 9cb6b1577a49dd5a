#include "face/speech/lip_listener.h"

#include <cmath>

#include "face/speech/lip_network.h"

namespace snhc {
namespace {

constexpr std::size_t kAveragedAnswers = 3;
constexpr double kShareThatCloses = 0.4;
constexpr double kShareThatRests = 0.85;
/// The part of the way to its aim that the mouth goes in a hop. It then moves as fast as real ones.
constexpr double kMouthAgility = 0.35;
constexpr double kSettledAtRest = 0.97;

constexpr VisemeWeights kRestingMouth{1};
constexpr VisemeWeights kClosedMouth{0, 1};

std::int64_t hop_at(double time) { return std::llround(time / kHopSeconds); }

/// The shares that the mouth should move towards.
VisemeWeights aim_of(const std::deque<VisemeWeights>& answers) {
  VisemeWeights shares{};
  for (const VisemeWeights& answer : answers) {
    for (int i = 0; i < kVisemeCount; ++i) {
      shares[i] += answer[i] / static_cast<double>(answers.size());
    }
  }
  if (shares[kClosedLips] > kShareThatCloses) return kClosedMouth;
  if (shares[0] > kShareThatRests) return kRestingMouth;
  // Doubt between visemes would make the mouth mumble, so the likelier ones count for more.
  double sum = 0;
  for (double& share : shares) sum += share *= std::sqrt(share);
  for (double& share : shares) share /= sum;
  return shares;
}

}  // namespace

void LipListener::push(std::span<const float> samples) {
  for (const BandPowers& powers : bands_.push(samples)) {
    context_.push(powers);
    answers_.push_back(context_.has_sound() ? likely_visemes(context_.features()) : kRestingMouth);
    if (answers_.size() > kAveragedAnswers) answers_.pop_front();
    const VisemeWeights aim = aim_of(answers_);
    VisemeWeights mouth = mouths_.empty() ? kRestingMouth : mouths_.back();
    for (int i = 0; i < kVisemeCount; ++i) mouth[i] += kMouthAgility * (aim[i] - mouth[i]);
    const bool arrives = aim == kClosedMouth || (aim == kRestingMouth && mouth[0] > kSettledAtRest);
    mouths_.push_back(arrives ? aim : mouth);
  }
}

bool LipListener::has_heard(double time) const {
  return hop_at(time) < first_hop_ + std::ssize(mouths_);
}

Viseme LipListener::frame(double time) {
  if (mouths_.empty()) return whole_viseme(0);
  bool has_closed = false;
  for (; first_hop_ < hop_at(time) && mouths_.size() > 1; ++first_hop_) {
    mouths_.pop_front();
    has_closed |= mouths_.front() == kClosedMouth;
  }
  const VisemeWeights& mouth = mouths_.front();
  closed_ = mouth == kClosedMouth || (has_closed && !closed_);
  if (closed_) return whole_viseme(kClosedLips);
  return mouth == kRestingMouth ? whole_viseme(0) : nearest_pair(mouth);
}

}  // namespace snhc
