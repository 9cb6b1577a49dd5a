#include "codec/retouch_feed.h"

#include <utility>

#include "codec/error.h"

namespace snhc {

bool RetouchFeed::look_at(const FaceFrame& frame, Leave leave) {
  if (frame.head || (source_ && frame.source)) source_ = frame.source;
  Origin origin = Origin::none;
  if (leave.to_make && retoucher_ && source_) {
    origin = Origin::made;
  } else if (leave.to_keep && (frame.retouch.restarts || origin_ == Origin::kept)) {
    origin = Origin::kept;
  }
  return std::exchange(origin_, origin) != origin ||
         (origin == Origin::kept && frame.retouch.restarts);
}

RetouchFeed::Job RetouchFeed::plan(const FaceFrame& frame, bool key) {
  if (origin_ == Origin::made) return {source_, !frame.source, {}};
  if (key && !frame.retouch.restarts) origin_ = Origin::none;
  if (origin_ == Origin::none) return {};
  has_kept_ = (has_kept_ && !key) || !frame.retouch.code.empty();
  return {nullptr, false, frame.retouch.code};
}

Bytes RetouchFeed::fetch(const Job& job, const FaceFrame& decoded, RetouchOrder order) {
  if (!job.source) {
    dropping_ = (dropping_ && !order.restarts) || job.given.size() > order.most_bytes;
    return dropping_ ? Bytes{} : job.given;
  }
  // The retoucher must see every frame, but nothing is painted from a picture of another.
  if (job.source_is_stale) order.most_bytes = 0;
  Bytes code = retoucher_->retouch(decoded, *job.source, order);
  if (code.size() > order.most_bytes) throw Error("a retouch is larger than was ordered");
  return code;
}

}  // namespace snhc
