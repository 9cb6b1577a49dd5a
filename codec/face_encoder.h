#pragma once

#include <memory>
#include <vector>

#include "codec/carriage.h"
#include "codec/face_envelope.h"
#include "codec/face_frame.h"
#include "codec/track_info.h"

namespace snhc {

struct FaceEncoderOptions {
  /// Coarseness. A FAP's step is its QP times this, unless the frames carry a Sensitivity.
  int quant = 8;
  /// Frames from one key to the next. With 0 there are only those that the content calls for.
  int key_interval = 250;
  /// Seconds after which the head is sent again, with a key; 0 is never. Frames are counted at the
  /// track's rate, or at 25 a second if it has none.
  double head_interval = 0;

  bool operator==(const FaceEncoderOptions&) const = default;
};

/// Codes face frames in the extended syntax. Packets come in the frames' order, one for each (but
/// see Packet::has_frame). Their track's codec_data is make_codec_data(kFaceTag).
///
/// A call that is given something out of range throws an Error and changes nothing.
class FaceEncoder {
 public:
  explicit FaceEncoder(const TrackInfo& track, const FaceEncoderOptions& options = {});
  FaceEncoder(FaceEncoder&&) noexcept;
  FaceEncoder& operator=(FaceEncoder&&) noexcept;
  ~FaceEncoder();

  /// Both hold from the next frame, which is a key if the track or `quant` has changed.
  void set_track(const TrackInfo& track);
  void set_options(const FaceEncoderOptions& options);
  /// Makes the next frame a key, or the first one after a head that is being sent.
  void force_key(bool with_head);

  /// The packets that are ready.
  [[nodiscard]] std::vector<Packet> encode(const FaceFrame& frame);
  /// The packets that are still owed. Encoding may go on afterwards.
  [[nodiscard]] std::vector<Packet> drain();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace snhc
