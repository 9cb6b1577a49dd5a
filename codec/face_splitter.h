#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "codec/bytes.h"
#include "codec/carriage.h"
#include "codec/track_info.h"

namespace snhc {

/// How many bytes is_bare_face_stream() needs.
constexpr std::size_t kFaceStreamProbeSize = 8;

/// Whether a file that starts so holds an extended face track's samples back to back.
bool is_bare_face_stream(ByteSpan start);

/// Cuts such a file into its packets again. They carry no length, so it decodes them.
class FaceSplitter {
 public:
  FaceSplitter();
  FaceSplitter(FaceSplitter&&) noexcept;
  FaceSplitter& operator=(FaceSplitter&&) noexcept;
  ~FaceSplitter();

  /// Takes the next bytes, in pieces of any size.
  void push(ByteSpan bytes);
  /// Says that no more will come, so that next() takes an unfinished packet for an error.
  void finish();
  /// The next packet, or nothing if it is not all there. Throws DataError where the stream is
  /// damaged or cut short; a further call goes on from the next key.
  [[nodiscard]] std::optional<Packet> next();

  /// As the latest key that next() returned gave it.
  [[nodiscard]] const std::optional<TrackInfo>& track() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace snhc
