#include "tools/media/sources.h"

#include <gst/video/video.h>

#include "tools/media/demuxer.h"

namespace snhc {
namespace {

void link_pad(GstPad* pad, GstElement* element) {
  const ObjectPtr<GstPad> sink(gst_element_get_static_pad(element, "sink"));
  if (gst_pad_link(pad, sink.get()) != GST_PAD_LINK_OK) throw Error("a track cannot be read");
}

/// Left to read the tag itself, videoflip would first announce the size that the picture has before
/// it is turned.
GstVideoOrientationMethod turn_for(const std::string& orientation) {
  GstVideoOrientationMethod turn = GST_VIDEO_ORIENTATION_IDENTITY;
  if (orientation.empty()) return turn;
  const MiniObjectPtr<GstTagList> tags(
      gst_tag_list_new(GST_TAG_IMAGE_ORIENTATION, orientation.c_str(), nullptr));
  gst_video_orientation_from_tag(tags.get(), &turn);
  return turn;
}

GstPadProbeReturn drop_tags(GstPadProbeInfo* info) {
  const bool is_tag = GST_PAD_PROBE_INFO_EVENT(info)->type == GST_EVENT_TAG;
  return is_tag ? GST_PAD_PROBE_DROP : GST_PAD_PROBE_OK;
}

}  // namespace

GstElement* add_packets(Pipeline& pipeline, const Media& media, const Track& track) {
  GstElement* packets = pipeline.add("identity");
  add_demuxer(
      pipeline, media.file, [&pipeline, packets, wanted = track.index](GstPad* pad, int index) {
        if (index == wanted) {
          link_pad(pad, packets);
        } else {
          pipeline.add_probe(pad, kBuffersAndEvents, [](auto*) { return GST_PAD_PROBE_DROP; });
        }
      });
  return packets;
}

GstElement* add_decoded(Pipeline& pipeline, const Media& media, const Track& track) {
  GstElement* packets = add_packets(pipeline, media, track);
  if (track.syntax == TrackSyntax::text) return packets;
  if (track.kind == TrackKind::face) return link_chain({packets, pipeline.add("fapdec")});
  if (track.kind == TrackKind::mesh) return link_chain({packets, pipeline.add("mesh2ddec")});
  // Hardware decoders differ, and the same file should give the same stream everywhere.
  GstElement* decoder =
      link_chain({packets, pipeline.add("decodebin", {{"force-sw-decoders", "true"}})});
  GstElement* decoded = pipeline.add("identity");
  pipeline.on_pad_added(decoder, [decoded](GstPad* pad) { link_pad(pad, decoded); });
  return decoded;
}

GstElement* add_pictures(Pipeline& pipeline, const Media& media, const Track& track,
                         const Properties& face_view) {
  GstElement* last = add_decoded(pipeline, media, track);
  // The tags tell of the old codec and rotation, and a muxer would write them again.
  pipeline.add_probe(last, "src", GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, drop_tags);
  if (track.kind == TrackKind::face)
    last = link_chain({last, pipeline.add("faprender", face_view)});
  if (track.kind == TrackKind::mesh) last = link_chain({last, pipeline.add("mesh2drender")});
  if (const int turn = turn_for(track.orientation); turn != GST_VIDEO_ORIENTATION_IDENTITY) {
    last = link_chain({last, pipeline.add("videoconvert"),
                       pipeline.add("videoflip", {{"video-direction", std::to_string(turn)}})});
  }
  return last;
}

GstElement* add_steady_size(Pipeline& pipeline, GstElement* pictures, int step) {
  GstElement* converter = pipeline.add("videoconvert");
  GstElement* filter = pipeline.add_filter("video/x-raw,format=I420");
  pipeline.add_probe(converter, "sink", GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, [=](auto* info) {
    GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
    if (event->type != GST_EVENT_CAPS) return GST_PAD_PROBE_OK;
    GstCaps* caps = nullptr;
    gst_event_parse_caps(event, &caps);
    GstVideoInfo first;
    if (!gst_video_info_from_caps(&first, caps)) return GST_PAD_PROBE_OK;
    const CapsPtr steady(gst_caps_new_simple(
        "video/x-raw", "format", G_TYPE_STRING, "I420", "width", G_TYPE_INT,
        GST_ROUND_UP_N(first.width, step), "height", G_TYPE_INT, GST_ROUND_UP_N(first.height, step),
        "pixel-aspect-ratio", GST_TYPE_FRACTION, first.par_n, first.par_d, nullptr));
    g_object_set(filter, "caps", steady.get(), nullptr);
    return GST_PAD_PROBE_REMOVE;
  });
  return link_chain({pictures, converter, pipeline.add("videoscale"), filter});
}

}  // namespace snhc
