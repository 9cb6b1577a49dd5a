// gst-launch-1.0 filesrc location=face.snhc ! snhcparse ! fapdec ! faprender ! videoconvert !
//     autovideosink

#include <gst/base/gstbaseparse.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <fstream>
#include <memory>
#include <vector>

#include "gst/bare_index.h"
#include "gst/bare_iso_output.h"
#include "gst/bare_stream.h"
#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/element_info.h"
#include "gst/glue/guard.h"
#include "gst/glue/start_up.h"
#include "gst/stored_track.h"

namespace snhc {
namespace {

constexpr ElementInfo kInfo{
    .name = "snhcparse",
    .type_name = "GstSnhcParse",
    .long_name = "Face and mesh animation parser",
    .klass = "Codec/Parser/Video",
    .description =
        "Cuts a bare face or mesh stream into timed packets, or tells a track from video",
    .sink_caps = SNHC_CODED_FACE_TYPE "; " SNHC_CODED_MESH_TYPE "; " SNHC_CARRIER_CAPS,
    .src_caps = SNHC_PARSED_FACE_CAPS "; " SNHC_PARSED_MESH_CAPS "; " SNHC_CARRIER_CAPS
                                      "; " SNHC_BARE_FACE_CAPS "; " SNHC_BARE_MESH_CAPS,
    // Above mpeg4videoparse, which would strip the payload.
    .rank = GST_RANK_PRIMARY + 2};

struct SnhcParse {
  GstBaseParse parent;
  std::unique_ptr<BareStream> stream;  ///< made for the first bytes of a bare stream
  std::unique_ptr<BareIsoOutput> bare_output;
  std::vector<gint64> key_times;  ///< of an indexed file; under the object's lock
  std::atomic<bool> in_packets;   ///< the input is cut and timed already
  bool failed;
};

SnhcParse& self_of(void* object) { return *static_cast<SnhcParse*>(object); }

GstBaseParseClass* parent_class() {
  return GST_BASE_PARSE_CLASS(g_type_class_peek(GST_TYPE_BASE_PARSE));
}

bool is_carrier(const GstCaps* caps) {
  return gst_caps_get_size(caps) > 0 &&
         gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/mpeg");
}

/// Whether the pad leads to a file or a pipe, which alone answer this query.
bool feeds_byte_sink(GstPad* pad) {
  return gst_pad_peer_query(pad, QueryPtr(gst_query_new_seeking(GST_FORMAT_BYTES)).get());
}

/// Our own media type keeps video decoders away. A muxer or a payloader gets the carrier's. Samples
/// of an iso track make no file as they are, so they are joined for one.
void set_output_caps(GstBaseParse* parse, GstCaps* carrier) {
  wait_for_pipeline_start(GST_ELEMENT(parse));
  GstPad* pad = GST_BASE_PARSE_SRC_PAD(parse);
  const bool mesh =
      carries_mesh(carrier) ||
      gst_structure_has_name(gst_caps_get_structure(carrier, 0), SNHC_CODED_MESH_TYPE);
  const CapsPtr own(gst_caps_from_string(mesh ? SNHC_PARSED_MESH_CAPS : SNHC_PARSED_FACE_CAPS));
  const CapsPtr bare(gst_caps_from_string(mesh ? SNHC_BARE_MESH_CAPS : SNHC_BARE_FACE_CAPS));
  const CapsPtr taken(gst_pad_peer_query_caps(pad, nullptr));
  const auto needs = [&](GstCaps* caps) {
    return !gst_caps_can_intersect(taken.get(), own.get()) &&
           gst_caps_can_intersect(taken.get(), caps);
  };
  auto& output = self_of(parse).bare_output;
  if (carries(carrier, mesh ? kIsoMeshTag : kIsoFaceTag) &&
      (gst_caps_is_any(taken.get()) ? feeds_byte_sink(pad) : needs(bare.get()))) {
    using Joiner = BareIsoOutput::Joiner;
    if (!output)
      output = std::make_unique<BareIsoOutput>(
          pad, mesh ? Joiner(IsoMeshJoiner{}) : Joiner(IsoJoiner{}));
    gst_pad_set_caps(pad, bare.get());
  } else {
    output = nullptr;
    gst_pad_set_caps(pad, needs(carrier) ? carrier : own.get());
  }
}

/// Nothing if the input cannot be read out of order.
ReadBytes random_access(GstPad* pad, std::uint64_t file_size) {
  if (GST_PAD_MODE(pad) == GST_PAD_MODE_PULL) {
    return [pad](std::uint64_t offset, std::size_t size) -> Bytes {
      GstBuffer* pulled = nullptr;
      if (gst_pad_pull_range(pad, offset, size, &pulled) != GST_FLOW_OK) return {};
      const BufferPtr owned(pulled);
      const MappedBuffer mapped(pulled);
      return {mapped.bytes().begin(), mapped.bytes().end()};
    };
  }
  const std::string path = source_file_of(pad);
  if (std::error_code absent; std::filesystem::file_size(path, absent) != file_size) return {};
  return [path](std::uint64_t offset, std::size_t size) {
    std::ifstream file(path, std::ios::binary);
    Bytes bytes(size);
    file.seekg(static_cast<std::streamoff>(offset));
    file.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes));
    bytes.resize(file.gcount());
    return bytes;
  };
}

void index_file(GstBaseParse* parse) {
  GstPad* pad = GST_BASE_PARSE_SINK_PAD(parse);
  gint64 file_size = 0;
  if (!gst_pad_peer_query_duration(pad, GST_FORMAT_BYTES, &file_size) || file_size <= 0) return;
  const ReadBytes read = random_access(pad, file_size);
  if (!read) return;
  const BareIndex index = index_bare_file(read, file_size);
  std::vector<gint64> times;
  for (const auto& [offset, clock] : index.keys) {
    self_of(parse).stream->add_key(offset, clock);
    gst_base_parse_add_index_entry(parse, offset, clock.now(), TRUE, TRUE);
    times.push_back(static_cast<gint64>(clock.now()));
  }
  if (GST_CLOCK_TIME_IS_VALID(index.duration))
    gst_base_parse_set_duration(parse, GST_FORMAT_TIME, static_cast<gint64>(index.duration), 0);
  GST_OBJECT_LOCK(parse);
  self_of(parse).key_times.swap(times);
  GST_OBJECT_UNLOCK(parse);
}

/// Where a seek to a key starts. With no index it stays where it is.
gint64 snap_to_key(GstBaseParse* parse, gint64 time, GstSeekFlags flags) {
  GST_OBJECT_LOCK(parse);
  const std::vector<gint64>& keys = self_of(parse).key_times;
  const auto next = std::ranges::upper_bound(keys, time);
  const gint64 before = next == keys.begin() ? time : *std::prev(next);
  const gint64 after = next == keys.end() || before == time ? before : *next;
  GST_OBJECT_UNLOCK(parse);
  if ((flags & GST_SEEK_FLAG_SNAP_AFTER) == 0) return before;
  const bool to_nearest = (flags & GST_SEEK_FLAG_SNAP_BEFORE) != 0;
  return to_nearest && time - before <= after - time ? before : after;
}

/// `input` is only lent, since it may give several packets.
GstFlowReturn finish_packet(GstBaseParse* parse, const GstBaseParseFrame& input,
                            const TimedPacket& packet) {
  BufferPtr buffer = packet.sample.empty()
                         ? buffer_of(MappedBuffer(input.buffer).bytes().first(packet.size))
                         : buffer_of(packet.sample);
  packet.timing.stamp_packet(buffer.get(), packet.key);
  if (packet.key && GST_BUFFER_IS_DISCONT(input.buffer))
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
  // GstBaseParse seeks to any packet that has a PTS by now, key or not.
  if (!packet.key) GST_BUFFER_PTS(buffer.get()) = GST_CLOCK_TIME_NONE;
  GstBaseParseFrame frame;
  gst_base_parse_frame_init(&frame);
  frame.offset = input.offset;
  frame.out_buffer = buffer.release();
  frame.buffer = gst_buffer_ref(input.buffer);
  const GstFlowReturn flow =
      gst_base_parse_finish_frame(parse, &frame, static_cast<gint>(packet.size));
  gst_base_parse_frame_free(&frame);
  return flow;
}

/// Goes on until some bytes are used up, or else GstBaseParse would wait for more.
GstFlowReturn parse_packets(GstBaseParse* parse, GstBaseParseFrame* frame) {
  auto& stream = self_of(parse).stream;
  if (!stream) stream = std::make_unique<BareStream>();
  while (const auto packet = stream->next(frame->offset, MappedBuffer(frame->buffer).bytes(),
                                          GST_BASE_PARSE_DRAINING(parse))) {
    if (!gst_pad_has_current_caps(GST_BASE_PARSE_SRC_PAD(parse))) {
      set_output_caps(parse, carrier_caps(stream->tag(), stream->frame_rate()).get());
      index_file(parse);
    }
    const GstFlowReturn flow = finish_packet(parse, *frame, *packet);
    if (flow != GST_FLOW_OK || packet->size > 0) return flow;
  }
  return GST_FLOW_OK;
}

GstFlowReturn handle_frame(GstBaseParse* parse, GstBaseParseFrame* frame, gint* /*skip*/) {
  bool& failed = self_of(parse).failed;
  GstFlowReturn flow = GST_FLOW_ERROR;
  failed = failed || !guarded(GST_ELEMENT(parse), [&] { flow = parse_packets(parse, frame); });
  return flow;
}

/// The default would drop the packets before a seek's target, which the decoder needs.
GstFlowReturn pre_push_frame(GstBaseParse* parse, GstBaseParseFrame* frame) {
  if (self_of(parse).in_packets) return GST_FLOW_OK;
  GstBuffer* packet = frame->buffer;
  GST_BUFFER_PTS(packet) = GST_BUFFER_DTS(packet);
  GstSegment& segment = parse->segment;
  // Frames before the stop may need packets after it, but none from the next key on.
  if (!GST_BUFFER_FLAG_IS_SET(packet, GST_BUFFER_FLAG_DELTA_UNIT) && packet->pts >= segment.stop)
    return GST_FLOW_EOS;
  // The base class does not count a packet that is answered with EOS, which would shorten a loop.
  segment.position = std::max(segment.position, std::min(Timing::of(packet).end(), segment.stop));
  return GST_FLOW_OK;
}

gboolean set_sink_caps(GstBaseParse* parse, GstCaps* caps) {
  gboolean parsed = FALSE;
  gst_structure_get_boolean(gst_caps_get_structure(caps, 0), "parsed", &parsed);
  const bool in_packets = parsed || is_carrier(caps);
  self_of(parse).in_packets = in_packets;
  gst_base_parse_set_passthrough(parse, in_packets);
  return !in_packets || guarded(GST_ELEMENT(parse), [&] { set_output_caps(parse, caps); });
}

gboolean sink_query(GstBaseParse* parse, GstQuery* query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_ACCEPT_CAPS) {
    return parent_class()->sink_query(parse, query);
  }
  GstCaps* caps = nullptr;
  gst_query_parse_accept_caps(query, &caps);
  if (!is_carrier(caps)) return parent_class()->sink_query(parse, query);
  // Autoplugging offers us all MPEG-4 video, and goes on to its own parser if we decline.
  return guarded(GST_ELEMENT(parse), [&] {
    gst_query_set_accept_caps_result(query, carries_face(caps) || carries_mesh(caps));
  });
}

gboolean sink_event(GstBaseParse* parse, GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP) self_of(parse).failed = false;
  return parent_class()->sink_event(parse, event);
}

/// A bare stream has no times, so a seek must start from a key that has been counted up to.
/// GstBaseParse does that for an accurate seek, and guesses an offset for any other.
gboolean src_event(GstBaseParse* parse, GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK || self_of(parse).in_packets) {
    return parent_class()->src_event(parse, event);
  }
  const EventPtr given(event);
  double rate = 1;
  GstFormat format{};
  GstSeekFlags flags{};
  GstSeekType start_type{};
  GstSeekType stop_type{};
  gint64 start = 0;
  gint64 stop = 0;
  gst_event_parse_seek(event, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  if (rate < 0 || format != GST_FORMAT_TIME) return FALSE;
  if ((flags & GST_SEEK_FLAG_KEY_UNIT) != 0 && start_type == GST_SEEK_TYPE_SET) {
    const gint64 key = snap_to_key(parse, start, flags);
    if (stop_type != GST_SEEK_TYPE_SET || stop < 0 || key <= stop) start = key;
  }
  flags = static_cast<GstSeekFlags>(flags | GST_SEEK_FLAG_ACCURATE);
  GstEvent* accurate = gst_event_new_seek(rate, format, flags, start_type, start, stop_type, stop);
  gst_event_set_seqnum(accurate, gst_event_get_seqnum(event));
  return parent_class()->src_event(parse, accurate);
}

gboolean start(GstBaseParse* parse) {
  gst_base_parse_set_passthrough(parse, FALSE);
  gst_base_parse_set_pts_interpolation(parse, FALSE);
  gst_base_parse_set_infer_ts(parse, FALSE);
  return TRUE;
}

gboolean stop(GstBaseParse* parse) {
  self_of(parse).stream = nullptr;
  self_of(parse).bare_output = nullptr;
  GST_OBJECT_LOCK(parse);
  self_of(parse).key_times.clear();
  GST_OBJECT_UNLOCK(parse);
  self_of(parse).in_packets = false;
  self_of(parse).failed = false;
  return TRUE;
}

void finalize_parser(GObject* object) {
  std::destroy_at(&self_of(object).key_times);
  G_OBJECT_CLASS(parent_class())->finalize(object);
}

void class_init(gpointer klass, gpointer /*data*/) {
  G_OBJECT_CLASS(klass)->finalize = finalize_parser;
  describe_element(GST_ELEMENT_CLASS(klass), kInfo);
  GstBaseParseClass* parse_class = GST_BASE_PARSE_CLASS(klass);
  parse_class->start = start;
  parse_class->stop = stop;
  parse_class->set_sink_caps = set_sink_caps;
  parse_class->handle_frame = handle_frame;
  parse_class->pre_push_frame = pre_push_frame;
  parse_class->sink_query = sink_query;
  parse_class->sink_event = sink_event;
  parse_class->src_event = src_event;
}

void instance_init(GTypeInstance* instance, gpointer /*klass*/) {
  std::construct_at(&self_of(instance).stream);
  std::construct_at(&self_of(instance).bare_output);
  std::construct_at(&self_of(instance).key_times);
  std::construct_at(&self_of(instance).in_packets);
  GST_PAD_SET_ACCEPT_TEMPLATE(GST_BASE_PARSE_SINK_PAD(instance));
}

void find_face_type(GstTypeFind* find, gpointer /*data*/) {
  constexpr std::size_t kSize = std::max(kFaceStreamProbeSize, kIsoProbeSize);
  const guint8* bytes = gst_type_find_peek(find, 0, kSize);
  if (bytes == nullptr) return;
  if (!is_bare_face_stream({bytes, kSize}) && !is_bare_iso_stream({bytes, kSize})) return;
  gst_type_find_suggest(find, GST_TYPE_FIND_MAXIMUM,
                        CapsPtr(gst_caps_from_string(SNHC_BARE_FACE_CAPS)).get());
}

void find_mesh_type(GstTypeFind* find, gpointer /*data*/) {
  const guint8* bytes = gst_type_find_peek(find, 0, kIsoMeshProbeSize);
  if (bytes == nullptr || !is_bare_mesh_stream({bytes, kIsoMeshProbeSize})) return;
  gst_type_find_suggest(find, GST_TYPE_FIND_MAXIMUM,
                        CapsPtr(gst_caps_from_string(SNHC_BARE_MESH_CAPS)).get());
}

}  // namespace

bool register_snhcparse(GstPlugin* plugin) {
  const CapsPtr bare(gst_caps_from_string(SNHC_BARE_FACE_CAPS));
  const CapsPtr bare_mesh(gst_caps_from_string(SNHC_BARE_MESH_CAPS));
  return register_element(plugin, kInfo, GST_TYPE_BASE_PARSE, class_init, nullptr,
                          sizeof(SnhcParse), instance_init) &&
         gst_type_find_register(plugin, SNHC_CODED_FACE_TYPE, GST_RANK_PRIMARY, find_face_type,
                                "snhc,fba", bare.get(), nullptr, nullptr) &&
         gst_type_find_register(plugin, SNHC_CODED_MESH_TYPE, GST_RANK_PRIMARY, find_mesh_type,
                                "snhc,m2d", bare_mesh.get(), nullptr, nullptr);
}

}  // namespace snhc
