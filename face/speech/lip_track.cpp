#include "face/speech/lip_track.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "face/speech/viseme_weights.h"

namespace snhc {
namespace {

/// How a viseme competes with its neighbours for the mouth, after Cohen and Massaro's dominance
/// functions. It has its full strength in its core, and fades exponentially on both sides.
struct Dominance {
  double strength;
  double lead;    ///< seconds in which it grows e-fold before the core
  double trail;   ///< the same, after it
  double margin;  ///< seconds from each end to the core
};

constexpr Dominance kTongueDominance{0.4, 0.02, 0.02, 0.02};  // leaves the lips to its neighbours
constexpr Dominance kVowelDominance{1, 0.035, 0.035, 0.03};
constexpr std::array<Dominance, kVisemeCount> kDominances{{
    {0.6, 0.03, 0.03, 0.06},    // rest
    {4, 0.016, 0.012, 0},       // p b m
    {4, 0.016, 0.014, 0.01},    // f v
    {1.2, 0.02, 0.02, 0.02},    // T D
    kTongueDominance,           // t d
    kTongueDominance,           // k g
    {1.5, 0.03, 0.025, 0.02},   // tS dZ S
    {0.8, 0.02, 0.02, 0.02},    // s z
    kTongueDominance,           // n l
    {0.7, 0.03, 0.025, 0.02},   // r
    kVowelDominance,            // A:
    kVowelDominance,            // e
    kVowelDominance,            // I
    {1.1, 0.06, 0.04, 0.03},    // Q: the lips round well before the vowel sounds
    {1.2, 0.075, 0.045, 0.03},  // U
}};

/// This far from every viseme, rest is as strong as a vowel. The gap that an h leaves is bridged.
constexpr double kSecondsToRest = 0.12;

double seconds_outside(const TimedViseme& viseme, double time) {
  return std::max({viseme.start - time, time - viseme.end, 0.0});
}

double dominance_at(const TimedViseme& viseme, double time) {
  const Dominance& dominance = kDominances.at(viseme.viseme);
  const double margin = std::min(dominance.margin, (viseme.end - viseme.start) / 2);
  const double fading = std::max({(viseme.start + margin - time) / dominance.lead,
                                  (time - viseme.end + margin) / dominance.trail, 0.0});
  const double reach = seconds_outside(viseme, time) / LipTrack::kLookAhead;
  return dominance.strength * std::exp(-fading) * std::max(1 - reach * reach, 0.0);
}

}  // namespace

void LipTrack::add(const TimedViseme& viseme) { visemes_.push_back(viseme); }

Viseme LipTrack::frame(double start, double end) {
  while (!visemes_.empty() && visemes_.front().end < start - kLookAhead) visemes_.pop_front();

  const double time = (start + end) / 2;
  VisemeWeights weights{};
  double nearest = kLookAhead;
  for (const TimedViseme& viseme : visemes_) {
    if (viseme.start > end + kLookAhead) break;
    const double outside = seconds_outside(viseme, time);
    const double middle = (viseme.start + viseme.end) / 2;
    if (viseme.viseme == kClosedLips && (outside == 0 || (middle >= start && middle < end))) {
      return whole_viseme(kClosedLips);
    }
    nearest = std::min(nearest, outside);
    double& weight = weights.at(viseme.viseme);
    weight = std::max(weight, dominance_at(viseme, time));
  }
  weights[0] = std::max(weights[0], std::pow(nearest / kSecondsToRest, 4));
  return strongest_pair(weights);
}

}  // namespace snhc
