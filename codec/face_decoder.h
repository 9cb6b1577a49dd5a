#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "codec/bytes.h"
#include "codec/face_frame.h"
#include "codec/track_info.h"

namespace snhc {

struct KeyHeader;

struct DecodedFrame {
  /// FAPs that are not sent are 0. `head` is set where the head changes, and after a reset. The
  /// retouch restarts at each key that has a head. Frames that are repeated or lack their head have
  /// none.
  FaceFrame frame;
  TrackInfo track;
  /// What decode() was given with this frame's packet.
  std::uint64_t packet_id = 0;
  bool key = false;
  /// A copy of the last good frame, standing in while the decoder waits for a key.
  bool repeated = false;
  /// The frame was made for a head that has not arrived, as after joining late. No other head
  /// gives its scene values their meaning. The FIT table is missing with it, and where the PCA
  /// basis is too, the frame has no FAPs.
  bool head_missing = false;
  /// How many frames after its packet's time it is shown. Only in a bundle is that not 0, and it is
  /// negative for a frame that was lost and is restored from a later bundle.
  int place = 0;
  bool ends_packet = true;  ///< no later frame has its `packet_id`
};

/// Decodes the extended syntax. Frames come in the packets' order, at most one for each. None comes
/// for a packet before the first key, or for one that has no frame.
class FaceDecoder {
 public:
  FaceDecoder();
  FaceDecoder(FaceDecoder&&) noexcept;
  FaceDecoder& operator=(FaceDecoder&&) noexcept;
  ~FaceDecoder();

  /// The frames that are ready. While a new head arrives over several packets they are held back,
  /// so that the first already has it. A DCT segment's frames all come with its last packet.
  /// `packet_id` is the caller's, to find a frame's time by.
  ///
  /// Throws DataError for a damaged packet or a newer format. The decoder can go on, as after
  /// mark_discontinuity().
  [[nodiscard]] std::vector<DecodedFrame> decode(ByteSpan packet, std::uint64_t packet_id = 0);
  /// At the end of the stream: the frames still held. Throws DataError if it ends inside a head
  /// that they need. If it ends inside a segment, those packets repeat the last good frame.
  [[nodiscard]] std::vector<DecodedFrame> drain();

  /// Packets were lost. Until the next key, each packet repeats the last good frame.
  void mark_discontinuity();
  /// For a seek: drops the frames held and waits for a key. The heads seen so far are kept.
  void reset();

  /// Whether the head and tables that `key` names have arrived, or it names none.
  [[nodiscard]] bool has_head_of(const KeyHeader& key) const;
  /// The most packets that can follow a frame's own before it is ready, heads aside.
  [[nodiscard]] int delay_frames() const;
  /// As the latest key gave it.
  [[nodiscard]] const std::optional<TrackInfo>& track() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace snhc
