#pragma once

#include <atomic>
#include <optional>

#include "gst/glue/filter.h"
#include "gst/glue/video_output.h"

namespace snhc {

/// A filter that draws raw video from a track, at the size, rate and colours that downstream takes.
/// It repeats, drops or makes frames for another rate, clips to the segment and obeys QoS.
class RenderFilter : public Filter {
 public:
  using Filter::Filter;

 protected:
  /// Takes in the next frame. It is called for each, whether or not that is then drawn.
  virtual void advance(GstBuffer* buffer) = 0;
  /// Draws the latest frame, in the track's colours.
  virtual void draw(const PictureSpan& picture) = 0;

  /// Sees each new track, and may fill in what that does not say.
  virtual void start_track(TrackInfo& /*track*/) {}
  /// Whether draw() heeds progress(). If so, a rate other than the track's costs a frame's delay.
  [[nodiscard]] virtual bool draws_between_frames() const { return false; }
  /// Whether what is drawn has the track's shape. If not, pixels are square unless asked otherwise.
  [[nodiscard]] virtual bool keeps_shape() const { return true; }
  /// Whether draw() fills alpha().
  [[nodiscard]] virtual bool draws_alpha() const { return false; }

  /// With a size and a colorimetry, even if the caps had none.
  [[nodiscard]] const TrackInfo& track() const { return track_; }
  /// What the track's samples mean.
  [[nodiscard]] SampleFormat sample_format() const;
  /// For draw(): that of the output.
  [[nodiscard]] float pixel_aspect() const { return pixel_aspect_; }
  /// For draw(): the time to show, from 0 at the frame before the latest to 1 at the latest.
  [[nodiscard]] float progress() const { return progress_; }
  /// For draw(): the picture's alpha plane. It has no data unless the output keeps alpha.
  [[nodiscard]] PlaneSpan<std::uint8_t> alpha() const { return alpha_; }

  // A decoder overrides these, and passes on what it has decoded.
  void set_caps(GstCaps* caps) override;
  void process(GstBuffer* buffer) override;
  void drain() override;
  void flush() override;
  bool take_event(GstEvent* event) override;
  /// For process(): a frame that is not to be shown, but that the next depends on.
  void lead_in(GstBuffer* buffer) { advance(buffer); }

 private:
  void negotiate();
  void show_at_output_rate(GstBuffer* buffer, const Timing& frame);
  void show_between(GstBuffer* buffer, const Timing& frame);
  void start_grid(const Timing& frame);
  [[nodiscard]] bool grid_reaches(GstClockTime time) const;
  void show_until(GstClockTime end);
  void show(Timing timing);
  bool skips_as_late(const Timing& timing);

  /// The output frames of a rate other than the input's.
  struct Grid {
    GstClockTime start = 0;
    std::uint64_t next = 0;
    Timing latest;  ///< of the input
  };

  TrackInfo track_;
  CapsPtr caps_;  ///< of the output; null if downstream takes none
  Fraction output_rate_;
  std::optional<VideoOutput> output_;
  std::optional<Grid> grid_;
  std::optional<GstClockTime> grid_start_;  ///< outlasts a seek
  float progress_ = 1;
  float pixel_aspect_ = 1;
  PlaneSpan<std::uint8_t> alpha_;
  bool discont_ = true;
  /// The running time before which a frame is of no use to downstream.
  std::atomic<GstClockTime> earliest_ = 0;
  std::atomic<double> proportion_ = 1;
  std::uint64_t shown_count_ = 0;
  std::uint64_t late_count_ = 0;
};

}  // namespace snhc
