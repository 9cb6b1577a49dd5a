#include "tools/media/demuxer.h"

namespace snhc {

void add_demuxer(Pipeline& pipeline, const Path& file,
                 const std::function<void(GstPad*, int)>& on_track) {
  GstElement* demuxer =
      link_chain({pipeline.add("filesrc", {{"location", file}}), pipeline.add("parsebin")});
  pipeline.on_pad_added(demuxer,
                        [on_track, count = 0](GstPad* pad) mutable { on_track(pad, count++); });
}

}  // namespace snhc
