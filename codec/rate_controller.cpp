#include "codec/rate_controller.h"

#include <algorithm>
#include <cmath>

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
/// Of what the target leaves above a byte a frame, this much goes to pay for heads.
constexpr double kPaybackShare = 0.25;
/// A talking face takes about this many bytes a second at a coarseness of 8, and half as many at
/// one that is higher by so many doublings.
constexpr double kTypicalRate = 190;
constexpr double kDoublingsPerHalving = 1.4;

double within_range(double level) {
  return std::clamp<double>(level, std::log2(kLeastCoarseness), std::log2(kMostCoarseness));
}

/// How many frames of this duration fill `span`.
double frames_in(double span, double seconds) {
  return std::max(0.0, std::round(span / std::max(seconds, kShortestFrame)));
}

}  // namespace

double head_payment(double share, double owed) {
  return std::clamp(kPaybackShare * (share - 1), 0.0, owed);
}

RateController::RateController(int bitrate)
    : rate_(bitrate / 8.0),
      level_(within_range(3 + kDoublingsPerHalving * std::log2(kTypicalRate / rate_))) {}

void RateController::set_bitrate(int bitrate) {
  const double rate = bitrate / 8.0;
  if (rate == rate_) return;
  level_ = within_range(level_ + kDoublingsPerHalving * std::log2(rate_ / rate));
  rate_ = rate;
  debt_ = age_ = 0;
  window_.clear();
}

double RateController::share_of(double seconds) const {
  const double share = rate_ * seconds;
  return share - head_payment(share, owed_);
}

double RateController::pressure() const { return debt_ / (kUsualDebt * rate_); }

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
  const auto coarseness =
      static_cast<float>(std::exp2(within_range(level_ + pressure() + std::min(saving, 1.0))));
  if (!started_) return {coarseness, 0, SIZE_MAX};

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
          static_cast<std::size_t>(most)};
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
  // The first guess may be far off, so the level moves faster at first.
  const double doublings_a_second = 1 + 4 / (1 + age_ * age_);
  if (kind != Kind::idle) {
    level_ = within_range(level_ + pressure() * std::min(doublings_a_second * seconds, 0.5));
  }

  window_.push_front({std::max(seconds, kShortestFrame), size, credit, share});
  double span = 0;
  const auto old = std::ranges::find_if(
      window_, [&](const Spent& past) { return (span += past.seconds) > 1.1 * kWindow; });
  window_.erase(old, window_.end());
}

}  // namespace snhc
