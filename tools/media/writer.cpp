#include "tools/media/writer.h"

#include <array>

#include "tools/media/sources.h"
#include "tools/media/y4m.h"

namespace snhc {

struct Writer::Format {
  std::string_view extension;
  const char* muxer;  ///< null for Y4M, which is bare video
  GstElement* (*add_video_encoder)(Pipeline&);
  const char* audio_encoder;
  bool takes_face_track;
};

namespace {

GstElement* add_h264_encoder(Pipeline& pipeline) {
  // Constant quality, with no cap on the rate.
  return pipeline.add("x264enc", {{"speed-preset", "veryfast"},
                                  {"pass", "qual"},
                                  {"quantizer", "20"},
                                  {"vbv-buf-capacity", "0"}});
}

GstElement* add_vp8_encoder(Pipeline& pipeline) {
  // The quantiser's limits set the quality; the rate is only a ceiling.
  return pipeline.add("vp8enc", {{"deadline", "1"},
                                 {"min-quantizer", "10"},
                                 {"max-quantizer", "16"},
                                 {"target-bitrate", "20000000"}});
}

constexpr std::array<Writer::Format, 5> kFormats{{
    {".mp4", "mp4mux", add_h264_encoder, "avenc_aac", true},
    {".mkv", "matroskamux", add_h264_encoder, "avenc_aac", true},
    {".mov", "qtmux", add_h264_encoder, "avenc_aac", false},
    {".webm", "webmmux", add_vp8_encoder, "opusenc", false},
    {".y4m", nullptr, nullptr, nullptr, false},
}};

bool holds(const Writer::Format& format, Content content) {
  return content == Content::video || format.takes_face_track;
}

const Writer::Format& format_for(const Path& file, Content content, std::string_view others = {}) {
  for (const Writer::Format& format : kFormats) {
    if (format.extension == extension_of(file) && holds(format, content)) return format;
  }
  throw FileError(file, "the extension must be one of " + extensions_for(content) +
                            (others.empty() ? "" : ", ") + std::string(others));
}

bool is_adts(const GstCaps* caps) {
  const GstStructure* format = gst_caps_get_structure(caps, 0);
  return g_strcmp0(gst_structure_get_string(format, "stream-format"), "adts") == 0;
}

}  // namespace

std::string extensions_for(Content content) {
  std::string list;
  for (const Writer::Format& format : kFormats) {
    if (holds(format, content)) list.append(list.empty() ? "" : ", ").append(format.extension);
  }
  return list;
}

void check_extension(const Path& file, Content content, std::string_view others) {
  format_for(file, content, others);
}

GstElement* add_file_sink(Pipeline& pipeline, const OutputFile& output) {
  GstElement* sink = pipeline.add("filesink", {{"location", output.draft()}});
  Pipeline::blame(sink, output.path());
  return sink;
}

Writer::Writer(Pipeline& pipeline, const OutputFile& output)
    : pipeline_(pipeline),
      output_(output),
      format_(format_for(output.path(), Content::video)),
      end_(add_file_sink(pipeline, output)) {
  if (!format_.muxer) return;
  GstElement* muxer = pipeline.add(format_.muxer);
  Pipeline::blame(muxer, output.path());
  link_chain({muxer, end_});
  end_ = muxer;
}

void Writer::add_video(GstElement* pictures) {
  if (!format_.muxer) {
    link_chain({add_steady_size(pipeline_, pictures, 1), end_});
    write_as_y4m(pipeline_, end_);
    return;
  }
  GstElement* encoder = format_.add_video_encoder(pipeline_);
  Pipeline::blame(encoder, output_.path());
  add_track(link_chain({add_steady_size(pipeline_, pictures, 2), encoder}));
}

void Writer::add_track(GstElement* encoder) {
  // Two encoders behind one tee hold back different numbers of frames, and the muxer waits for the
  // slower. The other's packets need room meanwhile, or the tee stalls.
  const Properties unlimited{
      {"max-size-buffers", "0"}, {"max-size-bytes", "0"}, {"max-size-time", "0"}};
  connect(link_chain({encoder, pipeline_.add("queue", unlimited)}), "video_%u");
}

void Writer::add_sound(GstElement* sound) {
  if (!format_.muxer) return;
  connect(link_chain({sound, pipeline_.add("audioconvert"), pipeline_.add("audioresample"),
                      pipeline_.add(format_.audio_encoder)}),
          "audio_%u");
}

void Writer::add_audio(const Media& media) {
  if (!format_.muxer) return;
  for (const Track& track : media.tracks) {
    if (track.kind != TrackKind::audio || track.bytes == 0) continue;
    if (!takes_audio(track.caps.get())) {
      add_sound(add_decoded(pipeline_, media, track));
      continue;
    }
    GstElement* last = add_packets(pipeline_, media, track);
    if (is_adts(track.caps.get())) last = link_chain({last, pipeline_.add("aacparse")});
    connect(last, "audio_%u");
  }
}

void Writer::add_mixed_audio(const std::vector<const Media*>& sources) {
  GstElement* mixer = nullptr;
  for (const Media* media : sources) {
    const Track* track = media->find(TrackKind::audio);
    if (!format_.muxer || !track || track->bytes == 0) continue;
    if (!mixer) mixer = pipeline_.add("audiomixer");
    link_chain({add_decoded(pipeline_, *media, *track), pipeline_.add("audioconvert"),
                pipeline_.add("audioresample"),
                pipeline_.add_filter("audio/x-raw,format=F32LE,rate=48000,channels=2"), mixer});
  }
  if (!mixer) return;
  connect(link_chain({mixer, pipeline_.add("audioconvert"), pipeline_.add(format_.audio_encoder)}),
          "audio_%u");
}

bool Writer::takes_audio(const GstCaps* caps) const {
  const CapsPtr offered(gst_caps_copy(caps));
  if (is_adts(caps)) {  // aacparse takes the framing off
    gst_caps_set_simple(offered.get(), "stream-format", G_TYPE_STRING, "raw", "mpegversion",
                        G_TYPE_INT, 4, nullptr);
  }
  const CapsPtr taken(gst_pad_template_get_caps(gst_element_get_pad_template(end_, "audio_%u")));
  return gst_caps_is_subset(offered.get(), taken.get());
}

void Writer::connect(GstElement* last, const char* pad_template) {
  if (!gst_element_link_pads(last, "src", end_, pad_template)) {
    throw FileError(output_.path(), "cannot hold one of the tracks");
  }
}

}  // namespace snhc
