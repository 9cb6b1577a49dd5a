#include "face/speech/idle_motion.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "codec/stock_faces.h"

namespace snhc {
namespace {

/// How far the lids are shut, from 0 to 1. Each blink has a frame with 1, at any frame rate.
double blink_share(double start, double end) {
  // One blink in each stretch, at a place that the golden ratio scatters: 17 a minute.
  constexpr double kStretch = 3.5;
  constexpr double kClosing = 0.07;
  constexpr double kOpening = 0.13;
  const double stretch = std::floor(start / kStretch);
  const double place = std::fmod(0.15 + stretch * std::numbers::phi, 1.0);
  const double shut = stretch * kStretch + 0.6 + 1.8 * place;
  const double away = std::max({(shut - end) / kClosing, (start - shut) / kOpening, 0.0});
  return away >= 1 ? 0 : 1 - away * away * (3 - 2 * away);
}

/// From -1 to 1. The two periods have no small common multiple, so no loop shows.
double sway_at(double time, double slow_period, double quick_period) {
  const double turn = 2 * std::numbers::pi * time;
  return 0.7 * std::sin(turn / slow_period) + 0.3 * std::sin(turn / quick_period);
}

/// A low-level FAP overrides the expression, so one that is added to must take its part over.
double standing_value(const FapFrame& frame, int number) {
  if (frame.sent[number]) return frame.values[number];
  const Expression& both = frame.expression;
  return (both.intensity1 * stock_expressions()[both.select1][number] +
          both.intensity2 * stock_expressions()[both.select2][number]) /
         63.0;
}

}  // namespace

void IdleMotion::add_to(FapFrame& frame, double start, double end, bool is_speaking) {
  constexpr double kSettling = 0.5;  // seconds
  liveliness_ += ((is_speaking ? 1 : 0) - liveliness_) * (1 - std::exp((start - end) / kSettling));
  const auto add = [&frame](int number, double change) {
    frame.set(number, static_cast<int>(std::lround(standing_value(frame, number) + change)));
    frame.released.reset(number);
  };

  const double degree = (0.4 + 0.6 * liveliness_) * std::numbers::pi / 180 / kAngleUnit;
  const double pitch = 2.0 * degree * sway_at(start, 3.7, 1.13);
  const double yaw = 2.5 * degree * sway_at(start, 6.1, 2.39);
  add(fap("head_pitch"), pitch);
  add(fap("head_yaw"), yaw);
  add(fap("head_roll"), 1.2 * degree * sway_at(start, 8.3, 3.11));

  const double blink = blink_share(start, end);
  for (const int side : {0, 1}) {
    add(fap("pitch_l_eyeball") + side, -pitch);
    add(fap("yaw_l_eyeball") + side, -yaw);
    const double opening = kFapuPerDistance -
                           standing_value(frame, fap("close_t_l_eyelid") + side) -
                           standing_value(frame, fap("close_b_l_eyelid") + side);
    add(fap("close_t_l_eyelid") + side, blink * std::max(opening, 0.0));
  }
}

}  // namespace snhc
