#include "gst/track_recall.h"

#include <algorithm>
#include <utility>

#include "codec/face_envelope.h"
#include "gst/glue/filter.h"

namespace snhc {

TrackRecall::TrackRecall(GstElement* element, KeyNumber key_number)
    : pad_(gst_element_get_static_pad(element, "sink")), key_number_(key_number) {}

void TrackRecall::forget() {
  track_.reset();
  has_no_file_ = false;
}

StoredTrack* TrackRecall::track() {
  if (!track_ && !has_no_file_) {
    track_ = StoredTrack::open(pad_.get());
    has_no_file_ = !track_ && !pad_is_flushing(pad_.get());
  }
  return track_.get();
}

std::optional<std::uint32_t> TrackRecall::number_of(const StoredTrack::Sample& sample) const {
  return key_number_(MappedBuffer(sample.buffer.get()).bytes());
}

GstFlowReturn TrackRecall::enter(BufferPtr buffer, const GstSegment& segment,
                                 const std::function<GstFlowReturn(BufferPtr)>& take) {
  const auto time = stream_time_of(buffer.get(), segment);
  std::vector<StoredTrack::Sample> missed;
  const bool is_sound = guarded(GST_PAD_PARENT(pad_.get()), [&] {
    if (time > 0 && !key_number_(MappedBuffer(buffer.get()).bytes())) missed = samples_up_to(*time);
  });
  if (!is_sound) return GST_FLOW_ERROR;
  std::erase_if(missed, [&](const StoredTrack::Sample& sample) { return sample.time >= time; });
  if (!time || missed.empty()) return take(std::move(buffer));
  const GstClockTime pts = GST_BUFFER_PTS(buffer.get());
  bool is_first = true;
  const auto give = [&](BufferPtr sample, GstClockTime age) {
    GstBuffer* own = gst_buffer_make_writable(sample.release());
    GST_BUFFER_PTS(own) = GST_BUFFER_DTS(own) = pts - std::min(pts, age);
    GST_BUFFER_FLAG_UNSET(own, GST_BUFFER_FLAG_DISCONT);
    if (std::exchange(is_first, false)) GST_BUFFER_FLAG_SET(own, GST_BUFFER_FLAG_DISCONT);
    return take(BufferPtr(own));
  };
  for (StoredTrack::Sample& sample : missed) {
    const GstFlowReturn flow = give(std::move(sample.buffer), *time - sample.time);
    if (flow != GST_FLOW_OK) return flow;
  }
  return give(std::move(buffer), 0);
}

/// A demuxer may go by another track's keys and so land too late. It is then asked for less.
std::vector<StoredTrack::Sample> TrackRecall::samples_up_to(GstClockTimeDiff time) {
  for (GstClockTimeDiff lead = 0; track() != nullptr && track_->seek(time - lead);
       lead = 2 * lead + GST_SECOND) {
    std::vector<StoredTrack::Sample> samples;
    for (auto sample = track_->next(); sample; sample = track_->next()) {
      const bool is_last = sample->time > time;
      const bool starts = !is_last && number_of(*sample);
      if (starts) samples.clear();
      if (starts || !samples.empty()) samples.push_back(std::move(*sample));
      if (is_last) break;
    }
    if (!samples.empty() || lead >= time || pad_is_flushing(pad_.get())) return samples;
  }
  return {};
}

/// At a steady rate the first guess is right. Otherwise the span of time is halved until one is.
std::vector<StoredTrack::Sample> TrackRecall::find_key(std::uint32_t number,
                                                       const Landing& landing) {
  if (!landing.time || number >= landing.number) return {};
  GstClockTimeDiff early = 0;
  GstClockTimeDiff late = *landing.time;
  const GstClockTime age = time_of_frames(landing.number - number, landing.frame_rate) -
                           time_of_frames(1, landing.frame_rate) / 2;
  GstClockTimeDiff guess =
      std::cmp_less(age, late) ? late - static_cast<GstClockTimeDiff>(age) : early;
  for (; early < late && !has_no_file_; guess = early + (late - early) / 2) {
    std::vector<StoredTrack::Sample> samples = samples_up_to(guess);
    const auto found = samples.empty() ? std::nullopt : number_of(samples[0]);
    if (found == number) return samples;
    if (found > number) {
      late = samples[0].time;
    } else {
      early = guess + GST_MSECOND;
    }
  }
  return {};
}

std::vector<Bytes> TrackRecall::fetch(std::uint32_t number, Extent extent, const Landing& landing) {
  std::vector<Bytes> samples;
  const auto take = [&](const StoredTrack::Sample& sample) {
    const MappedBuffer mapped(sample.buffer.get());
    const ByteSpan bytes = mapped.bytes();
    if (!samples.empty() && key_number_(bytes)) return false;
    if (extent == Extent::wrapped && !holds_start_code(bytes)) return false;
    samples.emplace_back(bytes.begin(), bytes.end());
    return true;
  };
  for (const StoredTrack::Sample& sample : find_key(number, landing)) {
    if (!take(sample)) return samples;
  }
  while (!samples.empty()) {
    const auto sample = track_->next();
    if (!sample || !take(*sample)) break;
  }
  return samples;
}

}  // namespace snhc
