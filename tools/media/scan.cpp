#include "tools/media/scan.h"

#include <algorithm>
#include <deque>
#include <mutex>

#include "tools/media/demuxer.h"
#include "tools/media/input_check.h"
#include "tools/media/track_counter.h"

namespace snhc {
namespace {

class Scanner {
 public:
  Scanner(const Path& file, const Path& shown_as) : file_(file), pipeline_(shown_as) {
    add_demuxer(pipeline_, file, [this](GstPad* pad, int index) { watch(pad, index); });
  }

  Media run() {
    pipeline_.run();
    Media media{file_, seconds_, {}};
    for (TrackCounter& counter : counters_) media.tracks.push_back(counter.take());
    for (Track& track : media.tracks) {
      // What was counted are frames that are parsed already.
      if (track.syntax == TrackSyntax::text) track.bytes = file_size(file_);
    }
    return media;
  }

 private:
  void watch(GstPad* pad, int index) {
    const std::scoped_lock lock(mutex_);
    TrackCounter& counter = counters_.emplace_back(index);
    if (const CapsPtr caps{gst_pad_get_current_caps(pad)}) {
      counter.add(EventPtr(gst_event_new_caps(caps.get())).get());
    }
    pipeline_.add_probe(pad, kBuffersAndEvents, [this, pad, &counter](GstPadProbeInfo* info) {
      count(pad, counter, info);
      return GST_PAD_PROBE_DROP;
    });
  }

  void count(GstPad* pad, TrackCounter& counter, GstPadProbeInfo* info) {
    const std::scoped_lock lock(mutex_);
    if (info->type & GST_PAD_PROBE_TYPE_BUFFER) {
      counter.add(GST_PAD_PROBE_INFO_BUFFER(info));
      gint64 duration = 0;
      if (seconds_ == 0 && gst_pad_query_duration(pad, GST_FORMAT_TIME, &duration)) {
        seconds_ = static_cast<double>(std::max<gint64>(duration, 0)) / GST_SECOND;
      }
    } else {
      counter.add(GST_PAD_PROBE_INFO_EVENT(info));
      // With no sink, nothing else would report the end.
      if (std::all_of(counters_.begin(), counters_.end(), std::mem_fn(&TrackCounter::ended))) {
        pipeline_.finish();
      }
    }
  }

  Path file_;
  std::mutex mutex_;
  std::deque<TrackCounter> counters_;
  double seconds_ = 0;
  Pipeline pipeline_;
};

}  // namespace

Media scan_media(const Path& file, const Path& shown_as) {
  check_input(file);
  return Scanner(file, shown_as.empty() ? file : shown_as).run();
}

}  // namespace snhc
