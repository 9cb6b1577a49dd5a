/* Prints a line for each frame of a track: its time, then the FAPs that it sends or its nodes.
 *
 *     cc read_track.c -o read_track $(pkg-config --cflags --libs snhc gstreamer-1.0)
 *     ./read_track faps face.mp4
 *     ./read_track nodes mesh.mp4
 */
#include <gst/gst.h>
#include <snhc.h>
#include <stdio.h>

/* Both printers copy their structs out of the buffer, whose memory need not be aligned. */
typedef gboolean (*Printer)(GstBuffer* buffer);

static gboolean print_faps(GstBuffer* buffer) {
  SnhcFapFrame frame;
  if (gst_buffer_extract(buffer, 0, &frame, sizeof frame) != sizeof frame ||
      !snhc_fap_frame_is_valid(&frame)) {
    return FALSE;
  }
  if (frame.flags & SNHC_FAP_NO_FACE) printf(" no-face");
  /* FAPs 1 and 2 are frame.viseme and frame.expression. */
  for (int number = 3; number <= SNHC_FAP_COUNT; ++number) {
    if (frame.sent[number]) printf(" %d=%d", number, frame.values[number]);
  }
  return TRUE;
}

static gboolean print_nodes(GstBuffer* buffer) {
  SnhcMeshFrame frame;
  if (gst_buffer_extract(buffer, 0, &frame, sizeof frame) != sizeof frame ||
      !snhc_mesh_frame_is_valid(&frame) || gst_buffer_get_size(buffer) < frame.size) {
    return FALSE;
  }
  for (gsize index = 0; index < frame.node_count; ++index) {
    SnhcPoint node;
    gst_buffer_extract(buffer, sizeof frame + index * sizeof node, &node, sizeof node);
    printf(" %g,%g", node.x, node.y);
  }
  return TRUE;
}

static GstFlowReturn print_frame(GstElement* sink, const Printer* print) {
  GstSample* sample = NULL;
  g_signal_emit_by_name(sink, "pull-sample", &sample);
  if (sample == NULL) return GST_FLOW_FLUSHING;
  GstBuffer* buffer = gst_sample_get_buffer(sample);
  printf("%.3f", (double)GST_BUFFER_PTS(buffer) / GST_SECOND);
  const gboolean is_valid = (*print)(buffer);
  printf("\n");
  gst_sample_unref(sample);
  return is_valid ? GST_FLOW_OK : GST_FLOW_ERROR;
}

/* Gives null if the end was reached. */
static GError* play(GstElement* pipeline, const char* path, Printer print) {
  GstElement* source = gst_bin_get_by_name(GST_BIN(pipeline), "source");
  GstElement* sink = gst_bin_get_by_name(GST_BIN(pipeline), "sink");
  GstBus* bus = gst_element_get_bus(pipeline);
  g_object_set(source, "location", path, NULL);
  g_signal_connect(sink, "new-sample", G_CALLBACK(print_frame), &print);

  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  GstMessage* end =
      gst_bus_timed_pop_filtered(bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state(pipeline, GST_STATE_NULL);

  GError* error = NULL;
  if (GST_MESSAGE_TYPE(end) == GST_MESSAGE_ERROR) gst_message_parse_error(end, &error, NULL);
  gst_message_unref(end);
  gst_object_unref(bus);
  gst_object_unref(sink);
  gst_object_unref(source);
  return error;
}

int main(int argc, char** argv) {
  if (argc != 3 || (!g_str_equal(argv[1], "faps") && !g_str_equal(argv[1], "nodes"))) {
    fprintf(stderr, "Usage: read_track faps|nodes FILE\n");
    return 2;
  }
  const gboolean wants_faps = g_str_equal(argv[1], "faps");
  gst_init(NULL, NULL);

  gchar* description = g_strdup_printf(
      "filesrc name=source ! parsebin ! %s ! appsink name=sink sync=false emit-signals=true",
      wants_faps ? "fapdec" : "mesh2ddec ! " SNHC_MESH_MEDIA_TYPE);
  GError* error = NULL;
  GstElement* pipeline =
      gst_parse_launch_full(description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);
  g_free(description);
  if (pipeline != NULL) {
    error = play(pipeline, argv[2], wants_faps ? print_faps : print_nodes);
    gst_object_unref(pipeline);
  }
  if (error == NULL) return 0;
  fprintf(stderr, "%s: %s\n", argv[2], error->message);
  g_error_free(error);
  return 1;
}
