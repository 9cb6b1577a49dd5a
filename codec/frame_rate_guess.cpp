#include "codec/frame_rate_guess.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace snhc {
namespace {

constexpr double kNtscSlowing = 1.001;
constexpr int kMaxDenominator = 1000;

int nearest(double value) { return static_cast<int>(std::lround(value)); }

Fraction ntsc_near(double rate) {
  const int numerator = 1000 * std::max(1, nearest(rate * kNtscSlowing));
  const int common = std::gcd(numerator, 1001);
  return {numerator / common, 1001 / common};
}

/// The farthest that a time lies from a frame, in seconds.
double misfit(std::span<const double> times, double rate) {
  double worst = 0;
  for (const double time : times) {
    worst = std::max(worst, std::abs(std::remainder(time - times[0], 1 / rate)));
  }
  return worst;
}

/// The shortest step is one frame, and each later time refines its length.
double mean_rate(std::span<const double> times) {
  double period = times[1] - times[0];
  for (std::size_t i = 2; i < times.size(); ++i) period = std::min(period, times[i] - times[i - 1]);
  double frames = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    frames += std::max(1.0, std::round((times[i] - times[i - 1]) / period));
    period = (times[i] - times[0]) / frames;
  }
  return std::clamp(1 / period, 1.0 / kMaxDenominator, double{kMaxDenominator});
}

}  // namespace

Fraction rate_fraction(double rate) {
  const auto stands_for = [rate](Fraction fraction) {
    return std::abs(per_second(fraction) - rate) <= 1e-5 * rate;
  };
  if (stands_for(ntsc_near(rate))) return ntsc_near(rate);
  Fraction fraction{nearest(rate), 1};
  while (!stands_for(fraction) && fraction.denominator < kMaxDenominator) {
    ++fraction.denominator;
    fraction.numerator = nearest(rate * fraction.denominator);
  }
  return fraction;
}

Fraction rate_of_times(std::span<const double> times) {
  constexpr double kFinestTime = 1e-6;
  const double mean = mean_rate(times);
  // A usual rate wins unless the times tell against it by more than their own rounding.
  const double allowed = 2 * misfit(times, mean) + kFinestTime;
  for (const Fraction usual : {Fraction{std::max(1, nearest(mean)), 1}, ntsc_near(mean)}) {
    const double rate = per_second(usual);
    if (std::abs(rate - mean) < 0.1 * mean && misfit(times, rate) <= allowed) return usual;
  }
  return rate_fraction(mean);
}

}  // namespace snhc
