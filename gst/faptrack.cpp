// gst-launch-1.0 v4l2src ! videoconvert ! faptrack ! faprender ! videoconvert ! autovideosink

#include <optional>
#include <utility>

#include "face/model_file.h"
#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/face_buffer.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/video_input.h"
#include "gst/unit_names.h"
#include "tracker/face_tracker.h"

namespace snhc {
namespace {

constexpr int kMaxThreads = 64;

/// Whether one tracker can go on from the first video to the second.
bool same_pictures(TrackInfo before, const TrackInfo& after) {
  before.frame_rate = after.frame_rate;
  return before == after;
}

class FapTrack final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "faptrack",
      .type_name = "GstFapTrack",
      .long_name = "Face tracker",
      .klass = "Filter/Analyzer/Video",
      .description = "Finds a face in video, and gives its head and its MPEG-4 FAPs for each frame",
      .sink_caps = SNHC_RAW_VIDEO_CAPS,
      .src_caps = SNHC_FAP_MEDIA_TYPE};

  static Properties properties() {
    const TrackerOptions defaults;
    const GType methods = enum_type(
        "GstFapTrackMethod",
        {{static_cast<int>(TrackMethod::dense), "Landmarks, refined on the face's pixels", "dense"},
         {static_cast<int>(TrackMethod::landmarks), "Landmarks alone", "landmarks"},
         {static_cast<int>(TrackMethod::pbvd),
          "Units of Bezier volumes, fitted to matched templates", "pbvd"}});
    return {g_param_spec_enum("method", "Method", "How pose and FAPs are estimated", methods,
                              static_cast<int>(defaults.method), kSetBeforeStart),
            g_param_spec_int("threads", "Threads", "The most threads to work on", 1, kMaxThreads,
                             defaults.threads, kSetBeforeStart),
            units_property()};
  }

  explicit FapTrack(GstElement* element)
      : Filter(element),
        options_{.method = static_cast<TrackMethod>(property<int>("method")),
                 .format = {},
                 .threads = property<int>("threads"),
                 .units = chosen_units(
                     element, property<int>("method") == static_cast<int>(TrackMethod::pbvd))} {
    // Without the model, fail before a camera is opened or a file is written.
    read_model_asset(ModelAsset::canonical_face);
  }

 private:
  void set_caps(GstCaps* caps) override {
    const GstVideoInfo& video = input_.emplace(caps).info();
    const TrackInfo track = track_info_of(video);
    if (!tracker_ || !same_pictures(track_, track)) {
      options_.format = sample_format_of(video);
      tracker_.emplace(options_);
      head_ = nullptr;
    }
    track_ = track;
    set_frame_rate(track.frame_rate);
    set_latency(time_of_frames(FaceTracker::kHeldPictures, track.frame_rate));
    set_output_caps(with_unit_names(track_caps(SNHC_FAP_MEDIA_TYPE, track), options_.units));
  }

  void process(GstBuffer* buffer) override {
    finish(tracker_->track(input_->read(buffer).picture()));
  }

  void drain() override {
    if (tracker_) finish(tracker_->drain());
  }

  void flush() override {
    if (!tracker_) return;
    for (const FaceFrame& frame : tracker_->drain()) {
      if (frame.head) head_ = frame.head;
    }
    owes_head_ = true;
  }

  bool propose_allocation(GstQuery* query) override {
    return VideoInput::propose_allocation(query);
  }

  void finish(std::vector<FaceFrame> frames) {
    for (FaceFrame& frame : frames) {
      if (frame.head) head_ = frame.head;
      if (std::exchange(owes_head_, false)) frame.head = head_;
      finish_frame(face_buffer(frame));
    }
  }

  TrackerOptions options_;
  TrackInfo track_;
  std::optional<VideoInput> input_;
  std::optional<FaceTracker> tracker_;
  std::shared_ptr<const Bytes> head_;
  bool owes_head_ = false;  ///< a flush may have swept it away
};

}  // namespace

bool register_faptrack(GstPlugin* plugin) { return register_filter<FapTrack>(plugin); }

}  // namespace snhc
