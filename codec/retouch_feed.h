#pragma once

#include <cstdint>
#include <memory>

#include "codec/face_frame.h"
#include "codec/retoucher.h"

namespace snhc {

/// Decides where the retouches of an encoder's frames come from, and fetches them.
///
/// For each frame call look_at(), decide on a key, and call plan(). Once its parameters are coded,
/// which may be some frames later, call fetch().
class RetouchFeed {
 public:
  /// What the encoder's options and set-up permit.
  struct Leave {
    bool to_make;
    bool to_keep;
  };

  /// All that fetch() needs of a frame.
  struct Job {
    std::shared_ptr<const SourcePicture> source;  ///< null unless the retoucher is to be called
    bool source_is_stale = false;                 ///< it is an earlier frame's
    Bytes given;
  };

  void set_retoucher(std::unique_ptr<Retoucher> retoucher) { retoucher_ = std::move(retoucher); }

  /// Returns whether the frame must be a key.
  [[nodiscard]] bool look_at(const FaceFrame& frame, Leave leave);
  /// Whether a key now would undo retouches that cannot be made again.
  [[nodiscard]] bool key_would_lose() const { return origin_ == Origin::kept && has_kept_; }
  [[nodiscard]] Job plan(const FaceFrame& frame, bool key);
  /// Whether the frames from the last key on may have retouches.
  [[nodiscard]] bool is_active() const { return origin_ != Origin::none; }
  [[nodiscard]] bool is_making() const { return origin_ == Origin::made; }

  /// At most `order.most_bytes`. A given retouch that is larger is dropped, and with it those that
  /// build on it.
  [[nodiscard]] Bytes fetch(const Job& job, const FaceFrame& decoded, RetouchOrder order);

 private:
  enum class Origin : std::uint8_t { none, made, kept };

  std::unique_ptr<Retoucher> retoucher_;
  Origin origin_ = Origin::none;
  /// The latest, or null if the head came without one: such a head is not of that video.
  std::shared_ptr<const SourcePicture> source_;
  bool has_kept_ = false;  ///< some code since the last restart
  bool dropping_ = false;
};

}  // namespace snhc
