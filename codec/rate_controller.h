#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>

namespace snhc {

/// The range of a coarseness, which is a `quant` that need not be whole.
constexpr float kLeastCoarseness = 1.F / 128;
constexpr float kMostCoarseness = 8192;

/// What the next packet may take.
struct Allowance {
  float coarseness;   ///< the one to try first
  std::size_t least;  ///< bytes; fewer would leave the last 5 s short
  std::size_t most;   ///< bytes; more would overfill some 5 s. Never below `least`, or 1.
  float finest = kLeastCoarseness;  ///< that parameters may be coded at, whatever `least` says
  std::size_t most_retouched = 0;   ///< bytes up to which a retouch may fill it; at most `most`

  /// What is left after `bytes` of wrapping.
  [[nodiscard]] Allowance less(std::size_t bytes) const {
    return {coarseness, least - std::min(least, bytes), most - std::min(most - 1, bytes), finest,
            most_retouched - std::min(most_retouched, bytes)};
  }
};

/// The part of a frame's `share` of bytes that goes to pay for heads, of which `owed` are unpaid.
double head_payment(double share, double owed);

/// Holds a track's rate within a tenth of its target over any 5 s, without looking ahead. Feedback
/// steers the coarseness, and bounds on each packet catch what that is too slow for.
///
/// For each frame call allow(), code the frame, and call spend().
class RateController {
 public:
  enum class Kind : std::uint8_t {
    ordinary,
    key,
    starved,  ///< its bounds held it below what the coarseness called for
    idle,     ///< the input had nothing to say, so what the packet left unused is not made up for
  };

  /// In bit/s, above 0.
  explicit RateController(int bitrate);
  /// Holds from the next packet. Windows start afresh if it differs.
  void set_bitrate(int bitrate);

  /// Whether retouches share the rate from the next packet on. They come in bursts, and cannot be
  /// tried again, so the coarseness must heed the bounds before they are reached.
  void set_retouched(bool retouched);

  /// `seconds` is the frame's duration. `frames_to_key` is 0 if it is a key, and nothing if no key
  /// is foreseen.
  [[nodiscard]] Allowance allow(double seconds, std::optional<std::int64_t> frames_to_key) const;
  /// `bytes` leaves out any part of a head. The first packet is set-up, and counts as on target.
  void spend(double seconds, std::size_t bytes, Kind kind);
  /// For a head after the first, which fits no window: the target is lower until it is paid for.
  void owe(std::size_t bytes) { owed_ += static_cast<double>(bytes); }

 private:
  struct Spent {
    double seconds;
    double bytes;
    double credit;  ///< its bytes, or its share if it was idle
    double share;   ///< of the target
  };

  /// The bytes that a frame has at the target, less what it pays back.
  [[nodiscard]] double share_of(double seconds) const;
  [[nodiscard]] double most_bytes(double seconds, std::optional<std::int64_t> frames_to_key,
                                  double reserve) const;
  /// A window that makes room for a key is short just before the key enters, unless it starts with
  /// a packet of this size.
  [[nodiscard]] double lead_size() const;
  [[nodiscard]] double least_bytes(double seconds) const;
  /// The debt as a share of the most that feedback should let it be.
  [[nodiscard]] double pressure(double seconds, std::optional<std::int64_t> frames_to_key) const;
  /// log2 of the coarseness at which a talking face takes about this many bytes a second.
  [[nodiscard]] double usual_level(double rate) const;
  [[nodiscard]] double within_range(double level) const;

  bool retouched_ = false;
  double rate_;           ///< bytes a second
  double level_;          ///< log2 of the coarseness when there is no debt
  double debt_ = 0;       ///< bytes spent beyond the target
  double owed_ = 0;       ///< bytes of heads
  double key_size_ = 64;  ///< bytes of the last key
  double age_ = 0;        ///< seconds since the target was set
  bool started_ = false;
  std::deque<Spent> window_;  ///< newest first
};

}  // namespace snhc
