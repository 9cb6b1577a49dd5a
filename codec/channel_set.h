#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/fap_table.h"
#include "codec/level_model.h"
#include "codec/motion_predictor.h"

namespace snhc {

constexpr int fap_of_channel(int channel) { return channel + kFirstLowLevelFap; }

/// Steps count 256ths of their channel's unit.
constexpr int kStepShift = 8;
constexpr std::int32_t kUnitStep = 1 << kStepShift;

/// A step at a scale (see FrameOutline). It is never finer than exact values need.
std::int32_t scaled_step(std::int32_t base_step, int scale, bool on_trellis);

/// The numbers that a track follows from one key to the next, in coding order, with all that
/// encoder and decoder both learn about them.
class ChannelSet {
 public:
  struct Channel {
    int id;                  ///< as fap_channel() and scene_channel() give it
    std::int32_t base_step;  ///< at scale 0
    std::int32_t step;
    std::int64_t position;  ///< in 4096ths of the unit
    bool on_trellis;        ///< see Grid
    bool coded = true;      ///< otherwise it stays where it is

    [[nodiscard]] float step_in_units() const { return static_cast<float>(step) / kUnitStep; }
    [[nodiscard]] std::int32_t value() const {
      return static_cast<std::int32_t>((position + kMotionOfStep / 2) >> kMotionShift);
    }
  };

  /// A ranked channel is a tracker's. A value beyond 32 bits is taken as the nearest within them.
  void add(int id, std::int32_t base_step, std::int64_t value, bool ranked, bool on_trellis);
  /// Changes all steps, and keeps what was learned.
  void set_scale(int scale);
  void set_zero(std::size_t index) { channels_[index].position = 0; }
  void set_coded(std::size_t index, bool coded) { channels_[index].coded = coded; }

  [[nodiscard]] std::size_t size() const { return channels_.size(); }
  [[nodiscard]] const Channel& operator[](std::size_t index) const { return channels_[index]; }
  [[nodiscard]] const MotionPredictor& predictor() const { return predictor_; }
  [[nodiscard]] const LevelModel& model() const { return model_; }

  /// Call before a frame's levels are chosen or coded.
  void prepare() { model_.prepare(predictor_); }

  /// Goes through the coded channels. `visit(index, clues, pull)` returns each one's level.
  template <class Visit>
  void walk(Visit visit) const {
    std::vector<std::int64_t> pulls(size());
    FrameActivity activity;
    for (std::size_t i = 0; i < size(); ++i) {
      if (!channels_[i].coded) continue;
      const Level level = visit(i, model_.clues(i, activity, pulls[i]), pulls[i]);
      activity = model_.after(i, activity, level);
      predictor_.add_pull(i, level, pulls);
    }
  }

  /// `levels` has one entry a channel, which is 0 for those that are not coded.
  template <class Coder>
  void code(Coder& coder, std::span<Level> levels) const {
    walk([&](std::size_t i, const LevelClues& clues, std::int64_t) {
      return levels[i] = model_.code(coder, clues, levels[i]);
    });
  }

  /// The levels that bring each channel nearest its target: within a step, or half off the trellis.
  [[nodiscard]] std::vector<Level> nearest_levels(std::span<const std::int32_t> targets) const;

  /// Moves the channels and learns. Throws DataError for a level that no 32-bit value calls for.
  void advance(std::span<const Level> levels);
  /// Ends a frame in which nothing moved.
  void rest() { predictor_.rest(); }

 private:
  [[nodiscard]] std::int64_t predicted_motion(std::size_t index, std::int64_t pull) const;

  std::vector<Channel> channels_;
  MotionPredictor predictor_;
  LevelModel model_;
  int scale_ = 0;
};

}  // namespace snhc
