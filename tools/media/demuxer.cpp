#include "tools/media/demuxer.h"

namespace snhc {
namespace {

/// In GStreamer 1.22 some of FFmpeg's demuxers, such as GIF's, ask for more at the end for ever.
void forbid_endless_reading(Pipeline& pipeline, GstElement* source, std::uintmax_t size) {
  constexpr int kMaxTries = 1000;
  constexpr auto kBeforeRead = static_cast<GstPadProbeType>(
      GST_PAD_PROBE_TYPE_PULL | GST_PAD_PROBE_TYPE_BLOCK | GST_PAD_PROBE_TYPE_BUFFER);
  pipeline.add_probe(source, "src", kBeforeRead, [size, tries = 0](GstPadProbeInfo* info) mutable {
    tries = info->offset < size ? 0 : tries + 1;
    if (tries > kMaxTries)
      throw Error("GStreamer cannot finish reading this format; convert it first");
    return GST_PAD_PROBE_PASS;
  });
}

}  // namespace

void add_demuxer(Pipeline& pipeline, const Path& file,
                 const std::function<void(GstPad*, int)>& on_track) {
  GstElement* source = pipeline.add("filesrc", {{"location", file}});
  forbid_endless_reading(pipeline, source, file_size(file));
  GstElement* demuxer = link_chain({source, pipeline.add("parsebin")});
  pipeline.on_pad_added(demuxer,
                        [on_track, count = 0](GstPad* pad) mutable { on_track(pad, count++); });
}

}  // namespace snhc
