// gst-launch-1.0 filesrc location=in.mp4 ! decodebin ! videoconvert ! faptrack ! fapenc !
//     mp4mux ! filesink location=face.mp4

#include <optional>
#include <utility>

#include "codec/face_encoder.h"
#include "codec/fap_buffer.h"
#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/key_requests.h"

namespace snhc {
namespace {

constexpr double kMaxHeadInterval = 24 * 60 * 60;

class FapEnc final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      .name = "fapenc",
      .type_name = "GstFapEnc",
      .long_name = "Face animation encoder",
      .klass = "Codec/Encoder/Video",
      .description = "Codes FAPs and their head as a track that stock muxers and payloaders carry",
      .sink_caps = SNHC_FAP_MEDIA_TYPE,
      .src_caps = SNHC_CARRIER_CAPS
      ", parsed = (boolean) true, width = (int) 16, "
      "height = (int) 16, framerate = (fraction) [ 0, max ]"};

  static Properties properties() {
    const FaceEncoderOptions defaults;
    const GType syntaxes = enum_type(
        "GstSnhcSyntax", {{0, "This plugin's own, which also carries the head", "extended"}});
    const GType transforms =
        enum_type("GstSnhcTransform", {{0, "Predict each frame from those before", "none"},
                                       {1, "A DCT of 16 frames at once", "dct"}});
    return {g_param_spec_enum("syntax", "Syntax", "The syntax of the stream", syntaxes, 0,
                              kSetBeforeStart),
            g_param_spec_int("quant", "Quantiser", "Coarseness: more gives fewer bits", kMinQuant,
                             kMaxQuant, defaults.quant, kSetAnyTime),
            g_param_spec_int("key-interval", "Key interval",
                             "Frames from one key frame to the next (0: no regular key frames)", 0,
                             G_MAXINT, defaults.key_interval, kSetAnyTime),
            g_param_spec_double("head-interval", "Head interval",
                                "Seconds after which the head is sent again (0: never)", 0,
                                kMaxHeadInterval, defaults.head_interval, kSetAnyTime),
            g_param_spec_int("bitrate", "Bit rate",
                             "Bits a second to aim for, not counting the head (0: follow quant)", 0,
                             G_MAXINT, defaults.bitrate, kSetAnyTime),
            g_param_spec_enum("transform", "Transform", "What is done along time", transforms, 0,
                              kSetBeforeStart),
            g_param_spec_boolean("pca", "PCA", "Code the principal components of each FAP group",
                                 defaults.pca, kSetBeforeStart),
            g_param_spec_boolean("two-pass", "Two passes",
                                 "Hold the whole stream, to choose masks, ranges and bases for it",
                                 defaults.two_pass, kSetBeforeStart)};
  }

  using Filter::Filter;

 private:
  [[nodiscard]] FaceEncoderOptions options() const {
    return {.quant = property<int>("quant"),
            .key_interval = property<int>("key-interval"),
            .head_interval = property<double>("head-interval"),
            .bitrate = property<int>("bitrate"),
            .transform = static_cast<Transform>(property<int>("transform")),
            .pca = property<gboolean>("pca") != FALSE,
            .two_pass = property<gboolean>("two-pass") != FALSE};
  }

  void set_caps(GstCaps* caps) override {
    const TrackInfo track = track_info_of(caps);
    set_frame_rate(track.frame_rate);
    frame_rate_ = track.frame_rate;
    if (encoder_) return encoder_->set_track(track);
    encoder_.emplace(track, options());
    set_latency(time_of_frames(encoder_->delay_frames(), frame_rate_));
    // These stay, since muxers refuse a change. The key frames tell the decoder of one.
    set_output_caps(carrier_caps(kFaceTag, track.frame_rate));
  }

  void process(GstBuffer* buffer) override {
    const GstClockTime running_time =
        gst_segment_to_running_time(&segment(), GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
    if (const auto request = requests_.take_due(running_time)) {
      encoder_->force_key(request->all_headers);
      forced_ = request;
    }
    encoder_->set_options(options());
    set_latency(time_of_frames(encoder_->delay_frames(), frame_rate_));
    finish(encoder_->encode(read_fap_buffer(MappedBuffer(buffer).bytes())));
  }

  void drain() override {
    if (encoder_) finish(encoder_->drain());
  }

  /// What follows a flush is a whole stream, since filesink then starts its file again.
  void flush() override {
    if (!encoder_) return;
    std::ignore = encoder_->drain();
    encoder_->force_key(true);
  }

  bool take_event(GstEvent* event) override { return requests_.add(event); }
  [[nodiscard]] bool can_reverse() const override { return false; }

  void finish(const std::vector<Packet>& packets) {
    for (const Packet& packet : packets) {
      if (packet.has_frame) {
        last_frame_ = frame_timing();
        frameless_count_ = 0;
      }
      Timing timing =
          packet.has_frame ? last_frame_ : frameless_packet(last_frame_, ++frameless_count_);
      // To a decoder the flag means that packets were lost, whatever happened to the source.
      timing.discont = timing.discont && packet.key;
      if (packet.key && forced_) {
        push_event(std::exchange(forced_, std::nullopt)->announcement(segment(), timing.pts));
      }
      BufferPtr buffer = buffer_of(packet.bytes);
      timing.stamp_packet(buffer.get(), packet.key);
      push(std::move(buffer));
      if (packet.has_frame) finish_frame();
    }
  }

  std::optional<FaceEncoder> encoder_;
  Fraction frame_rate_;
  KeyRequests requests_;
  std::optional<KeyRequest> forced_;  ///< its key is yet to come out
  Timing last_frame_;
  int frameless_count_ = 0;  ///< since the last frame
};

}  // namespace

bool register_fapenc(GstPlugin* plugin) { return register_filter<FapEnc>(plugin); }

}  // namespace snhc
