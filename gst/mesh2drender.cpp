// gst-launch-1.0 filesrc location=object.mp4 ! qtdemux ! mesh2ddec ! mesh2drender !
//     video/x-raw,framerate=60/1 ! videoconvert ! autovideosink

#include "gst/elements.h"
#include "gst/glue/filter_element.h"
#include "gst/mesh_render_filter.h"

namespace snhc {
namespace {

class MeshRender final : public MeshRenderFilter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "mesh2drender",
      .type_name = "GstMesh2dRender",
      .long_name = "2D mesh renderer",
      .klass = "Codec/Decoder/Video",
      .description = "Redraws an object, or animates a picture, from a mesh track",
      .sink_caps = SNHC_MESH_MEDIA_TYPE,
      .src_caps = SNHC_RAW_VIDEO_CAPS,
      // So that players plug it after mesh2dtextdec.
      .rank = GST_RANK_PRIMARY};

  using MeshRenderFilter::MeshRenderFilter;
};

}  // namespace

bool register_mesh2drender(GstPlugin* plugin) { return register_filter<MeshRender>(plugin); }

}  // namespace snhc
