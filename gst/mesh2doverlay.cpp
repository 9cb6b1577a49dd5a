// gst-launch-1.0 v4l2src ! videoconvert ! mesh2doverlay location=logo.png
//     region="160,90 470,95 470,330 155,330" ! videoconvert ! autovideosink

#include <array>
#include <optional>
#include <utility>

#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/joining_filter.h"
#include "gst/glue/layer_blend.h"
#include "gst/glue/picture_property.h"
#include "gst/glue/video_input.h"
#include "gst/mesh_tracking.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_overlay.h"

namespace snhc {
namespace {

constexpr const char* kMeshPad = "mesh";
constexpr const char* kTexturePad = "texture";

/// The latest frame of a second video, as a picture.
class VideoTexture {
 public:
  void take(const TimedBuffer& frame) {
    if (!frame.caps) throw WrongTypeError("the texture input has no caps");
    UprightVideo upright = frame.upright;
    CapsPtr caps = upright.take_caps(frame.caps.get());
    if (!caps_ || !gst_caps_is_equal(caps_.get(), caps.get())) {
      const GstVideoInfo given = video_info_of(caps.get());
      gst_video_info_set_interlaced_format(&rgba_, GST_VIDEO_FORMAT_RGBA, given.interlace_mode,
                                           given.width, given.height);
      rgba_.fps_n = given.fps_n;
      rgba_.fps_d = given.fps_d;
      pixel_aspect_ = static_cast<float>(given.par_n) / static_cast<float>(given.par_d);
      converter_.emplace(given, rgba_);
      caps_ = std::move(caps);
    }
    auto picture = std::make_shared<Plane<Rgba>>(rgba_.width, rgba_.height);
    const BufferPtr wrapped(gst_buffer_new_wrapped_full(
        GstMemoryFlags{}, picture->row(0), rgba_.size, 0, rgba_.size, nullptr, nullptr));
    const BufferPtr turned = upright.turn(BufferPtr(gst_buffer_ref(frame.buffer.get())));
    converter_->convert(turned.get(), wrapped.get());
    picture_ = std::move(picture);
  }

  /// Null before the first frame.
  [[nodiscard]] const std::shared_ptr<const Plane<Rgba>>& picture() const { return picture_; }
  [[nodiscard]] float pixel_aspect() const { return pixel_aspect_; }

 private:
  CapsPtr caps_;
  GstVideoInfo rgba_{};
  std::optional<FrameConverter> converter_;
  std::shared_ptr<const Plane<Rgba>> picture_;
  float pixel_aspect_ = 1;
};

class MeshOverlayFilter final : public JoiningFilter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "mesh2doverlay",
      .type_name = "GstMesh2dOverlay",
      .long_name = "2D mesh overlay",
      .klass = "Filter/Effect/Video",
      .description = "Pins a picture or a second video to an object that moves and bends",
      .sink_caps = SNHC_RAW_VIDEO_CAPS,
      .src_caps = SNHC_RAW_VIDEO_CAPS};
  static constexpr std::array kRequestPads{RequestPad{kMeshPad, SNHC_MESH_MEDIA_TYPE},
                                           RequestPad{kTexturePad, SNHC_RAW_VIDEO_CAPS}};

  static Properties properties() {
    const OverlayStyle defaults;
    const GType fits = enum_type(
        "GstMesh2dOverlaySizing",
        {{static_cast<int>(Fit::contain), "Show all of the picture, in its own shape", "contain"},
         {static_cast<int>(Fit::stretch), "Give the picture the region's shape", "stretch"},
         {static_cast<int>(Fit::cover), "Fill the region, and crop the picture", "cover"}});
    Properties all = MeshTracking::properties();
    all.insert(
        all.end(),
        {g_param_spec_string("location", "Location",
                             "The picture file to attach; with none, the wireframe is drawn",
                             nullptr, kSetAnyTime),
         g_param_spec_enum("sizing", "Sizing", "How the picture is laid in the region", fits,
                           static_cast<int>(defaults.fit), kSetAnyTime),
         g_param_spec_double("alpha", "Alpha",
                             "Multiplies the picture's alpha: 0 is invisible, 1 as it is", 0, 1,
                             defaults.opacity, kSetAnyTime),
         g_param_spec_boolean("wireframe", "Wireframe", "Draw the mesh's edges too",
                              defaults.wireframe, kSetAnyTime),
         g_param_spec_boolean("occlusion", "Occlusion", "Go behind what hides the object",
                              defaults.occlusion, kSetAnyTime),
         g_param_spec_boolean("shading", "Shading", "Follow changes in the light on the object",
                              defaults.shading, kSetAnyTime)});
    return all;
  }

  explicit MeshOverlayFilter(GstElement* element)
      : JoiningFilter(element), tracking_(element), location_(element, "location") {}

 private:
  void set_caps(GstCaps* caps) override {
    const TrackInfo video = track_info_of(input_.emplace(caps).info());
    given_ = video_info_of(caps);
    format_ = sample_format_of(input_->info());
    if (overlay_) overlay_->change_video(format_);
    tracking_.set_caps(caps);
    set_frame_rate(video.frame_rate);
    set_output_caps(CapsPtr(gst_caps_ref(caps)));
  }

  void process(GstBuffer* input) override {
    const Layer* layer = draw(input);
    finish_frame(overlaid_frame(given_, take_input(), layer, format_));
  }

  /// Null if there is nothing to draw.
  const Layer* draw(GstBuffer* buffer) {
    const MappedFrame video = input_->read(buffer);
    const auto stored = take_due(kMeshPad);
    if (stored.has_value() != std::exchange(was_stored_, stored.has_value())) {
      overlay_.reset();
      tracking_.request_key();
    }
    if (stored) {
      follow_track(*stored);
    } else {
      const MeshFrame frame = tracking_.track(video.picture(), buffer);
      if (!overlay_ || tracking_.started_object()) overlay_.emplace(format_, tracking_.outline());
      overlay_->advance(frame);
    }
    const auto second = take_due(kTexturePad);
    if (second && second->flushed) texture_ = {};
    if (second && !second->buffers.empty()) texture_.take(second->buffers.back());
    if (!overlay_ || (second && !texture_.picture())) return nullptr;
    overlay_->set_picture(second ? texture_.picture() : location_.get(),
                          second ? texture_.pixel_aspect() : 1);
    return &overlay_->draw(video.picture(), style());
  }

  void follow_track(const Due& due) {
    if (!overlay_) overlay_.emplace(format_);
    if (due.flushed) overlay_->advance({});
    for (const TimedBuffer& frame : due.buffers) {
      if (!frame.caps) throw WrongTypeError("the mesh input has no caps");
      // The video may have been scaled since it was tracked.
      const TrackInfo track = track_info_of(frame.caps.get());
      const auto scale = [](int side, int tracked) {
        return tracked != 0 ? static_cast<float>(side) / static_cast<float>(tracked) : 1;
      };
      overlay_->advance(reader_.read(MappedBuffer(frame.buffer.get()).bytes()),
                        {scale(given_.width, track.width), scale(given_.height, track.height)});
      track_end_ = frame.end;
    }
    if (due.buffers.empty() && running_time() + kTolerance >= track_end_) overlay_->advance({});
  }

  [[nodiscard]] OverlayStyle style() const {
    return {.fit = static_cast<Fit>(property<int>("sizing")),
            .opacity = static_cast<float>(property<double>("alpha")),
            .wireframe = property<gboolean>("wireframe") != FALSE,
            .occlusion = property<gboolean>("occlusion") != FALSE,
            .shading = property<gboolean>("shading") != FALSE};
  }

  bool propose_allocation(GstQuery* query) override {
    return VideoInput::propose_allocation(query);
  }

  MeshTracking tracking_;
  PictureProperty location_;
  VideoTexture texture_;
  MeshBufferReader reader_;
  GstClockTimeDiff track_end_ = 0;  ///< of the latest stored frame
  bool was_stored_ = false;
  GstVideoInfo given_{};
  SampleFormat format_;
  std::optional<VideoInput> input_;
  std::optional<MeshOverlay> overlay_;
};

}  // namespace

bool register_mesh2doverlay(GstPlugin* plugin) {
  return register_filter<MeshOverlayFilter>(plugin);
}

}  // namespace snhc
