#include "gst/face_outputs.h"

#include <cmath>
#include <string>

#include "codec/source_picture.h"

namespace snhc {
namespace {

ObjectPtr<GstPad> pad_for(GstElement* element, int face) {
  return ObjectPtr<GstPad>(
      gst_element_get_static_pad(element, ("src_" + std::to_string(face)).c_str()));
}

FaceSet faces_of(GstElement* element) {
  int face = 0;
  g_object_get(element, "face", &face, nullptr);
  FaceSet faces;
  faces.set(face);
  for (const FacePad& pad : FacePad::all_of(element)) faces.set(pad.face());
  return faces;
}

ObjectPtr<GstObject> top_of(GstElement* element) {
  ObjectPtr<GstObject> top(GST_OBJECT(gst_object_ref(element)));
  while (GstObject* parent = gst_object_get_parent(top.get())) top.reset(parent);
  return top;
}

}  // namespace

FacePad::FacePad(GstPad* pad, int face) : pad_(pad), face_(face) {}

std::vector<FacePad> FacePad::all_of(GstElement* element) {
  std::vector<FacePad> pads;
  for (int face = 0; face < kMaxFaces; ++face) {
    if (ObjectPtr<GstPad> pad = pad_for(element, face)) pads.push_back({pad.release(), face});
  }
  return pads;
}

GstFlowReturn FacePad::push(BufferPtr buffer) const {
  const GstFlowReturn flow = gst_pad_push(pad_.get(), buffer.release());
  const bool is_released = !ObjectPtr<GstElement>(gst_pad_get_parent_element(pad_.get()));
  return is_released ? GST_FLOW_NOT_LINKED : flow;
}

bool FacePad::push(GstEvent* event) const {
  if (GST_EVENT_TYPE(event) != GST_EVENT_STREAM_START)
    return gst_pad_push_event(pad_.get(), gst_event_ref(event));
  const char* id = nullptr;
  gst_event_parse_stream_start(event, &id);
  GstEvent* start = gst_event_new_stream_start((id + ("/face" + std::to_string(face_))).c_str());
  gst_event_set_seqnum(start, gst_event_get_seqnum(event));
  if (guint group = 0; gst_event_parse_group_id(event, &group))
    gst_event_set_group_id(start, group);
  return gst_pad_push_event(pad_.get(), start);
}

GstFlowReturn combine_flows(GstFlowReturn one, GstFlowReturn other) {
  const auto urgency = [](GstFlowReturn flow) {
    if (flow == GST_FLOW_NOT_LINKED) return 0;
    if (flow == GST_FLOW_EOS) return 1;
    return flow >= GST_FLOW_OK ? 2 : 3;
  };
  return urgency(one) >= urgency(other) ? one : other;
}

FaceSet faces_in_pipeline(GstElement* element) {
  struct Census {
    GType type;
    FaceSet faces;
  } census{G_OBJECT_TYPE(element), faces_of(element)};
  const ObjectPtr<GstObject> top = top_of(element);
  if (!GST_IS_BIN(top.get())) return census.faces;
  const auto count = [](const GValue* item, gpointer data) {
    auto& so_far = *static_cast<Census*>(data);
    auto* other = GST_ELEMENT(g_value_get_object(item));
    if (G_OBJECT_TYPE(other) == so_far.type) so_far.faces |= faces_of(other);
  };
  const std::unique_ptr<GstIterator, FreeWith<gst_iterator_free>> elements(
      gst_bin_iterate_recurse(GST_BIN(top.get())));
  while (gst_iterator_foreach(elements.get(), count, &census) == GST_ITERATOR_RESYNC)
    gst_iterator_resync(elements.get());
  return census.faces;
}

void post_face_message(GstElement* element, int face, const FaceFrame& frame, GstClockTime pts,
                       const GstSegment& segment, int width, int height) {
  const auto pixels = [](float share, int side) {
    return static_cast<int>(std::lround(share * static_cast<float>(side)));
  };
  const Area& area = frame.source->face;
  // clang-format off
  GstStructure* fields = gst_structure_new(
      "snhc-face",
      "face", G_TYPE_INT, face,
      "found", G_TYPE_BOOLEAN, static_cast<gboolean>(frame.face_present),
      "confidence", G_TYPE_DOUBLE, static_cast<double>(frame.confidence.value_or(0)),
      "timestamp", G_TYPE_UINT64, pts,
      "stream-time", G_TYPE_UINT64, gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, pts),
      "running-time", G_TYPE_UINT64, gst_segment_to_running_time(&segment, GST_FORMAT_TIME, pts),
      "x", G_TYPE_INT, pixels(area.left, width),
      "y", G_TYPE_INT, pixels(area.top, height),
      "width", G_TYPE_INT, pixels(area.width, width),
      "height", G_TYPE_INT, pixels(area.height, height),
      nullptr);
  // clang-format on
  gst_element_post_message(element, gst_message_new_element(GST_OBJECT(element), fields));
}

}  // namespace snhc
