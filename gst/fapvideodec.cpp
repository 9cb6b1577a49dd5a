// fapdec and faprender as one decoder, since decodebin3 plugs only one after a parser.
//
// gst-launch-1.0 playbin3 uri=file:///path/to/face.mp4

#include "gst/elements.h"
#include "gst/glue/caps.h"
#include "gst/glue/element_info.h"
#include "gst/glue/video_frame.h"

namespace snhc {
namespace {

constexpr ElementInfo kVideoDecInfo{.name = "fapvideodec",
                                    .type_name = "GstFapVideoDec",
                                    .long_name = "Face animation video decoder",
                                    .klass = "Codec/Decoder/Video",
                                    .description = "Decodes a face track and draws it",
                                    .sink_caps = SNHC_PARSED_FACE_CAPS,
                                    .src_caps = SNHC_RAW_VIDEO_CAPS,
                                    .rank = GST_RANK_PRIMARY};

void video_dec_class_init(gpointer klass, gpointer /*data*/) {
  describe_element(GST_ELEMENT_CLASS(klass), kVideoDecInfo);
}

void video_dec_init(GTypeInstance* instance, gpointer klass) {
  // Both are in this plugin, so they cannot be missing.
  GstElement* decoder = gst_element_factory_make("fapdec", nullptr);
  GstElement* renderer = gst_element_factory_make("faprender", nullptr);
  gst_bin_add_many(GST_BIN(instance), decoder, renderer, nullptr);
  gst_element_link_pads_full(decoder, "src", renderer, "sink", GST_PAD_LINK_CHECK_NOTHING);

  const auto expose = [&](GstElement* child, const char* name) {
    const ObjectPtr<GstPad> pad(gst_element_get_static_pad(child, name));
    GstPadTemplate* kind = gst_element_class_get_pad_template(GST_ELEMENT_CLASS(klass), name);
    gst_element_add_pad(GST_ELEMENT(instance),
                        gst_ghost_pad_new_from_template(name, pad.get(), kind));
  };
  expose(decoder, "sink");
  expose(renderer, "src");
}

}  // namespace

bool register_fapvideodec(GstPlugin* plugin) {
  return register_element(plugin, kVideoDecInfo, GST_TYPE_BIN, video_dec_class_init, nullptr,
                          sizeof(GstBin), video_dec_init);
}

}  // namespace snhc
