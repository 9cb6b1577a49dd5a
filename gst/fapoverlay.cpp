// gst-launch-1.0 v4l2src ! videoconvert ! fapoverlay location=paint.png ! videoconvert !
//     autovideosink

#include <optional>
#include <utility>

#include "face/face_paint.h"
#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/layer_blend.h"
#include "gst/glue/picture_property.h"
#include "gst/glue/video_input.h"
#include "tracker/skin_tracker.h"

namespace snhc {
namespace {

class FapOverlay final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "fapoverlay",
      .type_name = "GstFapOverlay",
      .long_name = "Face paint",
      .klass = "Filter/Effect/Video",
      .description = "Paints a picture on a face, following its motion and expression",
      .sink_caps = SNHC_RAW_VIDEO_CAPS,
      .src_caps = SNHC_RAW_VIDEO_CAPS};

  static Properties properties() {
    const PaintStyle defaults;
    return {g_param_spec_string("location", "Location",
                                "The picture file, laid over a front view of the neutral face; "
                                "with none, the face's mesh is drawn",
                                nullptr, kSetAnyTime),
            g_param_spec_int("face", "Face",
                             "Whom to paint: 0 is the largest face at the start, 1 the next", 0,
                             kMaxFaces - 1, 0, kSetBeforeStart),
            g_param_spec_double("alpha", "Alpha",
                                "Multiplies the picture's alpha: 0 is invisible, 1 as it is", 0, 1,
                                defaults.opacity, kSetAnyTime),
            g_param_spec_boolean("occlusion", "Occlusion", "Go behind what hides the face",
                                 defaults.occlusion, kSetAnyTime),
            g_param_spec_boolean("shading", "Shading", "Take the light and shade of the skin",
                                 defaults.shading, kSetAnyTime)};
  }

  explicit FapOverlay(GstElement* element) : Filter(element), location_(element, "location") {
    proxy_caps();
    // Without the model, fail before a camera is opened or a file is written.
    canonical_shape();
  }

 private:
  void set_caps(GstCaps* caps) override {
    const GstVideoInfo& video = input_.emplace(caps).info();
    given_ = video_info_of(caps);
    TrackInfo pictures = track_info_of(video);
    set_frame_rate(std::exchange(pictures.frame_rate, {}));
    if (!tracker_ || pictures != pictures_) {
      format_ = sample_format_of(video);
      tracker_.emplace(format_, property<int>("face"));
      paint_.emplace(format_);
    }
    pictures_ = pictures;
    set_output_caps(CapsPtr(gst_caps_ref(caps)));
  }

  void process(GstBuffer* input) override {
    const Layer* layer = draw(input);
    finish_frame(overlaid_frame(given_, take_input(), layer, format_));
  }

  /// Null if there is nothing to draw.
  const Layer* draw(GstBuffer* buffer) {
    paint_->set_picture(location_.get());
    const MappedFrame video = input_->read(buffer);
    const SeenSkin* skin = tracker_->track(video.picture());
    if (skin == nullptr) return nullptr;
    if (skin->is_new) paint_->forget_face();
    return &paint_->draw(
        video.picture(), {skin->points, skin->clearness},
        {.opacity = skin->confidence * static_cast<float>(property<double>("alpha")),
         .occlusion = property<gboolean>("occlusion") != FALSE,
         .shading = property<gboolean>("shading") != FALSE});
  }

  void flush() override {
    if (!tracker_) return;
    tracker_->forget_motion();
    paint_->forget_face();
  }

  bool propose_allocation(GstQuery* query) override {
    return VideoInput::propose_allocation(query);
  }

  PictureProperty location_;
  GstVideoInfo given_{};
  TrackInfo pictures_;  ///< without their rate
  SampleFormat format_;
  std::optional<VideoInput> input_;
  std::optional<SkinTracker> tracker_;
  std::optional<FacePaint> paint_;
};

}  // namespace

bool register_fapoverlay(GstPlugin* plugin) { return register_filter<FapOverlay>(plugin); }

}  // namespace snhc
