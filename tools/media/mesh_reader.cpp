#include "tools/media/mesh_reader.h"

#include "gst/glue/caps.h"
#include "mesh2d/mesh_buffer.h"
#include "tools/media/sources.h"

namespace snhc {

TrackIndex read_mesh_track(const Media& media, Track& track) {
  MeshBufferReader reader;
  TrackIndexer indexer;
  track.frames = track.keys = 0;
  Pipeline pipeline(media.file);
  GstElement* sink =
      link_chain({add_decoded(pipeline, media, track), pipeline.add_filter(SNHC_MESH_MEDIA_TYPE),
                  pipeline.add("fakesink", {{"sync", "false"}})});
  const ObjectPtr<GstPad> pad(gst_element_get_static_pad(sink, "sink"));
  pipeline.add_probe(pad.get(), GST_PAD_PROBE_TYPE_BUFFER, [&](GstPadProbeInfo* info) {
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    if (!GST_BUFFER_PTS_IS_VALID(buffer)) throw DataError("a mesh frame has no time");
    if (track.frames++ == 0) {
      track.picture = track_info_of(CapsPtr(gst_pad_get_current_caps(pad.get())).get());
    }
    const MeshFrame frame = reader.read(MappedBuffer(buffer).bytes());
    track.keys += frame.topology != nullptr;
    indexer.add(static_cast<double>(buffer->pts) / GST_SECOND, frame);
    return GST_PAD_PROBE_OK;
  });
  pipeline.run();
  return indexer.index();
}

}  // namespace snhc
