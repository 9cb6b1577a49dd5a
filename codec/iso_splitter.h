#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "codec/carriage.h"
#include "codec/iso_values.h"

namespace snhc {

/// Whether a file that starts so is an MPEG-4 FBA stream. MPEG program streams have the same start
/// code, so this needs kIsoProbeSize bytes, the size of an empty stream.
bool is_bare_iso_stream(ByteSpan start);
constexpr std::size_t kIsoProbeSize = 9;

/// Cuts a bare MPEG-4 FBA stream (.fba) into a track's packets, one for each frame, skipped or not.
/// Planes have no length and end at any bit, so it decodes them.
class IsoSplitter {
 public:
  /// What a plane inherits beside the models.
  struct Place {
    std::uint64_t bit = 0;  ///< from the start of the stream
    Fraction frame_rate{25, 1};
    std::optional<double> clock;  ///< seconds, as the stream's time codes count them
  };

  IsoSplitter() = default;
  /// Goes on from a key_place(). The first byte to push is the one that holds its bit.
  explicit IsoSplitter(const Place& key);

  /// Takes the next bytes, in pieces of any size.
  void push(ByteSpan bytes);
  /// Says that no more will come, so that next() takes a missing end code for an error.
  void finish() { finished_ = true; }
  /// The next packet, or nothing if it is not all there. Throws DataError where the stream is
  /// damaged or cut short. Nothing marks a later plane, so a further call throws again.
  [[nodiscard]] std::optional<Packet> next();

  /// Of the latest packet.
  [[nodiscard]] Fraction frame_rate() const { return place_.frame_rate; }
  /// How many of the stream's bytes hold nothing of a packet to come.
  [[nodiscard]] std::uint64_t bytes_done() const { return (plane_ ? plane_bit_ : place_.bit) / 8; }
  /// Where the latest packet's plane starts, if it was a key that has one.
  [[nodiscard]] const std::optional<Place>& key_place() const { return key_place_; }

 private:
  bool read_step(BitReader& bits);
  void follow_start_code(std::uint32_t code);
  bool read_plane(BitReader& bits);
  void count_frames(const PlaneHeader& header);
  Packet skipped_frame();

  Bytes bytes_;
  std::uint64_t bytes_dropped_ = 0;  ///< from the stream's start up to `bytes_`
  Place place_;
  std::optional<IsoValues> face_;
  std::optional<IsoValues> body_;
  bool in_object_ = false;
  bool finished_ = false;
  bool resumed_ = false;  ///< the frames that the next plane skips lie before the start
  bool any_packet_ = false;

  std::optional<Packet> plane_;  ///< it comes after `skips_left_` frames
  std::uint64_t plane_bit_ = 0;
  std::optional<Place> plane_place_;
  int skips_left_ = 0;
  std::optional<Place> key_place_;
};

}  // namespace snhc
