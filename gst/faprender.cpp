// gst-launch-1.0 filesrc location=face.mp4 ! qtdemux ! fapdec ! faprender !
//     video/x-raw,height=720,framerate=60/1 ! videoconvert ! autovideosink

#include <optional>

#include "face/face_renderer.h"
#include "face/subdivision.h"
#include "gst/elements.h"
#include "gst/glue/face_buffer.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/render_filter.h"
#include "include/snhc.h"

namespace snhc {
namespace {

class FapRender final : public RenderFilter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "faprender",
      .type_name = "GstFapRender",
      .long_name = "Face renderer",
      .klass = "Codec/Decoder/Video",
      .description = "Draws FAPs on the head that comes with them, or on a built-in one",
      .sink_caps = SNHC_FAP_MEDIA_TYPE,
      .src_caps = SNHC_RAW_VIDEO_CAPS,
      // So that players plug it after faptextdec.
      .rank = GST_RANK_PRIMARY};

  static Properties properties() {
    const GType views = enum_type(
        "GstFapRenderView",
        {{static_cast<int>(FaceView::picture), "The person and the scene", "picture"},
         {static_cast<int>(FaceView::wireframe), "The face's mesh over the video", "wireframe"}});
    return {
        g_param_spec_enum("view", "View", "What is drawn", views,
                          static_cast<int>(FaceView::picture), kSetBeforeStart),
        g_param_spec_int("subdivision", "Subdivision",
                         "How often the head's spline patches are cut in four; 0 is the plain mesh",
                         0, kMostSubdivision, 0, kSetBeforeStart)};
  }

  using RenderFilter::RenderFilter;

 private:
  void advance(GstBuffer* buffer) override {
    // Not made at the start: decodebin would report a missing model as a missing plugin.
    if (!renderer_) {
      renderer_.emplace(static_cast<FaceView>(property<int>("view")), property<int>("subdivision"));
    }
    renderer_->advance(read_face_buffer(buffer));
  }

  void draw(const PictureSpan& picture) override { renderer_->draw(picture); }

  std::optional<FaceRenderer> renderer_;
};

}  // namespace

bool register_faprender(GstPlugin* plugin) { return register_filter<FapRender>(plugin); }

}  // namespace snhc
