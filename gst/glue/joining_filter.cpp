#include "gst/glue/joining_filter.h"

#include <algorithm>
#include <utility>

namespace snhc {
namespace {

/// An input that has sent nothing for this long may be fed by the thread that waits for it.
constexpr std::chrono::milliseconds kPatience{100};
/// When no more can be held, frames go on without an input that stays silent for this long.
constexpr std::chrono::milliseconds kLastPatience{5000};
constexpr std::size_t kMostBytes = std::size_t{256} << 20;  // waiting on one pad

/// A request pad takes this much without waiting, so a light track never holds up its demuxer.
constexpr std::size_t kFreeBytes = std::size_t{2} << 20;

bool fits_in(std::size_t bytes, std::size_t count, std::size_t buffer_size) {
  return count <= bytes / std::max<std::size_t>(buffer_size, 1024);
}

}  // namespace

JoiningFilter::JoiningFilter(GstElement* element) : Filter(element) { proxy_caps(); }

std::vector<std::string> JoiningFilter::side_pads() const {
  std::vector<std::string> names;
  gst_element_foreach_sink_pad(
      element(),
      [](GstElement* /*element*/, GstPad* pad, gpointer data) -> gboolean {
        if (GST_PAD_TEMPLATE_PRESENCE(GST_PAD_PAD_TEMPLATE(pad)) == GST_PAD_REQUEST) {
          static_cast<std::vector<std::string>*>(data)->emplace_back(GST_PAD_NAME(pad));
        }
        return TRUE;
      },
      &names);
  return names;
}

GstFlowReturn JoiningFilter::state() const {
  return flushing_ || stopping_ ? GST_FLOW_FLUSHING : result_;
}

void JoiningFilter::changed() {
  ++changes_;
  change_.notify_all();
}

/// A frame that is on its way downstream, as in a pause, is progress however long it takes.
bool JoiningFilter::sees_progress(Lock& lock, std::chrono::milliseconds patience) {
  const auto has_changed = [this, before = changes_] { return changes_ != before; };
  if (!pumping_ && !seeking_) return change_.wait_for(lock, patience, has_changed);
  change_.wait(lock, has_changed);
  return true;
}

GstFlowReturn JoiningFilter::chain(BufferPtr buffer) {
  const std::size_t size = gst_buffer_get_size(buffer.get());
  Lock lock(mutex_);
  change_.wait(lock, [this] { return !seeking_ || flushing_ || stopping_; });
  if (flushing_ || stopping_) return GST_FLOW_FLUSHING;
  line_.push_back({clock_.place(std::move(buffer)), nullptr});
  pump(lock);
  std::size_t& room = room_.try_emplace("sink", kFirstRoom).first->second;
  while (line_.size() >= room && state() == GST_FLOW_OK) {
    const bool may_grow = fits_in(kMostBytes, 2 * room, size);
    if (!sees_progress(lock, may_grow ? kPatience : kLastPatience)) {
      if (may_grow) {
        room *= 2;
      } else {
        GST_ELEMENT_WARNING(element(), STREAM, FAILED,
                            ("an input is too far behind the video, which goes on without it"),
                            (nullptr));
        for (auto& [name, side] : sides_) side.stalled = true;
      }
    }
    pump(lock);
  }
  return state();
}

GstFlowReturn JoiningFilter::side_chain(GstPad* pad, BufferPtr buffer) {
  const std::size_t size = gst_buffer_get_size(buffer.get());
  Lock lock(mutex_);
  SideInput& side = sides_[GST_PAD_NAME(pad)];
  const auto stops = [&] { return side.flushing || stopping_; };
  const auto is_wanted = [&] { return !(ended_ && line_.empty()) || seeking_; };
  if (!stops() && is_wanted()) {
    if (auto placed = side.clock.place_in_segment(std::move(buffer)))
      side.buffers.push_back(std::move(*placed));
    side.stalled = false;
    changed();
    pump(lock, &side);
  }
  std::size_t& room = room_.try_emplace(GST_PAD_NAME(pad), kFirstRoom).first->second;
  while (side.buffers.size() >= room && !fits_in(kFreeBytes, side.buffers.size(), size) &&
         !stops() && is_wanted() && result_ == GST_FLOW_OK) {
    if (!sees_progress(lock, kPatience) && fits_in(kMostBytes, 2 * room, size)) room *= 2;
    pump(lock, &side);
  }
  if (stops()) return GST_FLOW_FLUSHING;
  if (!is_wanted()) return GST_FLOW_EOS;
  // A flush of the video alone must not stop this input for good.
  return result_ == GST_FLOW_FLUSHING ? GST_FLOW_OK : result_;
}

bool JoiningFilter::sink_event(EventPtr event) {
  const GstEventType type = GST_EVENT_TYPE(event.get());
  Lock lock(mutex_);
  if (!guarded(element(), [&] { clock_.note(event.get()); })) return false;
  if (type == GST_EVENT_FLUSH_START) {
    flushing_ = true;
    own_flush_.reset();
    changed();
  } else if (type == GST_EVENT_FLUSH_STOP) {
    change_.wait(lock, [this] { return !pumping_; });
    // Caps and the like still hold.
    std::erase_if(
        line_, [](const auto& item) { return !item.event || !survives_flush(item.event.get()); });
    lock.unlock();
    const bool handled = Filter::sink_event(std::move(event));
    lock.lock();
    flushing_ = ended_ = false;
    segments_done_ = 0;
    result_ = GST_FLOW_OK;
    changed();
    return handled;
  } else if (GST_EVENT_IS_SERIALIZED(event.get())) {
    change_.wait(lock, [this] { return !seeking_ || flushing_ || stopping_; });
    ended_ = type == GST_EVENT_EOS || (ended_ && type != GST_EVENT_STREAM_START);
    if (!line_.empty() || pumping_ || own_flush_) {
      line_.push_back({{}, std::move(event)});
      pump(lock);
      return true;
    }
    if (type == GST_EVENT_SEGMENT_DONE) ++segments_done_;
    changed();
  }
  lock.unlock();
  return Filter::sink_event(std::move(event));
}

bool JoiningFilter::side_event(GstPad* pad, EventPtr event) {
  const GstEventType type = GST_EVENT_TYPE(event.get());
  Lock lock(mutex_);
  SideInput& side = sides_[GST_PAD_NAME(pad)];
  if (!guarded(element(), [&] { side.clock.note(event.get()); })) return false;
  if (type == GST_EVENT_FLUSH_START) {
    side.flushing = true;
    free_side_thread(lock, side);
  } else if (type == GST_EVENT_FLUSH_STOP) {
    side.buffers.clear();
    side.flushing = side.ended = side.stalled = false;
    side.flushed = true;
    side.segments_done = 0;
    end_own_flush(lock);
  } else if (type == GST_EVENT_SEGMENT_DONE) {
    ++side.segments_done;
  } else if (type == GST_EVENT_EOS || type == GST_EVENT_STREAM_GROUP_DONE) {
    side.ended = true;
  } else if (type == GST_EVENT_SEGMENT) {
    side.ended = false;
  }
  changed();
  if (side.ended ? GST_EVENT_IS_SERIALIZED(event.get()) && type != GST_EVENT_FLUSH_STOP
                 : type == GST_EVENT_GAP || type == GST_EVENT_SEGMENT_DONE) {
    pump(lock, &side);
  }
  return true;
}

/// A side's thread may be waiting in a paused sink with a frame. Whoever flushes that side waits
/// for the thread before the flush reaches the frames' pad, so downstream must be flushed from
/// here.
void JoiningFilter::free_side_thread(Lock& lock, const SideInput& side) {
  const auto is_free = [&] { return pumping_side_ != &side || flushing_ || own_flush_; };
  if (seeking_ ? is_free() : change_.wait_for(lock, kPatience, is_free)) return;
  std::vector<EventPtr>& swept = own_flush_.emplace();
  for (const GstEventType type : {GST_EVENT_EOS, GST_EVENT_SEGMENT}) {
    if (GstEvent* event = gst_pad_get_sticky_event(src_pad(), type, 0)) swept.emplace_back(event);
  }
  lock.unlock();
  gst_pad_push_event(src_pad(), gst_event_new_flush_start());
  lock.lock();
}

/// If the frames were not flushed after all, they go on where they were.
void JoiningFilter::end_own_flush(Lock& lock) {
  if (!own_flush_) return;
  change_.wait(lock, [this] { return !pumping_; });
  lock.unlock();
  gst_pad_push_event(src_pad(), gst_event_new_flush_stop(FALSE));
  lock.lock();
  if (!own_flush_) return;
  for (EventPtr& event : *own_flush_) line_.push_front({{}, std::move(event)});
  own_flush_.reset();
}

void JoiningFilter::reset_side(GstPad* pad, bool present) {
  const Lock lock(mutex_);
  SideInput& side = sides_[GST_PAD_NAME(pad)];
  side = {};
  side.flushed = true;
  side.segments_done = segments_done_;
  side.flushing = side.ended = !present;
  changed();
}

bool JoiningFilter::src_event(EventPtr event) {
  GstSeekFlags flags = GST_SEEK_FLAG_NONE;
  if (GST_EVENT_TYPE(event.get()) == GST_EVENT_SEEK) {
    gst_event_parse_seek(event.get(), nullptr, nullptr, &flags, nullptr, nullptr, nullptr, nullptr);
  }
  // Only the frames may be dropped: a side buffer might hold what later ones depend on.
  if (GST_EVENT_TYPE(event.get()) == GST_EVENT_QOS) return push_upstream(std::move(event));
  if ((flags & GST_SEEK_FLAG_FLUSH) == 0 || side_pads().empty()) {
    return Filter::src_event(std::move(event));
  }
  const auto set_seeking = [this](bool seeking) {
    const Lock lock(mutex_);
    seeking_ = seeking;
    changed();
  };
  set_seeking(true);
  const bool handled = Filter::src_event(std::move(event));
  set_seeking(false);
  return handled;
}

void JoiningFilter::resume() {
  Lock lock(mutex_);
  pump(lock);
}

void JoiningFilter::unblock() {
  const Lock lock(mutex_);
  stopping_ = true;
  changed();
}

bool JoiningFilter::is_behind(const std::string& pad, GstClockTimeDiff time) {
  const SideInput& side = sides_[pad];
  // In a loop, an input that has done its segment is due again with the frames' next one.
  if (side.ended || side.stalled || side.segments_done > segments_done_) return false;
  const auto position = side.clock.position();
  return side.flushing || !position || *position <= time + kTolerance;
}

void JoiningFilter::pump(Lock& lock, const SideInput* side) {
  while (!pumping_ && !seeking_ && !flushing_ && !own_flush_ && !stopping_ && !line_.empty()) {
    if (!line_.front().event) {
      const GstClockTimeDiff time = line_.front().frame.start;
      const auto lags = [&](const std::string& pad) { return is_behind(pad, time); };
      if (std::ranges::any_of(side_pads(), lags)) return;
      running_time_ = time;
    }
    auto item = std::move(line_.front());
    line_.pop_front();
    if (item.event && GST_EVENT_TYPE(item.event.get()) == GST_EVENT_SEGMENT_DONE) ++segments_done_;
    GstFlowReturn flow = result_;
    pumping_ = true;
    pumping_side_ = side;
    lock.unlock();
    if (!item.event) {
      flow = Filter::chain(std::move(item.frame.buffer));
    } else {
      Filter::sink_event(std::move(item.event));
    }
    lock.lock();
    pumping_ = false;
    pumping_side_ = nullptr;
    result_ = own_flush_ && flow == GST_FLOW_FLUSHING ? GST_FLOW_OK : flow;
    changed();
  }
}

std::optional<JoiningFilter::Due> JoiningFilter::take_due(const char* pad) {
  if (std::ranges::count(side_pads(), pad) == 0) return std::nullopt;
  const Lock lock(mutex_);
  SideInput& side = sides_[pad];
  Due due{.buffers = {}, .flushed = std::exchange(side.flushed, false)};
  while (!side.buffers.empty() && side.buffers.front().start <= running_time_ + kTolerance) {
    due.buffers.push_back(std::move(side.buffers.front()));
    side.buffers.pop_front();
  }
  return due;
}

}  // namespace snhc
