// gst-launch-1.0 filesrc location=object.mp4 ! qtdemux ! mesh2ddec ! videoconvert ! autovideosink

#include <optional>
#include <utility>

#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/unknown_carrier.h"
#include "gst/mesh_recall.h"
#include "gst/mesh_render_filter.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_decoder.h"

namespace snhc {
namespace {

class Mesh2dDec : public MeshRenderFilter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "mesh2ddec",
      .type_name = "GstMesh2dDec",
      .long_name = "2D mesh decoder",
      .klass = "Codec/Decoder/Video",
      .description = "Decodes a mesh track, and draws it if downstream takes only video",
      .sink_caps = SNHC_PARSED_MESH_CAPS "; " SNHC_CARRIER_CAPS,
      .src_caps = SNHC_MESH_MEDIA_TYPE "; " SNHC_RAW_VIDEO_CAPS};

  using MeshRenderFilter::MeshRenderFilter;

  GstFlowReturn chain(BufferPtr buffer) override {
    if (!has_jumped(buffer.get())) return Filter::chain(std::move(buffer));
    return recall_.enter(std::move(buffer), segment(),
                         [this](BufferPtr sample) { return Filter::chain(std::move(sample)); });
  }

 private:
  void set_caps(GstCaps* caps) override {
    if (gst_structure_has_name(gst_caps_get_structure(caps, 0), SNHC_CODED_MESH_TYPE)) return;
    refuse_unknown_carrier(caps);
    if (carries_face(caps)) throw WrongTypeError("this is a face track, not a mesh track");
    if (!carries_mesh(caps))
      throw WrongTypeError("this is ordinary MPEG-4 video, not a mesh track");
  }

  void process(GstBuffer* buffer) override {
    if (has_jumped(buffer)) textured_key_ = recall_texture(recall_, buffer, segment());
    if (GST_BUFFER_IS_DISCONT(buffer)) decoder_.mark_discontinuity();
    const std::optional<DecodedMesh> decoded = decoder_.decode(MappedBuffer(buffer).bytes());
    if (decoder_.continued()) {
      join_newest_frame();
    } else {
      skip_to_frame(newest_frame());
    }
    ask_for_key();
    if (!decoded) return;
    if (decoded->track != coded_track_) start_output(decoded->track);
    if (const auto key = std::exchange(textured_key_, {})) {
      BufferPtr unseen = buffer_of(write_mesh_buffer(*key));
      draws_ ? lead_in(unseen.get()) : push_lead_in(std::move(unseen), frame_timing().pts);
    }
    BufferPtr mesh = buffer_of(write_mesh_buffer(decoded->frame));
    draws_ ? MeshRenderFilter::process(mesh.get()) : finish_frame(std::move(mesh));
  }

  void start_output(const TrackInfo& track) {
    if (!coded_track_) draws_ = !can_give_meshes();
    coded_track_ = track;
    CapsPtr caps = track_caps(SNHC_MESH_MEDIA_TYPE, track);
    if (draws_) {
      drain();
      MeshRenderFilter::set_caps(caps.get());
    } else {
      set_frame_rate(track.frame_rate);
      set_output_caps(std::move(caps));
    }
  }

  [[nodiscard]] bool can_give_meshes() const {
    const CapsPtr possible(gst_pad_get_pad_template_caps(src_pad()));
    const CapsPtr taken(gst_pad_peer_query_caps(src_pad(), possible.get()));
    return gst_caps_can_intersect(taken.get(),
                                  CapsPtr(gst_caps_new_empty_simple(SNHC_MESH_MEDIA_TYPE)).get());
  }

  /// Asks once for each loss. An RTP session turns the event into feedback to the sender.
  void ask_for_key() {
    if (!std::exchange(needed_key_, decoder_.needs_key()) && needed_key_) {
      push_upstream(EventPtr(gst_video_event_new_upstream_force_key_unit(
          GST_CLOCK_TIME_NONE, !coded_track_, ++request_count_)));
    }
  }

  void end_stream() override {
    // A demuxer rightly stops inside a frame that outlasts the segment.
    if (!GST_CLOCK_TIME_IS_VALID(segment().stop)) decoder_.finish();
  }

  void flush() override {
    MeshRenderFilter::flush();
    decoder_ = {};
    needed_key_ = false;
  }

  bool take_event(GstEvent* event) override {
    if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) recall_.forget();
    return MeshRenderFilter::take_event(event);
  }

  [[nodiscard]] bool can_reverse() const override { return false; }

  MeshDecoder decoder_;
  TrackRecall recall_{element(), mesh_key_number};
  std::optional<MeshFrame> textured_key_;  ///< one that a seek has passed over
  std::optional<TrackInfo> coded_track_;
  bool draws_ = false;
  bool needed_key_ = false;
  guint request_count_ = 0;
};

/// The decoder that players plug. It gives only video, since decodebin3 plugs nothing after it.
class Mesh2dVideoDec final : public Mesh2dDec {
 public:
  static constexpr ElementInfo kInfo{.name = "mesh2dvideodec",
                                     .type_name = "GstMesh2dVideoDec",
                                     .long_name = "2D mesh video decoder",
                                     .klass = "Codec/Decoder/Video",
                                     .description = "Decodes a mesh track and draws it",
                                     .sink_caps = SNHC_PARSED_MESH_CAPS,
                                     .src_caps = SNHC_RAW_VIDEO_CAPS,
                                     .rank = GST_RANK_PRIMARY};

  using Mesh2dDec::Mesh2dDec;
};

}  // namespace

bool register_mesh2ddec(GstPlugin* plugin) {
  return register_filter<Mesh2dDec>(plugin) && register_filter<Mesh2dVideoDec>(plugin);
}

}  // namespace snhc
