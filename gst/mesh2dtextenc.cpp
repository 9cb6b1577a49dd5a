// gst-launch-1.0 filesrc location=mesh.mp4 ! qtdemux ! mesh2ddec ! mesh2dtextenc !
//     filesink location=mesh.jsonl

#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_text.h"

namespace snhc {
namespace {

class Mesh2dTextEnc final : public Filter {
 public:
  static constexpr ElementInfo kInfo{.name = "mesh2dtextenc",
                                     .type_name = "GstMesh2dTextEnc",
                                     .long_name = "2D mesh text encoder",
                                     .klass = "Codec/Encoder/Metadata",
                                     .description = "Writes a mesh track as JSON Lines",
                                     .sink_caps = SNHC_MESH_MEDIA_TYPE,
                                     .src_caps = SNHC_MESH_TEXT_TYPE};

  using Filter::Filter;

 private:
  void set_caps(GstCaps* caps) override {
    set_frame_rate(track_info_of(caps).frame_rate);
    set_output_caps(CapsPtr(gst_caps_from_string(kInfo.src_caps)));
  }

  void process(GstBuffer* buffer) override {
    const MeshFrame frame = reader_.read(MappedBuffer(buffer).bytes());
    finish_frame(buffer_of(mesh_json_line(running_seconds(), frame)));
  }

  /// Running time ascends across segments, and is what pairs the frame with its video. It is
  /// negative for a frame before the segment.
  [[nodiscard]] double running_seconds() const {
    guint64 time = 0;
    const int sign =
        gst_segment_to_running_time_full(&segment(), GST_FORMAT_TIME, frame_timing().pts, &time);
    return sign * static_cast<double>(time) / GST_SECOND;
  }

  MeshBufferReader reader_;
};

}  // namespace

bool register_mesh2dtextenc(GstPlugin* plugin) { return register_filter<Mesh2dTextEnc>(plugin); }

}  // namespace snhc
