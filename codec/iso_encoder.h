#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "codec/face_encoder.h"

namespace snhc {

/// The options with which a stream keeps to the syntax that real streams confirm.
inline FaceEncoderOptions confirmed_iso_options() { return {.quant = 1, .key_interval = 0}; }

/// Codes FAPs in MPEG-4's predictive syntax, as FaceEncoder does in the extended one. There is one
/// packet for each frame. Their track's tag is kIsoFaceTag, and IsoJoiner makes a .fba of them.
///
/// Of the options it follows `quant`, `key_interval` and `two_pass`. A call that is given something
/// out of range, or a tool that the syntax lacks, throws an Error and changes nothing.
class IsoEncoder {
 public:
  explicit IsoEncoder(const TrackInfo& track,
                      const FaceEncoderOptions& options = confirmed_iso_options());
  IsoEncoder(IsoEncoder&&) noexcept;
  IsoEncoder& operator=(IsoEncoder&&) noexcept;
  ~IsoEncoder();

  /// Both hold from the next frame, which is a key if the rate or `quant` has changed.
  void set_track(const TrackInfo& track);
  void set_options(const FaceEncoderOptions& options);
  /// Makes the next frame a key. There is never a head to send with it.
  void force_key(bool with_head);
  /// The input has no frames for so long before the next one. They get no packets.
  void skip_frames(std::uint64_t count);

  /// The packets that are ready.
  [[nodiscard]] std::vector<Packet> encode(const FaceFrame& frame);
  /// The packets that are still owed. Encoding may go on afterwards.
  [[nodiscard]] std::vector<Packet> drain();
  /// `two_pass` is not counted, since its delay has no bound.
  [[nodiscard]] int delay_frames() const { return 0; }

  /// What could not be coded as it was given, and where the input called for unconfirmed syntax.
  [[nodiscard]] std::vector<std::string> take_warnings();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace snhc
