// gst-launch-1.0 filesrc location=in.mp4 ! decodebin ! videoconvert ! faptrack ! fapenc !
//     mp4mux ! filesink location=face.mp4

#include <algorithm>
#include <deque>
#include <optional>
#include <utility>
#include <variant>

#include "codec/face_encoder.h"
#include "codec/iso_encoder.h"
#include "gst/bare_iso_output.h"
#include "gst/elements.h"
#include "gst/fapenc_bundles.h"
#include "gst/fapenc_head.h"
#include "gst/fapenc_properties.h"
#include "gst/glue/caps.h"
#include "gst/glue/face_buffer.h"
#include "gst/glue/filter_element.h"
#include "gst/glue/frame_gaps.h"
#include "gst/glue/key_requests.h"
#include "tracker/portrait_retoucher.h"

namespace snhc {
namespace {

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
      "height = (int) 16, framerate = (fraction) [ 0, max ]; " SNHC_BARE_FACE_CAPS};

  static Properties properties() {
    Properties all = fapenc_properties();
    std::ranges::copy(head_choice_properties(), std::back_inserter(all));
    return all;
  }

  using Filter::Filter;

 private:
  using Encoder = std::variant<FaceEncoder, IsoEncoder>;

  auto with_encoder(auto&& call) { return std::visit(call, *encoder_); }

  void set_caps(GstCaps* caps) override {
    const TrackInfo track = track_info_of(caps);
    set_frame_rate(track.frame_rate);
    frame_rate_ = track.frame_rate;
    if (encoder_) {
      with_encoder([&](auto& encoder) { encoder.set_track(track); });
    } else {
      start(track);
    }
    report_latency();
  }

  /// The output's caps stay, since muxers refuse a change. The key frames tell the decoder of one.
  void start(const TrackInfo& track) {
    if (settings_.makes_bundles()) {
      if (feeds_bare_file()) {
        throw Error("frames-per-packet and redundancy are for RTP: a bare file has no packets");
      }
      bundles_.emplace(settings_.frames_per_packet(), settings_.redundancy());
    }
    if (settings_.syntax() == Syntax::extended) {
      FaceEncoder encoder(track, settings_.options());
      encoder.set_retoucher(make_portrait_retoucher());
      encoder_ = std::move(encoder);
      return set_output_caps(carrier_caps(kFaceTag, track.frame_rate));
    }
    encoder_ = IsoEncoder(track, settings_.options());
    CapsPtr carrier = carrier_caps(kIsoFaceTag, track.frame_rate);
    const CapsPtr taken(gst_pad_peer_query_caps(src_pad(), nullptr));
    if (bundles_ ||
        (!gst_caps_is_any(taken.get()) && gst_caps_can_intersect(taken.get(), carrier.get()))) {
      return set_output_caps(std::move(carrier));
    }
    bare_output_.emplace(src_pad(), IsoJoiner{});
    set_output_caps(CapsPtr(gst_caps_from_string(SNHC_BARE_FACE_CAPS)));
  }

  [[nodiscard]] bool feeds_bare_file() const {
    const QueryPtr query(gst_query_new_seeking(GST_FORMAT_BYTES));
    gboolean seekable = FALSE;
    if (gst_pad_peer_query(src_pad(), query.get())) {
      gst_query_parse_seeking(query.get(), nullptr, &seekable, nullptr, nullptr);
    }
    return seekable && gst_caps_is_any(CapsPtr(gst_pad_peer_query_caps(src_pad(), nullptr)).get());
  }

  void report_latency() {
    const int delay = with_encoder([](auto& encoder) { return encoder.delay_frames(); });
    set_latency(time_of_frames(delay + settings_.frames_per_packet() - 1, frame_rate_));
  }

  void process(GstBuffer* buffer) override {
    FaceFrame frame = read_face_buffer(buffer);
    head_.apply(frame);
    const GstClockTime running_time =
        gst_segment_to_running_time(&segment(), GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
    const auto request = requests_.take_due(running_time);
    if (request) forced_.emplace_back(newest_frame(), *request);
    auto* iso = std::get_if<IsoEncoder>(&*encoder_);
    if (iso != nullptr) iso->skip_frames(gaps_.before(GST_BUFFER_PTS(buffer), frame_rate_));
    auto* extended = std::get_if<FaceEncoder>(&*encoder_);
    if (extended != nullptr && GST_BUFFER_DURATION_IS_VALID(buffer) &&
        GST_BUFFER_DURATION(buffer) > 0) {
      extended->set_frame_duration(static_cast<double>(GST_BUFFER_DURATION(buffer)) / GST_SECOND);
    }
    const auto packets = with_encoder([&](auto& encoder) {
      if (request) encoder.force_key(request->all_headers);
      encoder.set_options(settings_.options());
      return encoder.encode(frame);
    });
    report_latency();
    finish(packets);
  }

  void drain() override {
    gaps_ = {};
    if (encoder_) finish(with_encoder([](auto& encoder) { return encoder.drain(); }));
    if (bundles_) push_all(bundles_->drain());
  }

  /// What follows a flush is a whole stream, since filesink then starts its file again.
  void flush() override {
    gaps_ = {};
    frames_finished_ = newest_frame();
    if (bundles_) bundles_->forget();
    if (!encoder_) return;
    with_encoder([](auto& encoder) {
      std::ignore = encoder.drain();
      encoder.force_key(true);
    });
  }

  bool take_event(GstEvent* event) override { return requests_.add(event); }
  [[nodiscard]] bool can_reverse() const override { return false; }

  void finish(const std::vector<Packet>& packets) {
    if (auto* iso = std::get_if<IsoEncoder>(&*encoder_))
      post_warnings(element(), iso->take_warnings());
    for (const Packet& packet : packets) {
      if (packet.has_frame) {
        ++frames_finished_;
        last_frame_ = frame_timing();
        frameless_count_ = 0;
      }
      Timing timing = packet.has_frame || bundles_
                          ? frame_timing()
                          : frameless_packet(last_frame_, ++frameless_count_);
      // To a decoder the flag means that packets were lost, whatever happened to the source.
      timing.discont = timing.discont && packet.key;
      if (packet.key) announce_forced_key(timing.pts);
      send(packet, timing);
      if (packet.has_frame) finish_frame();
    }
  }

  void send(const Packet& packet, const Timing& timing) {
    if (bundles_) return push_all(bundles_->add(packet, timing, frame_rate_));
    BufferPtr buffer = buffer_of(packet.bytes);
    timing.stamp_packet(buffer.get(), packet.key);
    push(std::move(buffer));
  }

  void push_all(std::vector<BufferPtr> buffers) {
    for (BufferPtr& buffer : buffers) push(std::move(buffer));
  }

  /// An encoder that holds frames may first give keys that were not asked for.
  void announce_forced_key(GstClockTime pts) {
    std::optional<KeyRequest> latest;
    for (; !forced_.empty() && forced_.front().first <= frames_finished_; forced_.pop_front()) {
      latest = forced_.front().second;
    }
    if (latest) push_event(latest->announcement(segment(), pts));
  }

  FapEncSettings settings_{element()};
  HeadChoice head_{element(), settings_.syntax() == Syntax::extended};
  std::optional<Encoder> encoder_;
  std::optional<BareIsoOutput> bare_output_;
  std::optional<TimedBundles> bundles_;
  FrameGaps gaps_;
  Fraction frame_rate_;
  KeyRequests requests_;
  /// The requests whose keys are yet to come out, each with the number of its frame.
  std::deque<std::pair<std::uint64_t, KeyRequest>> forced_;
  std::uint64_t frames_finished_ = 0;
  Timing last_frame_;
  int frameless_count_ = 0;  ///< since the last frame
};

}  // namespace

bool register_fapenc(GstPlugin* plugin) { return register_filter<FapEnc>(plugin); }

}  // namespace snhc
