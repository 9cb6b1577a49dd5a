#include "codec/rate_controller.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace snhc {
namespace {

constexpr double kWindow = 5;         // seconds
constexpr double kTolerance = 0.095;  // of a window's target
/// Shorter frames count as this long in a window, which bounds its memory.
constexpr double kShortestFrame = 1e-3;
/// Debts are in seconds of the target. Feedback aims to stay within the first.
constexpr double kUsualDebt = 0.25;
constexpr double kMostDebt = 0.6;
/// The part of their share that is kept for the frames to come.
constexpr double kReserve = 0.6;
/// Of what the target leaves above a byte a frame, this much goes to pay for heads: the more, the
/// more frames' shares are owed.
constexpr double kLeastPayback = 0.25;
constexpr double kMostPayback = 0.5;
constexpr double kPaybackFrames = 800;
/// A talking face takes about this many bytes a second at a coarseness of 8, and half as many at
/// one that is higher by so many doublings.
constexpr double kTypicalRate = 190;
constexpr double kDoublingsPerHalving = 1.4;

/// The same with retouches, which take most of a high rate.
constexpr double kTypicalRetouchedRate = 400;
constexpr double kRetouchedDoublingsPerHalving = 0.62;
/// Below these coarsenesses, more bits in the parameters or in a retouch do next to nothing.
constexpr float kFinestBesideRetouch = 2;
constexpr float kFinestRetouch = 0.25F;
/// A retouch may run up this debt, which leaves the windows room for the frames after it.
constexpr double kMostRetouchDebt = 0.3;

/// How many frames of this duration fill `span`.
double frames_in(double span, double seconds) {
  return std::max(0.0, std::round(span / std::max(seconds, kShortestFrame)));
}

}  // namespace

double head_payment(double share, double owed) {
  const double part = std::clamp(owed / (kPaybackFrames * share), kLeastPayback, kMostPayback);
  return std::clamp(part * (share - 1), 0.0, owed);
}

RateController::RateController(int bitrate)
    : rate_(bitrate / 8.0), level_(within_range(usual_level(rate_))) {}

double RateController::usual_level(double rate) const {
  const double level = 3 + kDoublingsPerHalving * std::log2(kTypicalRate / rate);
  if (!retouched_) return level;
  return std::max(level,
                  3 + kRetouchedDoublingsPerHalving * std::log2(kTypicalRetouchedRate / rate));
}

double RateController::within_range(double level) const {
  return std::clamp<double>(level, std::log2(retouched_ ? kFinestRetouch : kLeastCoarseness),
                            std::log2(kMostCoarseness));
}

void RateController::set_retouched(bool retouched) {
  if (std::exchange(retouched_, retouched) != retouched) level_ = within_range(usual_level(rate_));
}

void RateController::set_bitrate(int bitrate) {
  const double rate = bitrate / 8.0;
  if (rate == rate_) return;
  level_ = within_range(level_ + usual_level(rate) - usual_level(rate_));
  rate_ = rate;
  debt_ = age_ = 0;
  window_.clear();
}

double RateController::share_of(double seconds) const {
  const double share = rate_ * seconds;
  return share - head_payment(share, owed_);
}

double RateController::pressure(double seconds, std::optional<std::int64_t> frames_to_key) const {
  const double usual = kUsualDebt * rate_;
  if (!retouched_) return debt_ / usual;
  // A window that is nearly full counts as a debt, and one that is nearly short as a credit.
  const double room = most_bytes(seconds, frames_to_key, share_of(seconds));
  const double slack = -least_bytes(seconds);
  const double debt = std::max(std::min(debt_, slack - usual), usual - room);
  return std::clamp(debt / usual, -kMostDebt / kUsualDebt, kMostDebt / kUsualDebt);
}

double RateController::lead_size() const {
  return std::max(0.0, key_size_ - 1.7 * kTolerance * rate_ * kWindow);
}

/// Every window that will hold this frame must have room for `reserve` bytes for each frame to
/// come, and for a foreseen key or its lead.
double RateController::most_bytes(double seconds, std::optional<std::int64_t> frames_to_key,
                                  double reserve) const {
  const double to_key = frames_to_key > 0 ? static_cast<double>(*frames_to_key) : INFINITY;
  const double to_lead = to_key - frames_in(kWindow, seconds);
  double room = (1 + kTolerance) * rate_ * kWindow;
  double span = kWindow - seconds;
  double most = room;
  for (auto past = window_.begin();; ++past) {
    const double to_come = frames_in(span, seconds);
    const double foreseen = to_key <= to_come                   ? key_size_
                            : to_lead > 0 && to_lead <= to_come ? lead_size()
                                                                : 0;
    most = std::min(most, room - to_come * reserve - foreseen);
    if (past == window_.end() || span < past->seconds / 2) return most;
    room -= past->bytes;
    span -= past->seconds;
  }
}

/// Time before the target was set counts as on target.
double RateController::least_bytes(double seconds) const {
  double lack = share_of(seconds) - kTolerance * rate_ * kWindow;
  double span = kWindow - seconds;
  for (const Spent& past : window_) {
    if (span < past.seconds / 2) break;
    lack += past.share - past.credit;
    span -= past.seconds;
  }
  return lack;
}

Allowance RateController::allow(double seconds, std::optional<std::int64_t> frames_to_key) const {
  const double share = share_of(seconds);
  // Half of a key is saved up in the seconds before it.
  const double wait = frames_to_key ? static_cast<double>(*frames_to_key) * seconds : kWindow;
  const double saving = key_size_ / 2 * std::max(0.0, 1 - wait / 2) / (kUsualDebt * rate_);
  const auto coarseness = static_cast<float>(
      std::exp2(within_range(level_ + pressure(seconds, frames_to_key) + std::min(saving, 1.0))));
  const float finest = retouched_ ? kFinestBesideRetouch : kLeastCoarseness;
  const double burst = std::max(0.0, 2 * share + kMostRetouchDebt * rate_ - debt_);
  if (!started_) return {coarseness, 0, SIZE_MAX, finest, static_cast<std::size_t>(burst)};

  // A window that the content left short is not filled in one burst, which would starve the next.
  double least = std::min(std::ceil(least_bytes(seconds)), key_size_ + 2 * share);
  if (frames_to_key == std::llround(frames_in(kWindow, seconds)))
    least = std::max(least, std::ceil(lead_size()));
  double most = std::max(1.0, most_bytes(seconds, frames_to_key, 1));
  if (frames_to_key != 0) {
    // Nor may one frame take so much that the face must then stand still.
    const double fair = std::min(most_bytes(seconds, frames_to_key, kReserve * share),
                                 2 * share + kMostDebt * rate_ - debt_);
    most = std::min(most, std::max({fair, least, std::ceil(share)}));
  }
  return {coarseness, static_cast<std::size_t>(std::clamp(least, 0.0, most)),
          static_cast<std::size_t>(most), finest,
          static_cast<std::size_t>(std::min(most, std::max(burst, least)))};
}

void RateController::spend(double seconds, std::size_t bytes, Kind kind) {
  const double share = share_of(seconds);
  const double size = started_ ? static_cast<double>(bytes) : share;
  const double credit = kind == Kind::idle ? std::max(size, share) : size;
  if (kind == Kind::key) key_size_ = static_cast<double>(bytes);
  started_ = true;
  owed_ = std::max(0.0, owed_ - (rate_ * seconds - share) - (credit - size));
  debt_ = std::clamp(debt_ + credit - share, -kMostDebt * rate_, kMostDebt * rate_);
  if (kind == Kind::starved) debt_ = std::max(debt_, 0.0);
  age_ += seconds;

  window_.push_front({std::max(seconds, kShortestFrame), size, credit, share});
  double span = 0;
  const auto old = std::ranges::find_if(
      window_, [&](const Spent& past) { return (span += past.seconds) > 1.1 * kWindow; });
  window_.erase(old, window_.end());
  if (kind == Kind::idle) return;
  // The first guess may be far off, so the level moves faster at first.
  const double doublings_a_second = 1 + (retouched_ ? 1 : 4) / (1 + age_ * age_);
  level_ =
      within_range(level_ + pressure(seconds, {}) * std::min(doublings_a_second * seconds, 0.5));
}

}  // namespace snhc
