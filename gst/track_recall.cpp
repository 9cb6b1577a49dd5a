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
    if (time > 0 && !key_number_(MappedBuffer(buffer.get()).bytes()))
      missed = samples_before(*time);
  });
  if (!is_sound) return GST_FLOW_ERROR;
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

std::vector<StoredTrack::Sample> TrackRecall::samples_before(GstClockTimeDiff time) {
  std::vector<StoredTrack::Sample> samples;
  for (auto sample = key_at(time); sample; sample = track_->next()) {
    if (sample->time >= time) return samples;
    if (number_of(*sample)) samples.clear();
    samples.push_back(std::move(*sample));
  }
  return {};
}

std::optional<StoredTrack::Sample> TrackRecall::key_at(GstClockTimeDiff time) {
  if (track() == nullptr || !track_->seek(time)) return std::nullopt;
  auto sample = track_->next();
  while (sample && !number_of(*sample)) sample = track_->next();
  return sample;
}

/// At a steady rate the first guess is right. Otherwise the span of time is halved until one is.
std::optional<StoredTrack::Sample> TrackRecall::find_key(std::uint32_t number,
                                                         const Landing& landing) {
  if (!landing.time || number >= landing.number) return std::nullopt;
  GstClockTimeDiff early = 0;
  GstClockTimeDiff late = *landing.time;
  const GstClockTime age = time_of_frames(landing.number - number, landing.frame_rate) -
                           time_of_frames(1, landing.frame_rate) / 2;
  GstClockTimeDiff guess =
      std::cmp_less(age, late) ? late - static_cast<GstClockTimeDiff>(age) : early;
  for (; early < late; guess = early + (late - early) / 2) {
    auto key = key_at(guess);
    if (!track_) break;
    const auto found = key ? number_of(*key) : std::nullopt;
    if (found == number) return key;
    if (found && *found < number) {
      early = guess + GST_MSECOND;
    } else {
      late = key ? std::min(guess, key->time) : guess;
    }
  }
  return std::nullopt;
}

std::vector<Bytes> TrackRecall::fetch(std::uint32_t number, Extent extent, const Landing& landing) {
  std::vector<Bytes> samples;
  for (auto sample = find_key(number, landing); sample; sample = track_->next()) {
    const MappedBuffer mapped(sample->buffer.get());
    const ByteSpan bytes = mapped.bytes();
    if (!samples.empty() && key_number_(bytes)) break;
    if (extent == Extent::wrapped && !holds_start_code(bytes)) break;
    samples.emplace_back(bytes.begin(), bytes.end());
  }
  return samples;
}

}  // namespace snhc
