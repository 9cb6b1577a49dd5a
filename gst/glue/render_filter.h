#pragma once

#include <atomic>
#include <optional>

#include "gst/glue/filter.h"
#include "gst/glue/video_output.h"

namespace snhc {

/// A filter that draws raw video from a track, at the size, rate and colours that downstream takes.
/// It repeats or drops frames for another rate, clips to the segment and obeys QoS.
class RenderFilter : public Filter {
 public:
  using Filter::Filter;

 protected:
  /// Takes in the next frame. It is called for each, whether or not that is then drawn.
  virtual void advance(GstBuffer* buffer) = 0;
  /// Draws the latest frame, in the track's colours.
  virtual void draw(const PictureSpan& picture) = 0;

 private:
  void set_caps(GstCaps* caps) final;
  void process(GstBuffer* buffer) final;
  void drain() final { grid_.reset(); }
  void flush() final;
  bool take_event(GstEvent* event) final;

  void negotiate();
  void show_at_output_rate(GstBuffer* buffer, const Timing& frame);
  void show_until(GstClockTime end);
  void show(Timing timing);
  bool skips_as_late(const Timing& timing);

  /// The output frames of a rate other than the input's.
  struct Grid {
    GstClockTime start = 0;
    std::uint64_t next = 0;
  };

  TrackInfo track_;
  CapsPtr caps_;  ///< of the output; null if downstream takes none
  Fraction output_rate_;
  std::optional<VideoOutput> output_;
  std::optional<Grid> grid_;
  bool discont_ = true;
  /// The running time before which a frame is of no use to downstream.
  std::atomic<GstClockTime> earliest_ = 0;
  std::atomic<double> proportion_ = 1;
  std::uint64_t shown_count_ = 0;
  std::uint64_t late_count_ = 0;
};

}  // namespace snhc
