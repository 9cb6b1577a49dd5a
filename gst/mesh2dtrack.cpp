// gst-launch-1.0 filesrc location=flag.mp4 ! decodebin ! videoconvert !
//     mesh2dtrack region="160,90 470,95 470,330 155,330" ! mesh2denc ! mp4mux !
//     filesink location=mesh.mp4

#include <optional>

#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/video_input.h"
#include "gst/mesh_tracking.h"
#include "mesh2d/mesh_buffer.h"

namespace snhc {
namespace {

class Mesh2dTrack final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "mesh2dtrack",
      .type_name = "GstMesh2dTrack",
      .long_name = "2D mesh tracker",
      .klass = "Filter/Analyzer/Video",
      .description = "Pins a mesh of triangles to an object in video, and follows it",
      .sink_caps = SNHC_RAW_VIDEO_CAPS,
      .src_caps = SNHC_MESH_MEDIA_TYPE};

  static Properties properties() { return MeshTracking::properties(); }

  using Filter::Filter;

 private:
  void set_caps(GstCaps* caps) override {
    const TrackInfo track = track_info_of(input_.emplace(caps).info());
    tracking_.set_caps(caps);
    set_frame_rate(track.frame_rate);
    set_output_caps(track_caps(kInfo.src_caps, track));
  }

  void process(GstBuffer* buffer) override {
    const MeshFrame frame = tracking_.track(input_->read(buffer).picture(), buffer);
    finish_frame(buffer_of(write_mesh_buffer(frame)));
  }

  void flush() override { tracking_.request_key(); }

  bool propose_allocation(GstQuery* query) override {
    return VideoInput::propose_allocation(query);
  }

  MeshTracking tracking_{element()};
  std::optional<VideoInput> input_;
};

}  // namespace

bool register_mesh2dtrack(GstPlugin* plugin) { return register_filter<Mesh2dTrack>(plugin); }

}  // namespace snhc
