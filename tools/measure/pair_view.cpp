#include "tools/measure/pair_view.h"

#include <gst/app/gstappsrc.h>

#include <algorithm>

#include "gst/glue/video_frame.h"
#include "tools/media/writer.h"

namespace snhc {
namespace {

/// One picture of several, laid out row by row. Each has the size and colours of `format`.
MiniObjectPtr<GstSample> tile(const std::vector<PictureView>& pictures, int columns,
                              const GstVideoInfo& format) {
  const int cell_width = GST_ROUND_UP_2(format.width);
  const int cell_height = GST_ROUND_UP_2(format.height);
  const int count = static_cast<int>(pictures.size());
  GstVideoInfo larger = format;
  larger.width = cell_width * columns;
  larger.height = cell_height * (count / columns);
  const GstVideoInfo whole = as_i420(larger, format.colorimetry);
  const CapsPtr caps(gst_video_info_to_caps(&whole));
  const BufferPtr buffer = allocate_frame(whole);
  gst_buffer_memset(buffer.get(), 0, 0, whole.size);
  {
    const MappedFrame canvas(whole, buffer.get(), GST_MAP_WRITE);
    for (int i = 0; i < count; ++i) {
      copy_picture(pictures[i],
                   canvas.picture().crop(i % columns * cell_width, i / columns * cell_height,
                                         format.width, format.height));
    }
  }
  return MiniObjectPtr<GstSample>(gst_sample_new(buffer.get(), caps.get(), nullptr, nullptr));
}

void push(GstElement* source, GstSample* sample) {
  // A failure downstream comes by the bus.
  gst_app_src_push_sample(GST_APP_SRC(source), sample);
}

void finish_stream(Pipeline& pipeline, GstElement* source) {
  gst_app_src_end_of_stream(GST_APP_SRC(source));
  while (pipeline.poll(kPollInterval)) continue;
}

class SideBySide : public PairView {
 public:
  SideBySide(const OutputFile& output, const Media& audio)
      : pipeline_(audio.file), source_(pipeline_.add("appsrc", {{"format", "time"}})) {
    Writer writer(pipeline_, output);
    writer.add_video(source_);
    writer.add_audio(audio);
    pipeline_.start();
  }

  void add(const Frame& source, const Frame& other) override {
    constexpr guint64 kMaxWaitingFrames = 2;
    const auto sample = tile({source.picture.view(), other.picture.view()}, 2, source.format);
    GST_BUFFER_PTS(gst_sample_get_buffer(sample.get())) = source.time;
    GST_BUFFER_DURATION(gst_sample_get_buffer(sample.get())) = source.duration;
    push(source_, sample.get());
    // A blocking appsrc would hang once the pipeline had failed.
    while (gst_app_src_get_current_level_buffers(GST_APP_SRC(source_)) > kMaxWaitingFrames) {
      pipeline_.poll(GST_MSECOND);
    }
  }

  void finish() override { finish_stream(pipeline_, source_); }

 private:
  Pipeline pipeline_;
  GstElement* source_;
};

class ContactSheet : public PairView {
 public:
  ContactSheet(const OutputFile& output, long count) : output_(output), expected_(count) {}

  void add(const Frame& source, const Frame& other) override {
    // Each column shows the middle of its share of the video, or the last frame if that never came.
    const long column = std::min(seen_ * kColumns / expected_, kColumns - 1);
    const bool past_middle = seen_++ > (2 * column + 1) * expected_ / (2 * kColumns);
    if (column != column_) {
      pairs_.emplace_back(source, other);
    } else if (!past_middle) {
      pairs_.back() = {source, other};
    }
    column_ = column;
  }

  void finish() override {
    std::vector<PictureView> pictures;
    pictures.reserve(2 * pairs_.size());
    for (const auto& [source, other] : pairs_) pictures.push_back(source.picture.view());
    for (const auto& [source, other] : pairs_) pictures.push_back(other.picture.view());
    write_png(tile(pictures, static_cast<int>(pairs_.size()), pairs_[0].first.format).get());
  }

 private:
  static constexpr long kColumns = 4;

  void write_png(GstSample* sheet) const {
    Pipeline pipeline(output_.path());
    GstElement* source = pipeline.add("appsrc", {{"format", "time"}});
    link_chain({source, pipeline.add("videoconvert"), pipeline.add("videoscale"),
                pipeline.add_filter("video/x-raw,format=RGB,width=[1,2560],pixel-aspect-ratio=1/1"),
                pipeline.add("pngenc"), add_file_sink(pipeline, output_)});
    pipeline.start();
    push(source, sheet);
    finish_stream(pipeline, source);
  }

  const OutputFile& output_;
  long expected_;
  long seen_ = 0;
  long column_ = -1;
  std::vector<std::pair<Frame, Frame>> pairs_;
};

}  // namespace

std::unique_ptr<PairView> make_side_by_side(const OutputFile& output, const Media& audio) {
  return std::make_unique<SideBySide>(output, audio);
}

std::unique_ptr<PairView> make_contact_sheet(const OutputFile& output, long count) {
  return std::make_unique<ContactSheet>(output, std::max(count, 1L));
}

}  // namespace snhc
