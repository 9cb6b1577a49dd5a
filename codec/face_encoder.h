#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "codec/carriage.h"
#include "codec/face_envelope.h"
#include "codec/face_frame.h"
#include "codec/track_info.h"

namespace snhc {

class FitTable;
class Retoucher;

/// What is done along time: prediction from frame to frame, or a DCT of 16 frames at once.
enum class Transform : std::uint8_t { none, dct };

struct FaceEncoderOptions {
  /// Coarseness. Without a Sensitivity a FAP's error is at most its QP times this, or half at 1.
  int quant = 8;
  /// Frames from one key to the next. With 0 there are only those that the content calls for.
  int key_interval = 250;
  /// Seconds after which the head is sent again, with a key; 0 is never. Frames are counted at the
  /// track's rate, or see FaceEncoder::set_frame_duration().
  double head_interval = 0;
  /// Bits a second to hold after the first head, in place of `quant`. With 0 the rate follows
  /// `quant`.
  int bitrate = 0;
  Transform transform = Transform::none;
  /// Codes the principal components of each FAP group: the universal ones, or with `two_pass`
  /// those of the track. Frames that carry a Sensitivity are left as they are.
  bool pca = false;
  /// Holds all frames until drain(), to learn from them first. Their source pictures are not held,
  /// so frames that have one are coded at once unless `learn_fit` is set, and then not retouched.
  bool two_pass = false;
  /// Travels in the stream. The FAPs that it derives are left out.
  std::shared_ptr<const FitTable> fit{};
  /// Learns that table from the track instead. It needs `two_pass`.
  bool learn_fit = false;
  /// Frames with a source picture are retouched by the Retoucher, if their head came with one too.
  /// Others keep the retouch that they have, unless `bitrate` is set. Each restart is then a key,
  /// regular keys wait for one, and any other key drops the retouches up to the next.
  bool retouch = true;
  /// For a network: heads go ahead of their keys as codec/loose_head.h says. Since many receivers
  /// may ask for one, a request then waits until half a second after the last sending.
  bool loose_heads = false;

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
  /// For `bitrate` on a track without a frame rate: how long frames last from now on. Until it is
  /// called they count 25 a second.
  void set_frame_duration(double seconds);
  /// Call it before the first frame. After an exception from the retoucher, encoding cannot go on.
  void set_retoucher(std::unique_ptr<Retoucher> retoucher);
  /// Makes the next frame a key, or the first one after a head that is being sent.
  void force_key(bool with_head);

  /// The packets that are ready.
  [[nodiscard]] std::vector<Packet> encode(const FaceFrame& frame);
  /// The packets that are still owed. Encoding may go on afterwards.
  [[nodiscard]] std::vector<Packet> drain();
  /// The most frames that can follow one before its packet is ready. `two_pass` is not counted,
  /// since its delay has no bound.
  [[nodiscard]] int delay_frames() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace snhc
