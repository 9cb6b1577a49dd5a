// gst-launch-1.0 filesrc location=flag.mp4 ! decodebin ! videoconvert !
//     mesh2denc region="160,90 470,95 470,330 155,330" ! mp4mux ! filesink location=object.mp4

#include <algorithm>
#include <optional>
#include <utility>

#include "gst/bare_iso_output.h"
#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/frame_gaps.h"
#include "gst/glue/key_requests.h"
#include "gst/glue/video_input.h"
#include "gst/mesh_tracking.h"
#include "gst/timed_packet.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_encoder.h"

namespace snhc {
namespace {

class Mesh2dEnc final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "mesh2denc",
      .type_name = "GstMesh2dEnc",
      .long_name = "2D mesh encoder",
      .klass = "Codec/Encoder/Video",
      .description = "Codes a mesh, or an object in video, as a track that stock muxers carry",
      .sink_caps = SNHC_MESH_MEDIA_TYPE "; " SNHC_RAW_VIDEO_CAPS,
      .src_caps = SNHC_CARRIER_CAPS
      ", parsed = (boolean) true, width = (int) 16, "
      "height = (int) 16, framerate = (fraction) [ 0, max ]; " SNHC_BARE_MESH_CAPS};

  static Properties properties() {
    const MeshEncoderOptions defaults;
    const GType syntaxes = enum_type(
        "GstMesh2dEncSyntax", {{0, "This plugin's own, which carries all of a track", "extended"},
                               {1, "MPEG-4's mesh object: geometry and motion only", "iso"}});
    Properties all{
        g_param_spec_enum("syntax", "Syntax", "The syntax of the stream", syntaxes, 0,
                          kSetBeforeStart),
        g_param_spec_boolean("texture", "Texture", "Send the keys' textures (false: motion alone)",
                             defaults.texture, kSetBeforeStart),
        g_param_spec_int(
            "precision", "Precision",
            "Bits of a node's place after the point: 3 is 1/8 pixel (syntax=iso has 1)", 0,
            kMaxMeshPrecision, defaults.precision, kSetBeforeStart),
        g_param_spec_int("key-interval", "Key interval",
                         "Frames from one key frame to the next (0: no regular key frames; with "
                         "syntax=iso it is 0 until set)",
                         0, G_MAXINT, defaults.key_interval, kSetAnyTime)};
    std::ranges::copy(MeshTracking::properties(), std::back_inserter(all));
    return all;
  }

  using Filter::Filter;

 private:
  void set_caps(GstCaps* caps) override {
    input_.reset();
    if (!gst_structure_has_name(gst_caps_get_structure(caps, 0), SNHC_MESH_MEDIA_TYPE)) {
      input_.emplace(caps);
      tracking_.set_caps(caps);
    } else if (property_is_set(element(), "region") || property_is_set(element(), "mask")) {
      post_warnings(element(), {"the input is a mesh already, so region and mask are ignored"});
    }
    const TrackInfo track = input_ ? track_info_of(input_->info()) : track_info_of(caps);
    set_frame_rate(track.frame_rate);
    frame_rate_ = track.frame_rate;
    if (encoder_) {
      encoder_->set_track(track);
    } else {
      start(track);
    }
  }

  /// The output's caps stay, since muxers refuse a change. The key frames tell the decoder of one.
  void start(const TrackInfo& track) {
    const int precision = property<int>("precision");
    if (syntax_ == MeshSyntax::iso && precision != 1 && property_is_set(element(), "precision")) {
      post_warnings(element(), {"the iso syntax has only half pixels, so precision is ignored"});
    }
    encoder_.emplace(
        track, MeshEncoderOptions{syntax_, property<gboolean>("texture") != FALSE, precision});
    CapsPtr carrier = carrier_caps(tag_of(syntax_), track.frame_rate);
    const CapsPtr taken(gst_pad_peer_query_caps(src_pad(), nullptr));
    if (syntax_ == MeshSyntax::extended ||
        (!gst_caps_is_any(taken.get()) && gst_caps_can_intersect(taken.get(), carrier.get()))) {
      return set_output_caps(std::move(carrier));
    }
    bare_output_.emplace(src_pad(), IsoMeshJoiner{});
    set_output_caps(CapsPtr(gst_caps_from_string(SNHC_BARE_MESH_CAPS)));
  }

  void process(GstBuffer* buffer) override {
    const MeshFrame frame = input_ ? tracking_.track(input_->read(buffer).picture(), buffer)
                                   : read_mesh_buffer(MappedBuffer(buffer).bytes());
    const Timing timing = frame_timing();
    if (auto due = requests_.take_due(
            gst_segment_to_running_time(&segment(), GST_FORMAT_TIME, timing.pts))) {
      encoder_->force_key(due->all_headers);
      forced_ = due;
    }
    const bool regular = syntax_ != MeshSyntax::iso || property_is_set(element(), "key-interval");
    encoder_->set_key_interval(regular ? property<int>("key-interval") : 0);
    encoder_->skip_frames(gaps_.before(GST_BUFFER_PTS(buffer), frame_rate_));
    const std::vector<Packet> packets = encoder_->encode(frame);
    post_warnings(element(), encoder_->take_warnings());
    finish(packets, timing);
  }

  void finish(const std::vector<Packet>& packets, const Timing& frame) {
    if (forced_ && packets[0].key) {
      push_event(std::exchange(forced_, std::nullopt)->announcement(segment(), frame.pts));
    }
    for (std::size_t n = 0; n < packets.size(); ++n) {
      Timing timing = part_of_frame(frame, n, packets.size());
      // To a decoder the flag means that packets were lost, whatever happened to the source.
      timing.discont = frame.discont && packets[n].key;
      BufferPtr buffer = buffer_of(packets[n].bytes);
      timing.stamp_packet(buffer.get(), packets[n].key);
      push(std::move(buffer));
    }
    finish_frame();
  }

  void drain() override { gaps_ = {}; }

  /// What follows a flush is a whole stream, since filesink then starts its file again.
  void flush() override {
    gaps_ = {};
    if (encoder_) encoder_->force_key(true);
  }

  bool propose_allocation(GstQuery* query) override {
    return input_ && VideoInput::propose_allocation(query);
  }

  bool take_event(GstEvent* event) override { return requests_.add(event); }
  [[nodiscard]] bool can_reverse() const override { return false; }

  MeshSyntax syntax_ = static_cast<MeshSyntax>(property<int>("syntax"));
  MeshTracking tracking_{element()};
  std::optional<VideoInput> input_;  ///< if the input is video
  std::optional<MeshEncoder> encoder_;
  std::optional<BareIsoOutput> bare_output_;
  FrameGaps gaps_;
  Fraction frame_rate_;
  KeyRequests requests_;
  std::optional<KeyRequest> forced_;  ///< its key is yet to come out
};

}  // namespace

bool register_mesh2denc(GstPlugin* plugin) { return register_filter<Mesh2dEnc>(plugin); }

}  // namespace snhc
