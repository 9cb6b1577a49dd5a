// gst-launch-1.0 filesrc location=motion.jsonl ! mesh2dtextdec ! mesh2drender texture=still.png !
//     videoconvert ! autovideosink

#include <cmath>
#include <optional>
#include <utility>

#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/text_filter.h"
#include "gst/glue/text_type.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_text.h"

namespace snhc {
namespace {

/// Lines that are further apart than this are poses to move between, and no frames of a video.
constexpr GstClockTimeDiff kLongestFrame = GST_SECOND / 5;

GstClockTimeDiff time_of(const TimedMesh& mesh) { return std::llround(mesh.seconds * GST_SECOND); }

class Mesh2dTextDec final : public TextFilter {
 public:
  static constexpr ElementInfo kInfo{.name = "mesh2dtextdec",
                                     .type_name = "GstMesh2dTextDec",
                                     .long_name = "2D mesh text decoder",
                                     .klass = "Codec/Parser/Video",
                                     .description = "Reads a mesh track from JSON Lines",
                                     .sink_caps = SNHC_MESH_TEXT_TYPE,
                                     .src_caps = SNHC_MESH_MEDIA_TYPE,
                                     .rank = GST_RANK_PRIMARY};

  using TextFilter::TextFilter;

 private:
  /// One reading of the text from its start.
  struct Pass {
    MeshTextReader reader;
    std::optional<GstSegment> segment;
    std::optional<TimedMesh> held;  ///< until the next line gives its duration
    GstClockTimeDiff last_step = GST_SECOND;
    std::shared_ptr<const Topology> owed_key;  ///< from before the segment
    bool pushed = false;
    bool past_stop = false;
  };

  void flush() override { pass_ = {}; }

  void process(GstBuffer* buffer) override {
    finish_frame();
    if (!pass_.past_stop) pass_.reader.push(MappedBuffer(buffer).bytes());
    send_frames();
  }

  void end_stream() override {
    pass_.reader.finish();
    send_frames();
    if (pass_.past_stop || !flowing()) return;
    if (!pass_.held) throw DataError("the text has no mesh");
    const GstClockTimeDiff end =
        time_of(*pass_.held) + (pass_.last_step <= kLongestFrame
                                    ? pass_.last_step
                                    : GstClockTimeDiff(time_of_frames(1, kDefaultFrameRate)));
    set_duration(std::max<GstClockTimeDiff>(end, 0));
    send_frame(std::move(*pass_.held), end);
  }

  void send_frames() {
    while (flowing() && !pass_.past_stop) {
      std::optional<TimedMesh> mesh = pass_.reader.next();
      if (!mesh) return;
      const GstClockTimeDiff time = time_of(*mesh);
      if (auto before = std::exchange(pass_.held, std::move(mesh))) {
        pass_.last_step = time - time_of(*before);
        send_frame(std::move(*before), time);
      }
    }
    if (pass_.past_stop) report_flow(GST_FLOW_EOS);
  }

  void send_frame(TimedMesh mesh, GstClockTimeDiff end) {
    if (!pass_.segment) {
      set_output_caps(track_caps(kInfo.src_caps, {}));
      pass_.segment = start_segment();
    }
    const GstSegment wanted = pass_.segment.value();
    MeshFrame& frame = mesh.frame;
    if (frame.topology) pass_.owed_key = frame.topology;
    if (std::cmp_less_equal(end, wanted.start)) return;
    const auto start = static_cast<GstClockTime>(std::max<GstClockTimeDiff>(time_of(mesh), 0));
    pass_.past_stop = start >= wanted.stop;
    if (pass_.past_stop) return;
    if (frame.nodes.empty()) {
      frame.hidden.clear();
    } else {
      frame.topology = std::exchange(pass_.owed_key, nullptr);
    }
    BufferPtr buffer = buffer_of(write_mesh_buffer(frame));
    Timing{start, end - start, !std::exchange(pass_.pushed, true)}.stamp(buffer.get());
    push(std::move(buffer));
  }

  Pass pass_;
};

}  // namespace

bool register_mesh2dtextdec(GstPlugin* plugin) {
  return register_filter<Mesh2dTextDec>(plugin) &&
         register_text_type(plugin, SNHC_MESH_TEXT_TYPE, nullptr, starts_like_mesh_text);
}

}  // namespace snhc
